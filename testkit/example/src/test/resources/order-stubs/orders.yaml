Orders/Cancel:
  reply: {id: "${request.id}", note: cancelled}

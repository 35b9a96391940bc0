Orders/Cancel:
  - times: 1
    reply: {note: first}
  - reply: {note: again}

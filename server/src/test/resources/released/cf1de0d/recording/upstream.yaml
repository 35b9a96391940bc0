Orders/Get:
  - {when: {id: 1}, times: 2, error: {code: UNAVAILABLE, message: warming up}}
  - {when: {id: 1}, reply: {note: ready}}
  - when: {id: 2}
    headers: {x-cache: hit, x-raw-bin: AQI=}
    trailers: {x-many: [a, b]}
    reply:
      id: 18446744073709551615
      note: "no: $${template}\nZoë"
      lines: {1: "null"}
      price: NaN
      blob: AP8=
      placed: 2026-01-02
      extra: {a: [1, "1", null]}
      detail: {"@type": shop.Customer, name: Ada}
  - error: {code: NOT_FOUND, message: no order, details: [{"@type": google.rpc.ErrorInfo, reason: NO_ORDER}]}
Orders/Watch:
  # The last reply has a field that the schema lacks.
  stream: [{repeat: 3, reply: {note: moving}}, {reply: {"@wire": EgR3aXJlmAYB}}]
  error: {code: ABORTED, message: lost in transit}
Orders/Import:
  reply: {id: "${size(requests)}"}
Orders/Sync:
  - {when: {id: -1}, error: {code: OUT_OF_RANGE, message: below zero}}
  - reply: {id: "${request.id}", note: synced}

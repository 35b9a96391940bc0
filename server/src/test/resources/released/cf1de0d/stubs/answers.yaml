$schema: stubs.schema.json
x-traced: &traced
  headers: {x-cache: hit, x-many: [a, b], x-raw-bin: AQI=}
  trailers: {x-trace: "${metadata[?'x-trace'].orValue('none')}"}

shop.Orders/Get:
  - id: values
    x-comment: every way to write a value
    when: {id: 1}
    reply:
      id: 18446744073709551615
      note: no
      tier: gold
      buyers: [{name: 007, tier: 1}]
      lines: {0x1F: 1.10}
      price: .inf
      giftWrapped: yes
      blob: _-8
      placed: 2026-01-02 15:04:05
      wait: 1h30m
      mask: [note, gift_wrapped]
      points: 1e3
      extra: {a: [1, true, null, no]}
      detail: {"@type": shop.Customer, name: Ada}
  - when: {id: 2}
    <<: *traced
    delay: 1ms..2ms
    reply:
      id: ${request.id + 1}
      note: "${request.customer.tier} order of ${size(request.skus)}, in $${currency}"
      buyers: "${request.skus.map(sku, {'name': sku.upperAscii()})}"
      lines: {"${request.id}": "${size(uuid())} ${lists.range(2)}"}
      gift_wrapped: ${now() > timestamp('2020-01-01T00:00:00Z')}
  - when: {id: 3}
    <<: *traced
    error:
      code: NOT_FOUND
      message: no order ${request.id}
      details: [{"@type": google.rpc.ErrorInfo, reason: NO_ORDER}]
  - {when: {id: 4}, times: 2, error: UNAVAILABLE}
  - {when: {id: 4}, delay: 1ms, reply: {"@wire": EgR3aXJl}}
  - {when: {id: 5}, scenario: {name: order, from: start, to: placed}, reply: {note: placing}}
  - {when: {id: 5}, scenario: {name: order, from: placed}, reply: {note: placed}}
  - {when: {name: slow}, delay: 1h}
  - {when: {name: hang}, fault: hang}
  - {when: {name: reset}, fault: reset}
  - {when: {name: corrupt}, fault: corrupt}
  - {when: {name: disconnect}, fault: disconnect}
---
/shop.Orders/Watch:
  - when: {id: 1}
    stream:
      - reply: {note: first}
      - delay: 1ms
      - {delay: 1ms, repeat: 2, reply: {note: "step ${index}"}}
    error: {code: 10, message: lost in transit}
  - when: {id: 2}
    stream: {repeat: "${request.id}", reply: {id: "${index + 1}"}}
  - when: {id: 3}
    stream: [{repeat: forever, delay: 5ms, reply: {note: again}}]
  - when: {id: 4}
    reply: {note: held}
    hold: true

Notes/CreateNote: {fake: true, reply: {title: the id is made up}}

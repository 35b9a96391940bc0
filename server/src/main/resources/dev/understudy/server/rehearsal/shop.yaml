Get:
  - when: {id: 1, state: NEW}
    reply: {id: 1, name: pen, state: SOLD, prices: [1.5], parts: {cap: {antique: true}}, made: 2026-01-02}
    headers: {x-cache: hit}
  - when: {name: {$regex: ^a}}
    whenMetadata: {x-tenant: a}
    error: {code: NOT_FOUND, message: gone}
  - {when: {id: 2}, times: 1}
  - {when: {id: 3}}
  - {when: {id: 4}}
Watch:
  if: request.id > 0
  stream: [{delay: 1ms, repeat: 2, reply: {id: "${request.id + index}", name: "for ${request.name}"}}]

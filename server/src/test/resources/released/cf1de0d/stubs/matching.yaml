# Every way to match. Each reply names the stub that gave it.
Orders/Find:
  - {when: {id: 7, customer: {tier: GOLD}}, reply: {note: nested}}
  - {when: {id: 8, skus: [tea, jam], labels: {gift: "yes"}}, reply: {note: list and map}}
  - {when: {id: 9, limit: 0}, reply: {note: zero}}
  - {when: {id: 9, limit: null, customer: {}}, reply: {note: unset and set}}
  - {when: {detail: {"@type": shop.Customer, name: Ada}}, reply: {note: any}}
  - {when: {name: {$regex: "^re+gex$"}}, reply: {note: regex}}
  - {when: {name: {$contains: needle}}, reply: {note: contains text}}
  - {when: {skus: {$contains: [salt, oil]}}, reply: {note: contains items}}
  - {when: {id: {$in: [11, 12]}}, reply: {note: in}}
  - {when: {id: 13, name: {$not: Bo}}, reply: {note: not}}
  - {when: {id: {$gt: 100, $lte: 110}}, reply: {note: gt lte}}
  - {when: {id: {$gte: 200, $lt: 210}}, reply: {note: gte lt}}
  - {when: {since: {$gt: 2026-01-01}, within: {$lt: 1m}}, reply: {note: times}}
  - {when: {id: 14, limit: {$present: true}, labels: {gift: {$present: false}}}, reply: {note: present}}
  - {when: {skus: {$unordered: [a, b]}}, reply: {note: unordered}}
  - {when: {$exact: {id: 15}}, reply: {note: exact}}
  - whenMetadata: {Authorization: {$regex: "^Bearer "}, x-key-bin: AQI=, x-try: {$gt: 9}}
    reply: {note: metadata}
  - if: request.id > 1000 && request.customer.tier == Tier.GOLD
    reply: {note: if}
  - {when: {id: 16}, chance: 0, reply: {note: never}}
  - {when: {id: 16}, chance: 1, reply: {note: always}}
  - reply: {note: none}

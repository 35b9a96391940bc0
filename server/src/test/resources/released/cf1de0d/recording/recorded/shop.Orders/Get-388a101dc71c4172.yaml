# Recorded by Understudy, which never overwrites it once edited. 868785e326dd2916
shop.Orders/Get:
  - when:
      $exact:
        id: "2"
        customer:
          name: Zoë
          tier: GOLD
        labels:
          $b: ${x}
          a: "no"
        blob: AP8=
        since: "2026-01-02T00:00:00Z"
    headers:
      x-cache: hit
      x-raw-bin: AQI=
    reply:
      id: "18446744073709551615"
      note: |-
        no: $${template}
        Zoë
      lines:
        1: "null"
      price: NaN
      blob: AP8=
      placed: "2026-01-02T00:00:00Z"
      extra:
        a:
          - 1
          - "1"
          - null
      detail:
        "@type": type.googleapis.com/shop.Customer
        name: Ada
    trailers:
      x-many:
        - a
        - b

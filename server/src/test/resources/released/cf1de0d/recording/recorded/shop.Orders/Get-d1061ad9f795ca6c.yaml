# Recorded by Understudy, which never overwrites it once edited. 32d3b5bbe8f24d0c
shop.Orders/Get:
  - when:
      $exact:
        id: "1"
    error:
      code: UNAVAILABLE
      message: warming up
    times: 2
  - when:
      $exact:
        id: "1"
    reply:
      note: ready

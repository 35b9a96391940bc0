# Recorded by Understudy, which never overwrites it once edited. b0416a4d7bdcf42e
shop.Orders/Import:
  - whenSequence:
      $exact:
        - id: "1"
        - id: "2"
    reply:
      id: "2"

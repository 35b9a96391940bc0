# Recorded by Understudy, which never overwrites it once edited. 1b63f978457edc38
shop.Orders/Watch:
  - when:
      $exact:
        id: "1"
    stream:
      - reply:
          note: moving
      - reply:
          note: moving
      - reply:
          note: moving
      - reply:
          "@wire": EgR3aXJlmAYB
    error:
      code: ABORTED
      message: lost in transit

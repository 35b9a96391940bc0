# Recorded by Understudy, which never overwrites it once edited. 813b5a4e9b620629
shop.Orders/Sync:
  - whenSequence:
      $exact:
        - id: "1"
    stream:
      - reply:
          id: "1"
          note: synced
  - whenSequence:
      $exact:
        - id: "1"
        - id: "2"
    stream:
      - reply:
          id: "2"
          note: synced
  - whenSequence:
      $exact:
        - id: "1"
        - id: "3"
    stream: []
  - whenSequence:
      $exact:
        - id: "1"
        - id: "3"
        - id: "-1"
    stream:
      - reply:
          id: "3"
          note: synced
    error:
      code: OUT_OF_RANGE
      message: below zero
x-recorded-calls:
  - stubs: "1 2"
    repliesBefore: "0 0"
  - stubs: "1 3 4"
    repliesBefore: "0 0 0"

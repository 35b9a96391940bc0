# Recorded by Understudy, which never overwrites it once edited. 4f950ec8c711b6f4
shop.Orders/Get:
  - when:
      $exact:
        id: "3"
    error:
      code: NOT_FOUND
      message: no order
      details:
        - "@type": type.googleapis.com/google.rpc.ErrorInfo
          reason: NO_ORDER

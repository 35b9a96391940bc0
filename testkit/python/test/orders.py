from clients import Order, method


def track(channel, id):
    """The code under test in the manual's examples."""
    return Order.State.Name(method(channel, "Get")(Order(id=id)).state)

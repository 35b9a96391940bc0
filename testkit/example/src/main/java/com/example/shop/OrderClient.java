package com.example.shop;

import io.grpc.Channel;
import java.util.Iterator;
import java.util.concurrent.TimeUnit;

/** The code under test. */
public final class OrderClient {
  private final OrdersGrpc.OrdersBlockingStub orders;

  public OrderClient(Channel channel) {
    orders = OrdersGrpc.newBlockingStub(channel);
  }

  public State track(long id) {
    return orders.withDeadlineAfter(30, TimeUnit.SECONDS).get(request(id)).getState();
  }

  public Order cancel(long id) {
    return orders.cancel(request(id));
  }

  public Iterator<Order> watch(long id) {
    return orders.watch(request(id));
  }

  private static GetRequest request(long id) {
    return GetRequest.newBuilder().setId(id).build();
  }
}

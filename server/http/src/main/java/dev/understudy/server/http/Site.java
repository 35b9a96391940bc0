package dev.understudy.server.http;

import java.util.concurrent.atomic.AtomicInteger;

/** What all the connections of a port share. */
final class Site {
  /** The same as on the gRPC port. It also holds for the URL, which may carry a message. */
  static final int MAX_HEAD_BYTES = 64 << 10;

  final Route route;

  /** The responses that a graceful shutdown waits for. */
  final AtomicInteger unfinished = new AtomicInteger();

  Site(Route route) {
    this.route = route;
  }
}

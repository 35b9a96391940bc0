package dev.understudy.server.redis;

import com.google.protobuf.ByteString;
import io.grpc.Status;
import java.time.Duration;
import java.util.HexFormat;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.Connection;
import redis.clients.jedis.Protocol;

/**
 * Keeps this replica known as alive: subscribed to its own channel, and with a lease that it
 * renews. It is also what finds out that Redis has come back.
 */
final class Presence implements AutoCloseable {
  private static final Duration LEASE = Duration.ofSeconds(5);

  private final Link link;
  private final Lane lane;
  private final long slot;

  /** A new one for each subscription, so that nobody waits for it to answer what it never got. */
  private volatile String name = "";

  private @Nullable Connection subscription;
  private int subscribedAfter;
  private volatile boolean closed;
  private volatile boolean full;

  Presence(Link link, Lane lane, long slot) {
    this.link = link;
    this.lane = lane;
    this.slot = slot;
  }

  static String randomName() {
    return HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
  }

  boolean isRedisFull() {
    return full;
  }

  String name() {
    return name;
  }

  /**
   * Renews the lease.
   *
   * @param listener gets this replica's messages, on a thread that it must not hold up
   */
  synchronized void beat(Consumer<ByteString> listener) {
    if (closed) {
      throw Status.UNAVAILABLE.asRuntimeException();
    }
    int outages = link.outages();
    try {
      if (subscription == null || subscribedAfter != outages) {
        subscribe(outages, listener);
      }
      full = lane.probe("beat", name, LEASE.toMillis()).number() == 2;
      link.worked(outages);
    } catch (RuntimeException e) {
      link.failed(outages, e);
      throw link.explain(e).asRuntimeException();
    }
  }

  /** The others see the channel go, and stop counting on this replica at once. */
  @Override
  public synchronized void close() {
    closed = true;
    Link.hangUp(subscription);
  }

  private void subscribe(int outages, Consumer<ByteString> listener) {
    Link.hangUp(subscription);
    subscription = null;
    Connection redis = link.connect();
    subscription = redis;
    subscribedAfter = outages;
    name = slot + "-" + randomName();
    redis.sendCommand(Protocol.Command.SUBSCRIBE, link.address.prefix() + "replica:" + name);
    redis.getOne();
    Daemons.start("listen", () -> listen(redis, outages, listener));
  }

  /** Each beat sends an empty message, so silence until the timeout means a dead connection. */
  private void listen(Connection redis, int outages, Consumer<ByteString> listener) {
    try {
      while (!closed) {
        ByteString message = new Value(redis.getUnflushedObject()).at(2).bytes();
        if (!message.isEmpty()) {
          listener.accept(message);
        }
      }
    } catch (RuntimeException e) {
      if (!closed) {
        link.failed(outages, e);
      }
    }
  }
}

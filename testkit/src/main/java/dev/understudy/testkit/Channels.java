package dev.understudy.testkit;

import dev.understudy.stubs.verify.Polling;
import io.grpc.ConnectivityState;
import io.grpc.ManagedChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** The channels that one view has given out. Safe from any thread. */
final class Channels {
  private final Supplier<ManagedChannel> opener;
  private final List<ManagedChannel> all = new ArrayList<>();

  Channels(Supplier<ManagedChannel> opener) {
    this.opener = opener;
  }

  /** Code under test often shuts down the channel that it was given, so that one is replaced. */
  synchronized ManagedChannel current() {
    all.removeIf(ManagedChannel::isTerminated);
    if (all.isEmpty() || all.get(0).isShutdown()) {
      all.add(0, opener.get());
    }
    return all.get(0);
  }

  /**
   * After an outage a channel would refuse calls until its back-off is over. An idle one connects
   * at once, and holds its calls meanwhile.
   */
  synchronized void reconnect() {
    for (ManagedChannel channel : all) {
      channel.enterIdle();
      // That is queued if the channel is busy. Another thread's call may wake it at once.
      Polling.poll(
          Duration.ofMillis(200),
          () -> channel.getState(false),
          state -> state == ConnectivityState.IDLE || state == ConnectivityState.SHUTDOWN);
    }
  }

  synchronized void close() {
    all.forEach(ManagedChannel::shutdownNow);
    try {
      for (ManagedChannel channel : all) {
        channel.awaitTermination(2, TimeUnit.SECONDS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}

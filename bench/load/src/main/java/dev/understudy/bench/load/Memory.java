package dev.understudy.bench.load;

import dev.understudy.bench.load.baseline.Items;
import dev.understudy.bench.load.generated.Item;
import dev.understudy.bench.load.generated.ShopGrpc;
import io.grpc.CallOptions;
import io.grpc.Context;
import io.grpc.stub.ClientCalls;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Shows that a small heap is enough, and that what is in it does not grow. */
final class Memory {
  private static final int STREAMS = 10_000;

  private Memory() {}

  static void manyCalls(Path scratch, Side side) throws IOException, InterruptedException {
    try (Running server = new Running(side.withHeap("128m"), scratch)) {
      H2load load = new H2load(server, scratch);
      heading("Under -Xmx128m");
      for (int millions = 2; millions <= 10; millions += 2) {
        load.run(2_000_000);
        row("after " + millions + " million calls", server);
      }
    }
  }

  static void manyStreams(Path scratch, Side side) throws IOException, InterruptedException {
    try (Running server = new Running(side.withHeap("256m"), scratch)) {
      heading("Under -Xmx256m");
      for (int round = 1; round <= 3; round++) {
        try (Context.CancellableContext streams = Context.current().withCancellation()) {
          streams.run(() -> openStreams(server));
          row("10,000 open streams, round " + round, server);
        }
        row("after cancelling them", server);
      }
    }
  }

  private static void openStreams(Running server) {
    List<Iterator<Item>> streams =
        Stream.generate(
                () ->
                    ClientCalls.blockingServerStreamingCall(
                        server.channel,
                        ShopGrpc.getWatchMethod(),
                        CallOptions.DEFAULT,
                        Items.query(0)))
            .limit(STREAMS)
            .toList();
    if (!streams.stream().allMatch(stream -> stream.next().equals(Items.item(0)))) {
      throw new IllegalStateException("a stream gave the wrong reply");
    }
  }

  private static void heading(String title) {
    System.out.printf("| %s | Live heap | Resident |%n|---|--:|--:|%n", title);
  }

  private static void row(String moment, Running server) throws IOException, InterruptedException {
    server.check();
    System.out.printf(
        Locale.ROOT,
        "| %s | %.1f MB | %.0f MB |%n",
        moment,
        server.liveHeapMegabytes(),
        server.residentMegabytes());
  }
}

package dev.understudy.bench.testkit;

import dev.understudy.testkit.Understudy;
import dev.understudy.testkit.UnderstudyBuilder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.grpcmock.GrpcMock;

/** Starts and closes servers of both kinds in turn, so that both meet the same conditions. */
public final class StartBench {
  private static final int WARM_UP = 20;
  private static final int ROUNDS = 500;

  /** Starting a server gives the way to close it. */
  private record Contender(
      String name, Supplier<Runnable> start, List<Long> starts, List<Long> closes) {
    Contender(String name, Supplier<Runnable> start) {
      this(name, start, new ArrayList<>(), new ArrayList<>());
    }
  }

  private StartBench() {}

  /** Takes the location of the protos to serve. */
  public static void main(String[] arguments) throws IOException {
    FirstStart.compare(arguments[0]);
    UnderstudyBuilder parsed = Understudy.builder().protos(arguments[0]);
    List<Contender> contenders =
        new ArrayList<>(
            List.of(
                new Contender("Understudy", () -> parsed.start()::close),
                new Contender("grpcmock", () -> GrpcMock.grpcMock(0).build().start()::stop)));
    for (int round = -WARM_UP; round < ROUNDS; round++) {
      Collections.reverse(contenders);
      for (Contender contender : contenders) {
        long before = System.nanoTime();
        Runnable close = contender.start().get();
        long started = System.nanoTime();
        close.run();
        if (round >= 0) {
          contender.closes().add(System.nanoTime() - started);
          contender.starts().add(started - before);
        }
      }
    }
    System.out.println("Median of " + ROUNDS + " servers on a loopback port, in milliseconds:");
    for (Contender contender : contenders) {
      System.out.printf(
          Locale.ROOT,
          "%-10s  start %6.3f  close %6.3f%n",
          contender.name(),
          median(contender.starts()),
          median(contender.closes()));
    }
  }

  private static double median(List<Long> nanos) {
    return nanos.stream().sorted().toList().get(nanos.size() / 2) / 1e6;
  }
}

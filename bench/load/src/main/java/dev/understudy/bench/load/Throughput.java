package dev.understudy.bench.load;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * Compares the rates of several sides with the first, taking turns so that all meet the same noise.
 */
final class Throughput {
  private static final int ROUNDS = Integer.getInteger("rounds", 5);
  private static final int WARM_UP_SECONDS = Integer.getInteger("warmUp", 12);
  private static final double RUN_SECONDS = 1.5;

  private Throughput() {}

  static void compare(Path scratch, Side... sides) throws IOException, InterruptedException {
    List<Entrant> entrants = new ArrayList<>();
    try {
      for (Side side : sides) {
        entrants.add(new Entrant(side, scratch));
      }
      for (int round = 0; round < ROUNDS; round++) {
        for (Entrant entrant : entrants) {
          entrant.runs.add(entrant.load.run(entrant.callsPerRun));
        }
      }
      System.out.println("| Server | Calls/s | Ratio (range) | CPU per call | p99 | Resident |");
      System.out.println("|---|--:|--:|--:|--:|--:|");
      for (Entrant entrant : entrants) {
        entrant.report(entrants.get(0));
      }
    } finally {
      entrants.forEach(entrant -> entrant.server.close());
    }
  }

  private static final class Entrant {
    final Running server;
    final H2load load;
    final long callsPerRun;
    final List<H2load.Run> runs = new ArrayList<>();

    Entrant(Side side, Path scratch) throws IOException, InterruptedException {
      server = new Running(side, scratch);
      side.prepare().accept(server);
      load = new H2load(server, scratch);
      callsPerRun = (long) (load.warmUp(WARM_UP_SECONDS) * RUN_SECONDS);
    }

    void report(Entrant baseline) throws IOException, InterruptedException {
      server.check();
      double[] ratios =
          IntStream.range(0, ROUNDS)
              .mapToDouble(
                  i -> runs.get(i).callsPerSecond() / baseline.runs.get(i).callsPerSecond())
              .sorted()
              .toArray();
      System.out.printf(
          Locale.ROOT,
          "| %s | %,.0f | %s | %.1f \u00b5s | %.1f ms | %.0f MB |%n",
          server.side.name(),
          Tool.median(runs.stream().mapToDouble(H2load.Run::callsPerSecond).toArray()),
          equals(baseline)
              ? ""
              : String.format(
                  Locale.ROOT,
                  "%.2f (%.2f to %.2f)",
                  Tool.median(ratios),
                  ratios[0],
                  ratios[ROUNDS - 1]),
          Tool.median(runs.stream().mapToDouble(H2load.Run::cpuMicrosPerCall).toArray()),
          load.p99Millis(callsPerRun),
          server.residentMegabytes());
    }
  }
}

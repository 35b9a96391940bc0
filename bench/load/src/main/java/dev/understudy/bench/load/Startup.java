package dev.understudy.bench.load;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;

/** Times sides from launch to first reply, taking turns. */
final class Startup {
  private Startup() {}

  static void compare(Path scratch, int rounds, Side... sides)
      throws IOException, InterruptedException {
    double[][] seconds = new double[sides.length][rounds];
    // Round -1 is not counted: it warms this client up, and the disk cache.
    for (int round = -1; round < rounds; round++) {
      for (int i = 0; i < sides.length; i++) {
        try (Running server = new Running(sides[i], scratch)) {
          seconds[i][Math.max(0, round)] = server.startupSeconds;
        }
      }
    }
    System.out.println("| Server | Launch to first reply |");
    System.out.println("|---|--:|");
    for (int i = 0; i < sides.length; i++) {
      System.out.printf(Locale.ROOT, "| %s | %.2f s |%n", sides[i].name(), Tool.median(seconds[i]));
    }
  }

  /** How many calls each answers in the five seconds after its first reply. */
  static void compareCold(Path scratch, Side... sides) throws IOException, InterruptedException {
    double[][] calls = new double[sides.length][3];
    for (int round = 0; round < 3; round++) {
      for (int i = 0; i < sides.length; i++) {
        try (Running server = new Running(sides[i], scratch)) {
          calls[i][round] = (double) new H2load(server, scratch).callsIn(5);
        }
      }
    }
    System.out.println("| Server | Calls in the first 5 s | Ratio |");
    System.out.println("|---|--:|--:|");
    for (int i = 0; i < sides.length; i++) {
      double median = Tool.median(calls[i]);
      System.out.printf(
          Locale.ROOT,
          "| %s | %,.0f | %.2f |%n",
          sides[i].name(),
          median,
          median / Tool.median(calls[0]));
    }
  }
}

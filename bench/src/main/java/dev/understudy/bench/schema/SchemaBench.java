package dev.understudy.bench.schema;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The program behind {@code bench/schemas}, run from the root of the checkout. */
public final class SchemaBench {
  private static final int RUNS = 5;

  private SchemaBench() {}

  /** Takes the paths of protoc and google-proto-files, then the parts to run. */
  public static void main(String[] args) throws IOException, InterruptedException {
    List<String> parts =
        args.length > 2
            ? List.of(args).subList(2, args.length)
            : List.of("parity", "speed", "scaling");
    Path scratch = Files.createTempDirectory("understudy-bench");
    try {
      Googleapis googleapis =
          Googleapis.copy(Path.of(args[0]), Path.of(args[1]), scratch.resolve("googleapis"));
      for (String part : parts) {
        switch (part) {
          case "parity" -> parity(googleapis, scratch);
          case "speed" -> speed(googleapis, scratch);
          case "scaling" -> Scaling.report(scratch);
          default -> throw new IllegalArgumentException(part + " is not parity, speed or scaling");
        }
      }
    } finally {
      try (Stream<Path> all = Files.walk(scratch)) {
        for (Path path : all.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(path);
        }
      }
    }
  }

  private static void parity(Googleapis googleapis, Path scratch)
      throws IOException, InterruptedException {
    Googleapis.Parity parity = googleapis.compare(scratch);
    System.out.printf(
        "parity: %,d of %,d files equal protoc's%n",
        parity.files() - parity.different().size(), parity.files());
    if (!parity.different().isEmpty()) {
      throw new IllegalStateException("these differ: " + parity.different());
    }
  }

  /** Each run is a new process, and the programs take turns, so that they share any noise. */
  private static void speed(Googleapis googleapis, Path scratch)
      throws IOException, InterruptedException {
    Path small =
        Files.writeString(
            scratch.resolve("small.proto"),
            "syntax = 'proto3'; message M { string a = 1; } service S { rpc Get(M) returns (M); }");
    Map<String, List<String>> commands = new LinkedHashMap<>();
    commands.put("protoc, googleapis", googleapis.protocCommand(scratch));
    commands.put("Understudy, googleapis", load(googleapis.folder()));
    commands.put("Understudy, one small file", load(small));
    // The launcher may have to build first.
    Timing.of(load(small), scratch);
    Map<String, List<Timing>> runs = new LinkedHashMap<>();
    for (int i = 0; i < RUNS; i++) {
      for (Map.Entry<String, List<String>> command : commands.entrySet()) {
        runs.computeIfAbsent(command.getKey(), key -> new ArrayList<>())
            .add(Timing.of(command.getValue(), scratch));
      }
    }
    runs.forEach(
        (name, timings) -> {
          Timing median = Timing.median(timings);
          System.out.printf(
              "speed: %-27s %5.2f s wall, %5.2f s CPU (medians of %d)%n",
              name, median.wall(), median.cpu(), RUNS);
        });
  }

  /** Through the launcher, so with the JVM options that users get. */
  private static List<String> load(Path path) {
    return List.of("./understudy", "check", path.toString());
  }
}

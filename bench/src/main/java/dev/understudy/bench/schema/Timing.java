package dev.understudy.bench.schema;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** The seconds that a program took, on the clock and on all processors together. */
record Timing(double wall, double cpu) {
  private static final Pattern SHELL_TIME = Pattern.compile("(\\d+)m([\\d.]+)s");

  /** Runs a program that must succeed. The shell's {@code times} gives its processor time. */
  static Timing of(List<String> command, Path scratch) throws IOException, InterruptedException {
    List<String> words = new ArrayList<>(List.of("sh", "-c", "\"$@\" >&2 && times", "sh"));
    words.addAll(command);
    Path log = scratch.resolve("log.txt");
    ProcessBuilder builder = new ProcessBuilder(words).redirectError(log.toFile());
    builder.environment().put("LC_ALL", "C");
    long start = System.nanoTime();
    Process process = builder.start();
    String times = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException(command.get(0) + " failed:\n" + Files.readString(log));
    }
    return new Timing(
        (System.nanoTime() - start) / 1e9,
        SHELL_TIME
            .matcher(times)
            .results()
            .mapToDouble(t -> 60 * Double.parseDouble(t.group(1)) + Double.parseDouble(t.group(2)))
            .sum());
  }

  static Timing median(List<Timing> runs) {
    return new Timing(
        runs.stream().map(Timing::wall).sorted().toList().get(runs.size() / 2),
        runs.stream().map(Timing::cpu).sorted().toList().get(runs.size() / 2));
  }
}

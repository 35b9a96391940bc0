package dev.understudy.bench.load;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Drives one server with h2load: 4 connections, with 16 calls at a time on each. */
final class H2load {
  private final Running server;
  private final Path body;
  private final Path log;

  /** What one run measured. */
  record Run(double callsPerSecond, double cpuMicrosPerCall) {}

  H2load(Running server, Path scratch) throws IOException {
    this.server = server;
    this.body =
        Files.write(Files.createTempFile(scratch, "request", ".bin"), server.side.work().body());
    this.log = scratch.resolve("latencies.tsv");
  }

  /** Runs for about so long, and gives the rate reached. */
  double warmUp(int seconds) throws IOException, InterruptedException {
    long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(seconds);
    double rate = run(256).callsPerSecond();
    while (System.nanoTime() < end) {
      rate = run((long) rate).callsPerSecond();
    }
    return rate;
  }

  /** h2load counts a gRPC error as a success, so this checks that every reply came, by its size. */
  Run run(long wanted, String... options) throws IOException, InterruptedException {
    long calls = Math.max(64, wanted);
    Work work = server.side.work();
    List<Object> command =
        new ArrayList<>(
            List.of(
                "h2load",
                "-c4",
                "-m16",
                "-n" + calls,
                "-N60",
                "-d",
                body,
                "-H",
                "content-type: application/grpc",
                "-H",
                "te: trailers"));
    command.addAll(List.of(options));
    command.add("http://127.0.0.1:" + server.port + "/bench.Shop/" + work.method());
    double cpuBefore = server.cpuSeconds();
    String output = Tool.run(command.toArray());
    double cpu = server.cpuSeconds() - cpuBefore;
    if ((long) Tool.number(output, "(\\d+) succeeded") != calls
        || (long) Tool.number(output, "\\((\\d+)\\) data") != calls * work.responseBytes()) {
      throw new IOException(server.side.name() + " failed some calls:\n" + output);
    }
    return new Run(Tool.number(output, "([\\d.]+) req/s"), cpu * 1e6 / (double) calls);
  }

  /** A run of its own, as logging each call slows h2load. */
  double p99Millis(long calls) throws IOException, InterruptedException {
    Files.deleteIfExists(log);
    run(calls, "--log-file=" + log);
    try (Stream<String> lines = Files.lines(log)) {
      long[] micros =
          lines
              .mapToLong(line -> Long.parseLong(line.substring(line.lastIndexOf('\t') + 1)))
              .sorted()
              .toArray();
      return (double) micros[micros.length * 99 / 100] / 1000;
    }
  }
}

package dev.understudy.bench.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Message;
import com.google.protobuf.util.JsonFormat;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Drives one server with h2load: 4 connections, with 16 calls at a time on each. */
final class H2load {
  private final Running server;
  private final String url;
  private final String contentType;
  private final long responseBytes;
  private final Path body;
  private final Path log;

  /** What one run measured. */
  record Run(double callsPerSecond, double cpuMicrosPerCall) {}

  H2load(Running server, Path scratch) throws IOException {
    this.server = server;
    Work work = server.work;
    boolean json = server.side.speaksJson();
    this.url =
        "http://127.0.0.1:" + (json ? server.httpPort : server.port) + "/bench." + work.method();
    this.contentType = json ? "application/json" : "application/grpc";
    this.body =
        Files.write(
            Files.createTempFile(scratch, "request", ".bin"),
            json ? Sides.json(work.request()).getBytes(UTF_8) : work.body());
    this.responseBytes = json ? checkedJsonReply().length : work.responseBytes();
    this.log = scratch.resolve("latencies.tsv");
  }

  /**
   * Loads the server for so long, and on until its rate is level, for at most five times that.
   * Gives the rate.
   */
  double warmUp(int seconds) throws IOException, InterruptedException {
    long start = System.nanoTime();
    Deque<Double> rates = new ArrayDeque<>(List.of(run(256).callsPerSecond()));
    for (long spent = 0;
        spent < 5L * seconds && (spent < seconds || rates.getLast() > 1.1 * rates.getFirst());
        spent = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start)) {
      rates.add(run(rates.getLast().longValue()).callsPerSecond());
      if (rates.size() > 5) {
        rates.remove();
      }
    }
    return rates.getLast();
  }

  /** How many calls are answered in so long. */
  long callsIn(int seconds) throws IOException, InterruptedException {
    String output = Tool.run(command("-D" + seconds).toArray());
    // Errors have no body, so they do not count.
    return (long) Tool.number(output, "\\((\\d+)\\) data") / responseBytes;
  }

  /** h2load counts a gRPC error as a success, so this checks that every reply came, by its size. */
  Run run(long wanted, String... options) throws IOException, InterruptedException {
    long calls = Math.max(64, wanted);
    List<Object> command = command("-n" + calls, options);
    double cpuBefore = server.cpuSeconds();
    String output = Tool.run(command.toArray());
    double cpu = server.cpuSeconds() - cpuBefore;
    if ((long) Tool.number(output, "(\\d+) succeeded") != calls
        || (long) Tool.number(output, "\\((\\d+)\\) data") != calls * responseBytes) {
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

  private List<Object> command(String bound, String... options) {
    List<Object> command =
        new ArrayList<>(
            List.of(
                "h2load",
                "-c4",
                "-m16",
                bound,
                "-N60",
                "-d",
                body,
                "-H",
                "content-type: " + contentType,
                "-H",
                "te: trailers"));
    command.addAll(List.of(options));
    command.add(url);
    return command;
  }

  private byte[] checkedJsonReply() throws IOException {
    URLConnection call = URI.create(url).toURL().openConnection(Proxy.NO_PROXY);
    call.setDoOutput(true);
    call.setRequestProperty("content-type", contentType);
    Files.copy(body, call.getOutputStream());
    try (InputStream in = call.getInputStream()) {
      byte[] reply = in.readAllBytes();
      Message expected = server.work.replies().get(0);
      Message.Builder read = expected.newBuilderForType();
      JsonFormat.parser().merge(new String(reply, UTF_8), read);
      if (!read.build().equals(expected)) {
        throw new IOException(server.side.name() + " gives the wrong answer");
      }
      return reply;
    }
  }
}

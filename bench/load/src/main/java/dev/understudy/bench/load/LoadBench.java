package dev.understudy.bench.load;

import static java.util.Objects.requireNonNull;

import dev.understudy.bench.load.baseline.Items;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Runs the benchmarks named, or all, from the root of the checkout, and prints Markdown tables. */
public final class LoadBench {
  private static final int MANY = 100_000;
  private static final List<Integer> TABLES = List.of(1000, 30_000, MANY);

  private interface Benchmark {
    void run() throws IOException, InterruptedException;
  }

  private LoadBench() {}

  /** Takes the names of benchmarks. */
  public static void main(String[] args) throws IOException, InterruptedException {
    Path scratch = Files.createTempDirectory("understudy-bench");
    try {
      Map<String, Benchmark> all = benchmarks(new Sides(scratch), scratch);
      Collection<String> names = args.length == 0 ? all.keySet() : List.of(args);
      if (!all.keySet().containsAll(names)) {
        System.err.println("the benchmarks are: " + String.join(" ", all.keySet()));
        return;
      }
      for (String name : names) {
        System.out.printf("%n## %s%n%n", name);
        requireNonNull(all.get(name)).run();
      }
    } finally {
      Tool.run("rm", "-r", scratch);
    }
  }

  private static Map<String, Benchmark> benchmarks(Sides sides, Path scratch) {
    Side usual = sides.stubs(Items.COUNT, Sides.Key.STRING);
    Map<String, Benchmark> all = new LinkedHashMap<>();
    all.put(
        "stubs",
        () ->
            Throughput.compare(scratch, sides.floor(), usual, sides.templated(), sides.computed()));
    all.put(
        "rivals",
        () ->
            Throughput.compare(
                scratch, sides.generated(), sides.grpcMock(), sides.mockServer(), usual));
    all.put("script", () -> Throughput.compare(scratch, sides.grpcJs(), sides.script()));
    all.put(
        "index",
        () ->
            Throughput.compare(
                scratch,
                sides.stubs(1, Sides.Key.STRING),
                sides.stubs(MANY, Sides.Key.STRING),
                sides.stubs(MANY, Sides.Key.INTEGER),
                sides.stubs(MANY, Sides.Key.NESTED)));
    all.put(
        "miss",
        () -> {
          Side hit = sides.stubs(MANY, Sides.Key.STRING);
          Throughput.compare(
              scratch,
              hit,
              hit.doing("a miss among them", new Work("Shop/Get", Items.query(MANY), List.of())));
        });
    all.put(
        "conditions",
        () ->
            Throughput.compare(
                scratch,
                sides.floor(),
                sides.stubs(Items.COUNT, Sides.Key.REGEX),
                sides.stubs(Items.COUNT, Sides.Key.PREFIX),
                sides.stubs(Items.COUNT, Sides.Key.CONDITION)));
    all.put(
        "imports",
        () ->
            Throughput.compare(
                scratch, sides.floor(), sides.gripMockStubs(), sides.wireMockStubs()));
    all.put("json", () -> Throughput.compare(scratch, sides.floor(), usual.inJson("Connect JSON")));
    all.put(
        "proxy",
        () -> {
          try (Running upstream = new Running(sides.floor(), scratch)) {
            Throughput.compare(
                scratch,
                sides.floor(),
                Sides.understudy(
                    "proxy", usual.work(), "--proxy", "grpc://127.0.0.1:" + upstream.port));
          }
        });
    all.put(
        "redis",
        () ->
            withRedis(
                scratch,
                url -> new Side[] {usual, usual.withOptions("the same on Redis", "--state", url)}));
    all.put(
        "pages",
        () -> Throughput.compare(scratch, TABLES.stream().map(Pages::among).toArray(Side[]::new)));
    all.put(
        "redis-pages",
        () ->
            withRedis(
                scratch,
                url ->
                    TABLES.stream()
                        .map(
                            size ->
                                Pages.among(size)
                                    .withOptions(
                                        Pages.among(size).name(),
                                        "--state",
                                        url + "?prefix=p" + size))
                        .toArray(Side[]::new)));
    all.put(
        "cold",
        () -> Startup.compareCold(scratch, sides.floor(), usual, sides.computed(), sides.script()));
    all.put("streaming", () -> againstTheFloor(sides, sides.streaming(), scratch));
    all.put("large", () -> againstTheFloor(sides, sides.large(), scratch));
    all.put(
        "startup",
        () ->
            Startup.compare(
                scratch,
                11,
                sides.generated(),
                sides.stubs(10, Sides.Key.STRING),
                usual,
                sides.stubs(Items.COUNT, Sides.Key.CONDITION),
                sides.computed(),
                sides.faking(),
                sides.script()));
    all.put(
        "http-startup",
        () -> {
          Side few = sides.stubs(10, Sides.Key.STRING);
          Startup.compare(scratch, 11, few.withOptions("without the HTTP port", "--no-http"), few);
        });
    all.put(
        "loading",
        () ->
            Startup.compare(
                scratch,
                3,
                sides.stubs(MANY / 4, Sides.Key.STRING),
                sides.stubs(MANY / 2, Sides.Key.STRING),
                sides.stubs(MANY, Sides.Key.STRING)));
    all.put("calls-memory", () -> Memory.manyCalls(scratch, usual));
    all.put("streams-memory", () -> Memory.manyStreams(scratch, sides.holding()));
    return all;
  }

  private static void withRedis(Path scratch, Function<String, Side[]> sides)
      throws IOException, InterruptedException {
    String port = String.valueOf(Running.freePort());
    Process redis =
        new ProcessBuilder("redis-server", "--bind", "127.0.0.1", "--port", port, "--save", "")
            .directory(scratch.toFile())
            .start();
    try {
      if (redis
          .inputReader(StandardCharsets.UTF_8)
          .lines()
          .noneMatch(line -> line.contains("Ready to accept"))) {
        throw new IOException("redis-server did not start");
      }
      Throughput.compare(scratch, sides.apply("redis://127.0.0.1:" + port));
    } finally {
      redis.destroyForcibly();
    }
  }

  private static void againstTheFloor(Sides sides, Side ours, Path scratch)
      throws IOException, InterruptedException {
    Throughput.compare(scratch, sides.floor().doing("floor", ours.work()), ours);
  }
}

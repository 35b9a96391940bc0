package dev.understudy.bench.load;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.util.JsonFormat;
import dev.understudy.bench.load.baseline.GeneratedServer;
import dev.understudy.bench.load.baseline.GrpcMockServer;
import dev.understudy.bench.load.baseline.Items;
import dev.understudy.bench.load.generated.Item;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes the sides, and the files that they serve. */
final class Sides {
  private static final String PROTO = "bench/load/src/main/proto/shop.proto";

  /** The field that stubs tell requests apart by. */
  enum Key {
    STRING,
    INTEGER,
    NESTED,
    REGEX,
    PREFIX,
    CONDITION;

    String when(Item item) {
      return switch (this) {
        case STRING -> "when: {key: " + item.getKey() + "}";
        case INTEGER -> "when: {id: " + item.getId() + "}";
        case NESTED -> "when: {owner: {name: " + item.getOwner().getName() + "}}";
        case REGEX -> "when: {key: {$regex: '^" + item.getKey() + "$'}}";
        case PREFIX -> "when: {key: {$regex: '^" + item.getKey() + "\\b'}}";
        case CONDITION -> "if: request.key == '" + item.getKey() + "'";
      };
    }
  }

  private final Path scratch;

  Sides(Path scratch) {
    this.scratch = scratch;
  }

  Side floor() {
    return java("floor", GeneratedServer.class, "direct");
  }

  Side generated() {
    return java("generated, default executor", GeneratedServer.class, "default");
  }

  Side grpcMock() {
    return java("grpcmock", GrpcMockServer.class);
  }

  Side grpcJs() {
    return new Side(
        "grpc-js",
        List.of("node", "test-support/node/grpc-js-server.mjs", PROTO, itemsFile().toString()),
        Work.lookUp(Items.COUNT));
  }

  Side stubs(int count, Key key) {
    IntFunction<String> stub =
        n -> "  - " + key.when(Items.item(n)) + "\n    reply: " + json(Items.item(n)) + "\n";
    String yaml =
        IntStream.range(0, count).mapToObj(stub).collect(Collectors.joining("", "Get:\n", ""));
    String name =
        String.format(Locale.ROOT, "%,d stubs by %s", count, key.name().toLowerCase(Locale.ROOT));
    return understudy(
        count == 1 ? "one stub" : name,
        Work.lookUp(count),
        write("stubs-" + count + "-" + key + ".yaml", yaml));
  }

  /** Gives the same reply as the floor, with four of its values computed from the request. */
  Side templated() {
    String yaml =
        """
        Get:
          reply:
            key: ${request.key}
            id: ${request.id}
            name: Item number 500
            price: 500.5
            tags: [new, sale]
            owner: {name: "${request.owner.name}", email: "${request.owner.name}@example.com"}
        """;
    return understudy("templated", Work.lookUp(Items.COUNT), write("templated.yaml", yaml));
  }

  /** The same reply again, by a condition and templates that all need CEL. */
  Side computed() {
    String yaml =
        """
        Get:
          if: request.id > 100 && request.key.startsWith('key-')
          reply:
            key: ${request.key}
            id: ${request.id}
            name: Item number ${request.id - 1}
            price: ${double(request.id) - 0.5}
            tags: [new, sale]
            owner: {name: owner-500, email: owner-500@example.com}
        """;
    return understudy(
        "a CEL condition and templates", Work.lookUp(Items.COUNT), write("computed.yaml", yaml));
  }

  Side gripMockStubs() {
    String stubs =
        jsonList(
            item ->
                """
        {"service": "bench.Shop", "method": "Get", "input": {"contains": {"key": "%s"}}, "output": {"data": %s}}"""
                    .formatted(item.getKey(), json(item)));
    return understudy(
        "1,000 of GripMock's stubs", Work.lookUp(Items.COUNT), write("gripmock.json", stubs));
  }

  Side wireMockStubs() {
    String stubs =
        jsonList(
            item ->
                """
        {"request": {"urlPath": "/bench.Shop/Get", "bodyPatterns": [{"equalToJson": {"key": "%s"}, "ignoreExtraElements": true}]}, "response": {"jsonBody": %s}}"""
                    .formatted(item.getKey(), json(item)));
    return understudy(
        "1,000 of WireMock's",
        Work.lookUp(Items.COUNT),
        write("wiremock.json", "{\"mappings\": " + stubs + "}"));
  }

  /** It stays on loopback, forwards no miss, and reports to nobody. */
  Side mockServer() throws IOException, InterruptedException {
    Path descriptors = Files.createDirectories(scratch.resolve("descriptors"));
    Tool.run(
        "./understudy", "describe", PROTO, "--descriptor-set", descriptors.resolve("shop.dsc"));
    Path classPath = scratch.resolve("mockserver.classpath");
    Tool.run(
        "mvn",
        "--batch-mode",
        "--quiet",
        "--file",
        "bench/load/mockserver.xml",
        "dependency:build-classpath",
        "-Dmdep.outputFile=" + classPath);
    String expectations =
        jsonList(
            item ->
                """
        {"httpRequest": {"path": "/bench.Shop/Get", "body": {"type": "JSON", "json": {"key": "%s"}}}, "httpResponse": {"headers": {"grpc-status": ["0"]}, "body": {"type": "JSON", "json": %s}}}"""
                    .formatted(item.getKey(), json(item)));
    List<String> command = new ArrayList<>(List.of("java", "-cp", Files.readString(classPath)));
    Stream.of(
            "localBoundIP=127.0.0.1",
            "attemptToProxyIfNoMatchingExpectation=false",
            "dashboardAnalyticsEnabled=false",
            "mcpEnabled=false",
            "logLevel=WARN",
            "grpcDescriptorDirectory=" + descriptors,
            "initializationJsonPath=" + write("expectations.json", expectations))
        .forEach(setting -> command.add("-Dmockserver." + setting));
    command.addAll(List.of("org.mockserver.cli.Main", "-serverPort"));
    return new Side("MockServer", command, Work.lookUp(Items.COUNT));
  }

  Side faking() {
    return understudy(
        "--fake", new Work("Shop/Get", Items.query(0), List.of(Work.ANY_ITEM)), "--fake");
  }

  private static String jsonList(Function<Item, String> each) {
    return Items.catalog(Items.COUNT).getItemsList().stream()
        .map(each)
        .collect(Collectors.joining(",\n", "[", "]"));
  }

  Side script() {
    String script =
        """
        const items = new Map(%s.items.map((item) => [item.key, item]));
        export default { async "Shop/Get"(request) { return items.get(request.key); } };
        """
            .formatted(json(Items.catalog(Items.COUNT)));
    return understudy("script", Work.lookUp(Items.COUNT), write("shop.js", script));
  }

  Side streaming() {
    Item item = Items.item(0);
    String yaml =
        "Watch: {stream: [{repeat: " + Items.STREAM_LENGTH + ", reply: " + json(item) + "}]}";
    return understudy(
        "stream of 1,000",
        new Work("Shop/Watch", Items.query(0), Collections.nCopies(Items.STREAM_LENGTH, item)),
        write("streaming.yaml", yaml));
  }

  Side large() {
    Message reply = Items.largeReply();
    return understudy(
        "100 KB reply",
        new Work("Shop/Browse", Items.query(0), List.of(reply)),
        write("large.yaml", "Browse: {reply: " + json(reply) + "}"));
  }

  /** Answers look-ups, and holds each stream open after one reply. */
  Side holding() {
    String reply = json(Items.item(0));
    return understudy(
        "held streams",
        Work.lookUp(1),
        write(
            "holding.yaml",
            "Get: {reply: " + reply + "}\nWatch: {hold: true, reply: " + reply + "}"));
  }

  static Side understudy(String name, Work work, Object... arguments) {
    List<String> command = new ArrayList<>(List.of("./understudy", "serve", PROTO));
    Stream.of(arguments).map(String::valueOf).forEach(command::add);
    command.addAll(List.of("--http-port", Side.HTTP_PORT, "--port"));
    return new Side(name, command, work);
  }

  private static Side java(String name, Class<?> main, String... arguments) {
    // Jars that a server does not need would slow its start.
    String classPath =
        Pattern.compile(":")
            .splitAsStream(System.getProperty("java.class.path"))
            .filter(
                jar ->
                    main == GrpcMockServer.class
                        || !jar.matches(".*/org/(grpcmock|junit|slf4j|opentest4j|apiguardian)/.*"))
            .collect(Collectors.joining(":"));
    List<String> command = new ArrayList<>(List.of("java", "-cp", classPath, main.getName()));
    command.addAll(List.of(arguments));
    return new Side(name, command, Work.lookUp(Items.COUNT));
  }

  private Path itemsFile() {
    return write("items.json", json(Items.catalog(Items.COUNT)));
  }

  private Path write(String name, String text) {
    try {
      return Files.writeString(scratch.resolve(name), text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static String json(Message message) {
    try {
      return JsonFormat.printer().omittingInsignificantWhitespace().print(message);
    } catch (InvalidProtocolBufferException e) {
      throw new UncheckedIOException(e);
    }
  }
}

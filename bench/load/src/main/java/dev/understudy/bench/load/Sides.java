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
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Makes the sides, and the files that they serve. */
final class Sides {
  private static final String PROTO = "bench/load/src/main/proto/shop.proto";

  /** The field that stubs tell requests apart by. */
  enum Key {
    STRING,
    INTEGER,
    NESTED;

    String when(Item item) {
      return switch (this) {
        case STRING -> "{key: " + item.getKey() + "}";
        case INTEGER -> "{id: " + item.getId() + "}";
        case NESTED -> "{owner: {name: " + item.getOwner().getName() + "}}";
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
        "",
        Work.lookUp(Items.COUNT));
  }

  Side stubs(int count, Key key) {
    IntFunction<String> stub =
        n -> "  - when: " + key.when(Items.item(n)) + "\n    reply: " + json(Items.item(n)) + "\n";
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
        new Work("Watch", Items.query(0), Collections.nCopies(Items.STREAM_LENGTH, item)),
        write("streaming.yaml", yaml));
  }

  Side large() {
    Message reply = Items.largeReply();
    return understudy(
        "100 KB reply",
        new Work("Browse", Items.query(0), List.of(reply)),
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

  private static Side understudy(String name, Work work, Path handlers) {
    return new Side(
        name,
        List.of("./understudy", "serve", PROTO, handlers.toString(), "--http-port", "0", "--port"),
        "",
        work);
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
    return new Side(name, command, "", Work.lookUp(Items.COUNT));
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

  private static String json(Message message) {
    try {
      return JsonFormat.printer().omittingInsignificantWhitespace().print(message);
    } catch (InvalidProtocolBufferException e) {
      throw new UncheckedIOException(e);
    }
  }
}

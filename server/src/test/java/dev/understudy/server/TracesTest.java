package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import com.sun.net.httpserver.HttpServer;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.testing.ChildServer;
import dev.understudy.testing.Page;
import dev.understudy.testing.TestClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Spans, as a collector gets them. */
class TracesTest {
  private static final String TRACE = "0af7651916cd43dd8448eb211c80319c";
  private static final String CALLER = "b7ad6b7169203331";
  @TempDir Path folder;

  /** Gives the values of a field that holds bytes, text or messages. */
  private static List<ByteString> field(ByteString message, int number) {
    try {
      return UnknownFieldSet.parseFrom(message).getField(number).getLengthDelimitedList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String hex(ByteString span, int number) {
    return HexFormat.of().formatHex(field(span, number).get(0).toByteArray());
  }

  @Test
  void aTraceGoesOnThroughEventsCallbacksAndTheProxy() throws Exception {
    Map<String, ByteString> spans = new ConcurrentHashMap<>();
    HttpServer collector =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    collector.createContext(
        "/v1/traces",
        exchange -> {
          // In OTLP, a request holds resources, then scopes, then spans, whose names are field 5.
          field(ByteString.readFrom(exchange.getRequestBody()), 1).stream()
              .flatMap(resource -> field(resource, 2).stream())
              .flatMap(scope -> field(scope, 2).stream())
              .forEach(span -> spans.put(field(span, 5).get(0).toStringUtf8(), span));
          exchange.sendResponseHeaders(200, -1);
          exchange.close();
        });
    collector.start();
    Path proto =
        Sample.write(
            folder, "shop.proto", Page.read("docs/events.md").block("proto", "service Orders"));
    Sample.write(
        folder,
        "real.yaml",
        "Ship: {error: {code: ABORTED, message: \"${metadata['traceparent']}\"}}");
    Sample.write(folder, "shop.topics", "placed: Order");
    Sample.write(
        folder,
        "s.yaml",
        "Place: {publish: {topic: placed}}\ntopic/placed: {invoke: {method: Ship}}");
    try (ChildServer real =
        new ChildServer(ChildServer.serving(folder, proto, "real.yaml", "--no-http"))) {
      ProcessBuilder traced =
          ChildServer.serving(
              folder, proto, "s.yaml", "shop.topics", "--no-http", "--proxy", ":" + real.port());
      traced.environment().keySet().removeIf(name -> name.startsWith("OTEL_"));
      traced
          .environment()
          .putAll(
              Map.of(
                  "OTEL_EXPORTER_OTLP_ENDPOINT",
                  "http://127.0.0.1:" + collector.getAddress().getPort(),
                  "OTEL_BSP_SCHEDULE_DELAY",
                  "50"));
      try (ChildServer server = new ChildServer(traced);
          TestClient client =
              TestClient.connect(server.port(), new SchemaLoader().path(proto).load().files())) {
        client
            .withHeader("traceparent", "00-" + TRACE + "-" + CALLER + "-01")
            .call("Place", "{}")
            .reply();
        await().atMost(Duration.ofSeconds(30)).until(() -> spans.size() == 3);
        String parent = CALLER;
        for (String name : List.of("shop.Orders/Place", "topic/placed", "shop.Shipping/Ship")) {
          assertThat(List.of(hex(spans.get(name), 1), hex(spans.get(name), 4)))
              .containsExactly(TRACE, parent);
          parent = hex(spans.get(name), 2);
        }
        real.awaitLog(TRACE + "-" + parent);
        assertThat(spans.get("shop.Orders/Place").toStringUtf8())
            .contains("understudy.answered_by", "s.yaml:1");
      }
    } finally {
      collector.stop(0);
    }
  }
}

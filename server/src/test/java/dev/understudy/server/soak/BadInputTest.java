package dev.understudy.server.soak;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.understudy.server.admin.Admin;
import io.grpc.CallOptions;
import io.grpc.Metadata;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Requests and documents that are malformed, or far larger than they look. */
final class BadInputTest extends Soak {
  private static final int MAX_MESSAGE = 16 << 20;
  private static final String JSON = "application/json";
  private static final String PROTO = "application/proto";
  private static final String GZIP = "content-encoding: gzip";
  private static final CallOptions COMPRESSED = CallOptions.DEFAULT.withCompression("gzip");

  @Test
  void malformedAndOversizedRequestsAreRefusedOnTheGrpcPort() throws IOException {
    ByteString huge = Notes.text("a".repeat(MAX_MESSAGE));
    for (int i = 0; i < size(1, 30); i++) {
      assertThat(caller.call("Echo", Notes.text("cut short").substring(0, 5)))
          .startsWith("INTERNAL: the request is not a valid soak.Note");
      assertThat(caller.call("Echo", Notes.nested(5000)))
          .startsWith("INTERNAL")
          .contains("nesting");
      assertThat(caller.call("Echo", huge)).startsWith("RESOURCE_EXHAUSTED");
      assertThat(caller.open("Echo", "", COMPRESSED, new Metadata()).ask(huge).answer().join())
          .startsWith("RESOURCE_EXHAUSTED");
      Metadata large = new Metadata();
      large.put(Metadata.Key.of("x-large", Metadata.ASCII_STRING_MARSHALLER), "a".repeat(70_000));
      assertThat(
              caller
                  .open("Echo", "", CallOptions.DEFAULT, large)
                  .ask(ByteString.EMPTY)
                  .answer()
                  .join())
          .startsWith("INTERNAL");
      String scope = "truncated-" + i;
      try (RawSocket socket = new RawSocket(server.grpcPort)) {
        socket
            .http2("Echo", "application/grpc", scope)
            .data(Notes.framed(100, Notes.text("a")), true);
        patiently()
            .untilAsserted(
                () ->
                    assertThat(journal(scope))
                        .singleElement()
                        .matches(call -> call.get("status").asText().equals("INTERNAL")));
      }
    }
  }

  @Test
  void malformedAndOversizedRequestsAreRefusedOnTheHttpPort() throws IOException {
    byte[] huge = new byte[MAX_MESSAGE + 1];
    byte[] bomb = Notes.gzip(new byte[size(2, 16) * MAX_MESSAGE]);
    for (int i = 0; i < size(1, 30); i++) {
      assertThat(post(JSON, bytes("{\"text\": \"cut"))).startsWith("400");
      assertThat(post(JSON, bytes("{\"notes\":[".repeat(10_000))))
          .startsWith("400")
          .contains("nesting");
      assertThat(post(PROTO, Notes.nested(5000).toByteArray()))
          .startsWith("500")
          .contains("nesting");
      assertThat(post(PROTO, huge)).startsWith("429");
      assertThat(post(PROTO, bomb, GZIP)).startsWith("429").contains("once decompressed");
      assertThat(post(JSON, bytes("{}"), "x-large: " + "a".repeat(70_000))).startsWith("431");
    }
  }

  @Test
  void aRequestThatWouldSwellPastTheHeapIsRefused() throws IOException {
    String refusal = "decoding the request needs about";
    ByteString unknownFields = ByteString.copyFromUtf8("\172\0".repeat(MAX_MESSAGE / 2));
    ByteString packedNumbers = Notes.field(3, ByteString.copyFrom(new byte[MAX_MESSAGE - 10]));
    for (ByteString request :
        List.of(Notes.empties(MAX_MESSAGE / 2), unknownFields, packedNumbers)) {
      assertThat(caller.call("Echo", request)).startsWith("RESOURCE_EXHAUSTED: " + refusal);
    }
    byte[] json = bytes("{\"notes\":[" + "{},".repeat(MAX_MESSAGE / 4) + "{}]}");
    assertThat(post(JSON, Notes.gzip(json), GZIP)).startsWith("429").contains(refusal);

    Caller.Pending stream = caller.open("Collect", "");
    IntStream.range(0, 200).forEach(i -> stream.call().sendMessage(Notes.empties(20_000)));
    assertThat(stream.ask(ByteString.EMPTY).answer().join())
        .startsWith("RESOURCE_EXHAUSTED: a stub looks at the whole request stream");
  }

  @Test
  void largeRequestsShareTheMemoryAndGiveItBack() throws Exception {
    for (ByteString request :
        List.of(Notes.empties(100_000), Notes.kind("k".repeat(MAX_MESSAGE / 4)))) {
      List<Caller.Pending> held =
          IntStream.range(0, size(40, 150))
              .mapToObj(i -> caller.open("Hang", "").ask(request))
              .toList();

      // Each needs 8 MB or more, of about 80.
      patiently().until(() -> held.stream().filter(call -> !call.answer().isDone()).count() <= 10);
      assertThat(held.stream().map(call -> call.cancel().answer().join()))
          .allMatch(
              answer ->
                  answer.matches("CANCELLED.*|RESOURCE_EXHAUSTED: other open calls are using .*"));
    }
    String largest = "a".repeat(MAX_MESSAGE - 20);
    patiently()
        .until(
            () ->
                caller.call("Echo", Notes.kind(largest).concat(Notes.text("fits"))).equals("fits"));
    assertThat(post(JSON, bytes("{\"text\":\"fits\",\"kind\":\"" + largest.substring(10) + "\"}")))
        .isEqualTo("200 {\"text\":\"fits\"}");
  }

  @Test
  void documentsPastTheirLimitsAreRefused() {
    StringBuilder aliases = new StringBuilder("x-0: &a0 [ha, ha]\n");
    for (int i = 1; i < 40; i++) {
      aliases.append("x-%d: &a%d [*a%d, *a%d]\n".formatted(i, i, i - 1, i - 1));
    }
    for (int i = 0; i < size(1, 10); i++) {
      assertThat(addStubs(aliases.toString())).startsWith("400").contains("alias");
      assertThat(addStubs("x-deep: " + "[".repeat(100_000))).startsWith("400").contains("nesting");
      assertThat(addStubs("x-many: [" + "0,".repeat(1_100_000) + "]"))
          .startsWith("400")
          .contains("keys and values");
      assertThat(addStubs("Echo: {when: {text: {$regex: '((a{999}){999}){999}'}}}"))
          .startsWith("400")
          .contains("too large");
    }
    server.write("changing.yaml", aliases.toString());
    server.awaitLog("not reloaded");
    server.write("changing.yaml", "#".repeat((64 << 20) + 1));
    server.awaitLog("64 MiB");
    server.write("changing.yaml", "Version: {reply: {text: mended}}");
    patiently().until(() -> caller.call("Version", ByteString.EMPTY).equals("mended"));
  }

  private static String addStubs(String document) {
    Admin.Answer answer = server.admin("").send("POST /stubs", document);
    return answer.status() + " " + answer.body();
  }

  private static String post(String type, byte[] body, String... headers) throws IOException {
    try (RawSocket socket = new RawSocket(server.httpPort)) {
      return socket.post("Echo", type, body, headers);
    }
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }
}

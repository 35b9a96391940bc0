package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.StringValue;
import dev.understudy.server.admin.Admin;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StreamsAcrossChangesTest {
  private static final String PROTO =
      """
      syntax = "proto3";
      service Desk {
        rpc Ask(Note) returns (Note);
        rpc Upload(stream Note) returns (Note);
        rpc Chat(stream Note) returns (stream Note);
      }
      message Note { string text = 1; }
      """;

  @TempDir Path folder;

  @BeforeEach
  void writeSchema() {
    Sample.write(folder, "desk.proto", PROTO);
  }

  @Test
  void anOpenStreamFollowsAddedStubsThroughReloads() {
    Sample.write(folder, "stubs.yaml", "Chat: {reply: {text: file}}");
    try (ServerProcess server = ServerProcess.serve(folder, ".", "--watch", "--quiet");
        TestClient client = server.client()) {
      Admin admin = new Admin(server.httpPort(), "");
      admin.stub("Chat: {id: c, reply: {text: old}}");
      OpenCall chat = client.open("Chat");
      assertThat(chat.send("{}").next()).contains("old");

      Sample.write(folder, "stubs.yaml", "Chat: [{reply: {text: edited}}, {}]");
      server.awaitLog("2 stubs");
      admin.send("PUT /stubs/c", "Chat: {reply: {text: new}}").json();
      assertThat(chat.send("{}").next()).contains("new");

      Sample.write(folder, "desk.proto", PROTO.replace("rpc Ask(Note) returns (Note);", ""));
      server.awaitLog("2 methods");
      admin
          .send("PUT /stubs/c", "Chat: {when: {text: a}, reply: {text: '${request.text}!'}}")
          .json();
      assertThat(chat.send("{text: 'a'}").next()).contains("a!");
      admin.send("DELETE /stubs/c").assertDone();
      assertThat(chat.send("{text: 'a'}").next()).contains("file");
    }
  }

  @Test
  void aCallIsNotMisreadByALaterSchema() {
    String fields = "string text = 1;";
    Sample.write(folder, "desk.proto", PROTO.replace(fields, "string text = 1; int32 n = 2;"));
    try (ServerProcess server = ServerProcess.serve(folder, ".", "--watch", "--quiet");
        TestClient client = server.client()) {
      Admin admin = new Admin(server.httpPort(), "");
      client.call("Ask", "{text: 'a', n: 1}");

      Sample.write(
          folder,
          "desk.proto",
          PROTO
              .replace(fields, "string words = 1; int64 n = 2;")
              .replace("rpc Upload(stream Note) returns (Note);", ""));
      server.awaitLog("2 methods");
      assertThat(
              admin
                  .send("POST /verify", "{method: Ask, when: {words: a, n: 1}}")
                  .json()
                  .get("passed")
                  .asBoolean())
          .isTrue();

      Sample.write(
          folder,
          "desk.proto",
          "syntax = 'proto3'; service Desk { rpc Ask(Note) returns (Note); } message Note { string text = 3; }");
      server.awaitLog("1 method");
      assertThat(
              admin
                  .send("POST /verify", "{method: Ask, when: {text: a}, times: 0}")
                  .json()
                  .get("message")
                  .asText())
          .contains("cannot tell", "changed the number or type");
    }
  }

  @Test
  void aRefusedSchemaLeavesEveryFileWatched() {
    Sample.write(folder, "word.js", "export const word = 'one';");
    Sample.write(
        folder,
        "desk.js",
        "import { word } from './word.js'; export default { Ask: () => ({ text: word }) };");
    try (ServerProcess server = ServerProcess.serve(folder, "desk.proto", "desk.js", "--watch");
        TestClient client = server.client()) {
      assertThat(
              new Admin(server.httpPort(), "").send("PUT /schemas/bad.proto", "message {").status())
          .isEqualTo(400);

      Sample.write(folder, "word.js", "export const word = 'two too';");
      server.awaitLog("reloaded");
      assertThat(client.call("Ask", "{}").reply()).contains("two");
    }
  }

  @Test
  void theStubDraftedFromAMissAnswersTheSameCall() {
    try (ServerProcess server = ServerProcess.serve(folder, ".", "--quiet");
        TestClient client = server.client()) {
      Admin admin = new Admin(server.httpPort(), "");
      admin.send("DELETE /calls").assertDone();
      List<Supplier<Outcome>> calls =
          List.of(
              () -> client.call("Upload", "{text: 'a'}", "{text: 'b'}"),
              () -> client.call("Upload"),
              () -> client.call("Chat", "{text: 'a'}", "{text: 'b'}", "{text: 'a'}"),
              () -> client.call("Chat"),
              // These two go on only if the server has not refused them.
              () -> finishIfOpen(admin, client.open("Upload").send("{text: 'a'}")),
              () -> finishIfOpen(admin, client.open("Chat").send("{text: 'a'}")));
      for (Supplier<Outcome> call : calls) {
        assertThat(call.get().code()).isEqualTo(Status.Code.UNIMPLEMENTED);
        String draft =
            admin
                .get("/calls/" + admin.get("/calls").at("/calls/0/id") + "/stub")
                .get("yaml")
                .asText();
        admin.stub(draft);

        assertThat(call.get().code()).as(draft).isEqualTo(Status.Code.OK);
        admin.send("POST /reset").assertDone();
      }
    }
  }

  private static Outcome finishIfOpen(Admin admin, OpenCall call) {
    return admin.get("/stubs").get("total").asInt() == 0
        ? call.awaitEnd()
        : call.send("{text: 'later'}").finish();
  }

  @Test
  void aMissThatIsStillBeingReadEndsWithAReset() {
    try (ServerProcess server = ServerProcess.serve(folder, ".", "--quiet");
        TestClient client = server.client()) {
      Admin admin = new Admin(server.httpPort(), "");
      OpenCall chat = client.open("Chat").send("{}");
      await()
          .pollDelay(Duration.ZERO)
          .pollInterval(Duration.ofMillis(5))
          .until(() -> admin.get("/calls?unmatched=true").get("total").asInt() == 1);
      admin.send("POST /reset").assertDone();

      assertThat(admin.get("/health").get("openCalls").asInt()).isZero();
      assertThat(chat.awaitEnd().code()).isEqualTo(Status.Code.UNIMPLEMENTED);
    }
  }

  @Test
  void stubsThatHavePassedAStreamOnKeepNoneOfIt() {
    Sample.write(folder, "stubs.yaml", "Chat: {whenSequence: [{text: never}], reply: {}}");
    ProcessBuilder command =
        ServerProcess.serving(folder, ".", "--fake", "--quiet", "--journal-calls", "0");
    command.command().add(1, "-Xmx128m");
    try (ServerProcess server = new ServerProcess(command);
        TestClient client = server.client()) {
      byte[] piece = StringValue.of("x".repeat(40_000)).toByteArray();
      List<OpenCall> chats = Stream.generate(() -> client.open("Chat")).limit(8).toList();
      for (int round = 0; round < 100; round++) {
        chats.forEach(chat -> chat.sendBytes(piece).next());
      }

      assertThat(chats).map(chat -> chat.finish().code()).containsOnly(Status.Code.OK);
    }
  }

  @Test
  void requestsKeptForTheNextHandlerCountAgainstTheHeap() {
    Sample.write(
        folder, "stubs.yaml", "{Upload: {reply: {text: stored}}, Ask: {reply: {text: alive}}}");
    ProcessBuilder command = ServerProcess.serving(folder, ".", "--fake", "--quiet");
    command.command().add(1, "-Xmx128m");
    try (ServerProcess server = new ServerProcess(command);
        TestClient client = server.client()) {
      byte[] piece = StringValue.of("x".repeat(50_000)).toByteArray();
      Admin admin = new Admin(server.httpPort(), "");
      List<OpenCall> uploads = new ArrayList<>();
      for (int i = 0; i < 5; i++) {
        OpenCall upload = client.open("Upload");
        uploads.add(upload);
        for (int k = 0; k < 600; k++) {
          upload.sendBytes(piece);
        }
      }
      await()
          .atMost(Duration.ofSeconds(60))
          .until(
              () ->
                  admin.get("/health").get("openCalls").asInt() == 1
                      && admin
                          .get("/calls?messages=none")
                          .toString()
                          .contains("RESOURCE_EXHAUSTED"));

      assertThat(client.call("Ask", "{}").reply()).contains("alive");
      assertThat(uploads)
          .map(upload -> upload.finish().code())
          .containsOnlyOnce(Status.Code.OK)
          .containsOnly(Status.Code.OK, Status.Code.RESOURCE_EXHAUSTED);
      assertThat(server.log()).doesNotContain("OutOfMemory");
    }
  }
}

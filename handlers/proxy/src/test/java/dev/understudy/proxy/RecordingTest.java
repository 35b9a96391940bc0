package dev.understudy.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import com.google.protobuf.DynamicMessage;
import dev.understudy.binding.JavaHandlers;
import dev.understudy.call.MetadataValues;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.Page;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecordingTest {
  private final Rig rig = new Rig(Rig.SHOP);
  @TempDir Path folder;

  @AfterEach
  void stop() {
    rig.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"Get", "Watch", "Upload", "Chat"})
  void replaysAllThatTheClientSaw(String method) {
    Rig.Server upstream = rig.stubbed(ForwardingTest.EVERY_KIND);
    TestClient live = rig.recording(upstream, folder);
    // The empty request must not match every other.
    List<String> requests = List.of("{}", "{id: 13}");
    List<List<Object>> seen =
        requests.stream().map(request -> Rig.seen(live.call(method, request))).toList();
    upstream.stop();
    TestClient replay = rig.replaying(folder);
    assertThat(requests.stream().map(request -> Rig.seen(replay.call(method, request))))
        .isEqualTo(seen);
    assertThat(replay.call(method, "{note: new}").code()).isEqualTo(Status.Code.UNIMPLEMENTED);
    assertThat(text())
        .contains("reason: GONE")
        .doesNotContain("@wire", "grpc-status", "content-type");
    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void repeatsAreMergedAndDifferentAnswersReplayInOrder() {
    TestClient live =
        rig.recording(
            rig.stubbed(
                """
        Get:
          - {times: 2, reply: {note: "a\\nb"}, headers: {date: "${uuid()}"}}
          - {times: 1, error: ABORTED}
          - reply: {note: "a\\nb"}
        """),
            folder);
    List<String> seen = fiveCalls(live);
    assertThat(Rig.files(folder)).hasSize(1);
    assertThat(text().split("- when:", -1)).hasSize(1 + 3);
    TestClient replay = rig.replaying(folder);
    assertThat(fiveCalls(replay)).isEqualTo(seen);
    assertThat(fiveCalls(replay)).containsOnly(seen.get(4));
  }

  @Test
  void theOrderOfAMapMakesNoDifference() {
    TestClient live = rig.recording(rig.answering(Rig::echo), folder);
    live.call("Get", "{labels: {a: x, b: y}}");
    live.call("Get", "{labels: {b: y, a: x}}");
    assertThat(text()).containsOnlyOnce("- when:");
  }

  @Test
  void textThatLooksLikeATemplateOrAnOperatorStaysText() {
    Rig.Server upstream =
        rig.answering(
            call -> {
              MetadataValues.add(call.trailers(), "x-note", "${1 + 1} $${");
              if (call.method().getName().equals("Count")) {
                call.close(Status.ABORTED.withDescription("${request.id}"));
              } else {
                Rig.echo(call);
              }
            });
    String request =
        "{note: '${now()}', labels: {'$regex': '.*', '${a}': '$${b}', '<<': 'no', '@wire': '~'}}";
    TestClient live = rig.recording(upstream, folder);
    List<String> methods = List.of("Get", "Count", "Upload", "Chat");
    List<List<Object>> seen =
        methods.stream().map(method -> Rig.seen(live.call(method, request))).toList();
    TestClient replay = rig.replaying(folder);
    assertThat(methods.stream().map(method -> Rig.seen(replay.call(method, request))))
        .isEqualTo(seen);
  }

  @Test
  void credentialsAreLeftOut() {
    Rig.Server upstream =
        rig.stubbed(
            """
        Get:
          headers: {set-cookie: hunter2, x-echo: "you sent opensesame1", x-next-page-token: p2}
          trailers: {x-refresh-token: hunter2, x-api-key-bin: hunter2A, x-auth: hunter2, x-author: ada}
        """);
    Outcome outcome =
        rig.recording(upstream, folder)
            .withHeader("authorization", "Bearer opensesame1")
            .call("Get", "{}");
    assertThat(outcome.header("set-cookie")).containsExactly("hunter2");
    assertThat(text())
        .contains("x-next-page-token: p2", "x-author: ada")
        .doesNotContain("hunter2", "opensesame");
  }

  @Test
  void unknownFieldsAndVeryLargeMessagesReplayAsBytes() {
    TestClient live = rig.recording(rig.answering(Rig::echo), folder);
    String large = "{note: '" + "x".repeat(1 << 20) + "'}";
    live.open("Get").sendBytes(ForwardingTest.WITH_UNKNOWN_FIELD).finish();
    List<ByteString> largeReply = live.call("Get", large).replyBytes();
    TestClient replay = rig.replaying(folder);
    assertThat(
            replay.open("Get").sendBytes(ForwardingTest.WITH_UNKNOWN_FIELD).finish().replyBytes())
        .containsExactly(ByteString.copyFrom(ForwardingTest.WITH_UNKNOWN_FIELD));
    assertThat(replay.call("Get", large).replyBytes()).hasSize(1).isEqualTo(largeReply);
  }

  @Test
  void aWatchThatTheClientLeftReplaysAndStaysOpen() {
    OpenCall live =
        rig.recording(rig.stubbed("Watch: {reply: {id: 1}, hold: true}"), folder)
            .open("Watch")
            .send("{}")
            .halfClose();
    live.next();
    live.cancel();
    await().until(() -> Rig.files(folder).toString().contains(".yaml"));
    assertThat(text()).endsWith("hold: true\n");
    assertThat(rig.replaying(folder).open("Watch").send("{}").halfClose().next())
        .isEqualTo("{'id':1}");
  }

  @Test
  void anUploadThatWasRefusedEarlyIsRefusedAgain() {
    JavaHandlers upstream =
        new JavaHandlers()
            .handleStream(
                "Upload",
                DynamicMessage.class,
                items -> {
                  if (items.anyMatch(item -> item.toString().contains("bad"))) {
                    throw Status.INVALID_ARGUMENT.asException();
                  }
                  return "{}";
                });
    TestClient live = rig.recording(rig.serve(0, upstream::addTo), folder);
    live.open("Upload").send("{id: 1}").send("{note: bad}").awaitEnd();
    live.call("Upload");
    TestClient replay = rig.replaying(folder);
    assertThat(replay.call("Upload", "{id: 1}", "{note: bad}", "{id: 3}").code())
        .isEqualTo(Status.Code.INVALID_ARGUMENT);
    assertThat(replay.call("Upload").reply()).isEqualTo("{}");
  }

  @Test
  void failuresOnTheWayAreNotRecordedAndWhatCannotBeIsWarnedOf() {
    Rig.Server upstream =
        rig.stubbed(
            """
        Get: [{when: {id: 1}, fault: disconnect}, {when: {id: 2}, fault: hang}, {fault: corrupt}]
        Watch: {stream: [{repeat: 10000, reply: {}}]}
        """);
    TestClient live = rig.recording(upstream, folder);
    assertThat(live.call("Get", "{id: 3}").replyBytes()).hasSize(1);
    assertThat(live.call("Watch", "{}").replyBytes()).hasSize(10_000);
    assertThat(
            live.withOptions(options -> options.withDeadlineAfter(100, TimeUnit.MILLISECONDS))
                .call("Get", "{id: 2}")
                .code())
        .isEqualTo(Status.Code.DEADLINE_EXCEEDED);
    assertThat(live.call("Get", "{id: 1}").code()).isEqualTo(Status.Code.UNAVAILABLE);
    assertThat(Rig.files(folder)).isEmpty();
    assertThat(rig.warnings)
        .satisfiesExactly(
            warning ->
                assertThat(warning)
                    .contains("shop.Items/Get was not recorded: a reply is not a valid shop.Item"),
            warning ->
                assertThat(warning)
                    .contains("shop.Items/Watch was not recorded", "10,000 messages"));
  }

  @Test
  void aLaterRunReplacesItsOwnFileButNeverAnEditedOne() throws IOException {
    rig.recording(rig.stubbed("Get: {reply: {note: first}}"), folder).call("Get", "{}");
    Path file = Rig.files(folder).get(0);
    Files.writeString(file, Files.readString(file).replace("\n", "\r\n"));
    TestClient later =
        rig.recording(
            rig.stubbed("Get: [{times: 1, reply: {note: second}}, {reply: {note: third}}]"),
            folder);
    later.call("Get", "{}");
    assertThat(text()).contains("second").doesNotContain("first");

    String edited = Files.readString(file).replace("second", "mine");
    Files.writeString(file, edited);
    later.call("Get", "{}");
    assertThat(file).hasContent(edited);
    assertThat(text()).contains("third");
    assertThat(rig.replaying(folder).call("Get", "{}").reply()).isEqualTo("{'note':'mine'}");
  }

  @Test
  void aFolderThatCannotBeWrittenFailsTheStartAndLaterNoCall() throws IOException {
    Rig.Server upstream = rig.answering(Rig::echo);
    Path inTheWay = Files.writeString(folder.resolve("shop.Items"), "mine");
    assertThatThrownBy(() -> rig.recording(upstream, inTheWay))
        .hasMessageEndingWith("it is not a folder");
    assertThat(rig.recording(upstream, folder).call("Get", "{}").reply()).isEqualTo("{}");
    assertThat(rig.warnings).singleElement().asString().contains("was not recorded");
  }

  @Test
  void aStalledWriterCostsNoCallItsDeadline() throws InterruptedException {
    Rig.Server upstream = rig.stubbed("Get: {reply: {id: 1}}\nCount: {fault: corrupt}");
    Semaphore stalled = new Semaphore(0);
    Semaphore resume = new Semaphore(0);
    // A warning is given on the writer's thread, so this stands in for a disk that hangs.
    Consumer<String> stall =
        warning -> {
          stalled.release();
          resume.acquireUninterruptibly();
        };
    try (Proxy proxy =
        Proxy.builder().upstream(upstream.target()).record(folder).warnings(stall).build()) {
      TestClient live = rig.serve(0, proxy::addTo).client();
      live.open("Count").send("{}").halfClose();
      stalled.acquire();
      Outcome outcome =
          live.withOptions(options -> options.withDeadlineAfter(4, TimeUnit.SECONDS))
              .call("Get", "{}");
      resume.release();
      assertThat(outcome.reply()).isEqualTo("{'id':1}");
    }
    assertThat(text()).contains("id: 1");
  }

  @Test
  void concurrentCallsAreAllRecorded() {
    TestClient live = rig.recording(rig.answering(Rig::echo), folder);
    IntStream.range(0, 200)
        .mapToObj(i -> live.open("Get").send("{id: " + i % 50 + "}").halfClose())
        .toList()
        .forEach(OpenCall::finish);
    assertThat(Rig.files(folder)).hasSize(50);
    assertThat(rig.replaying(folder).call("Get", "{id: 49}").reply()).isEqualTo("{'id':49}");
  }

  private static List<String> fiveCalls(TestClient client) {
    return IntStream.range(0, 5)
        .mapToObj(i -> client.call("Get", "{}"))
        .map(outcome -> outcome.error() + outcome.replies())
        .toList();
  }

  private String text() {
    return String.join(
        "", Rig.files(folder).stream().map(file -> Page.read(file.toString()).text()).toList());
  }
}

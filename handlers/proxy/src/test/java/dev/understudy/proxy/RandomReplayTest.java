package dev.understudy.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Call;
import dev.understudy.call.Handler;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.RandomMessages;
import dev.understudy.testing.TestClient;
import dev.understudy.testing.Tools;
import io.grpc.Status;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever is recorded replays as equal messages, for every type of field and kind of call. */
class RandomReplayTest {
  private static final Schema SCHEMA =
      new SchemaLoader()
          .path(Tools.projectRoot().resolve("engine/src/test/resources/dev/understudy/message"))
          .text(
              "random.proto",
              """
              syntax = "proto3";
              package values;
              import "open.proto";
              import "closed.proto";
              import "google/protobuf/any.proto";
              import "google/protobuf/struct.proto";
              import "google/protobuf/wrappers.proto";
              service Random {
                rpc Get(Book) returns (Book);
                rpc Watch(Book) returns (stream Ticket);
                rpc Upload(stream Ticket) returns (Book);
                rpc Chat(stream Book) returns (stream Book);
                rpc Loose(google.protobuf.Struct) returns (stream google.protobuf.Value);
                rpc Looser(stream google.protobuf.Value) returns (stream google.protobuf.ListValue);
                rpc Boxed(google.protobuf.Any) returns (google.protobuf.StringValue);
              }
              """)
          .load();

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"Get", "Watch", "Upload", "Chat", "Loose", "Looser", "Boxed"})
  void recordingThenReplayingGivesEqualMessages(String name) {
    MethodDescriptor method = SCHEMA.method(name);
    RandomMessages requests = new RandomMessages(1, true, SCHEMA.files());
    RandomMessages replies = new RandomMessages(2, true, SCHEMA.files());
    List<List<DynamicMessage>> calls =
        Stream.generate(() -> some(requests, method.getInputType(), method.isClientStreaming()))
            .limit(60)
            .toList();
    Handler upstream =
        call ->
            afterTheRequests(
                call,
                () -> {
                  some(replies, method.getOutputType(), method.isServerStreaming())
                      .forEach(call::send);
                  call.close(Status.OK);
                });
    try (Rig rig = new Rig(SCHEMA)) {
      TestClient live = rig.recording(rig.answering(upstream), folder);
      List<List<DynamicMessage>> seen =
          calls.stream().map(sent -> call(live, method, sent)).toList();
      assertThat(rig.warnings).isEmpty();
      TestClient replay = rig.replaying(folder);
      for (int i = 0; i < calls.size(); i++) {
        assertThat(call(replay, method, calls.get(i))).as("call %d", i).isEqualTo(seen.get(i));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"Get", "Watch", "Upload", "Chat", "Loose", "Looser", "Boxed"})
  void aDraftAnswersItsCallAsItWasAnswered(String name) {
    MethodDescriptor method = SCHEMA.method(name);
    RandomMessages requests = new RandomMessages(3, true, SCHEMA.files());
    RandomMessages replies = new RandomMessages(4, true, SCHEMA.files());
    boolean bidi = method.isClientStreaming() && method.isServerStreaming();
    try (Rig rig = new Rig(SCHEMA)) {
      Rig.Server live =
          rig.answering(
              call ->
                  afterTheRequests(
                      call,
                      () -> {
                        some(replies, method.getOutputType(), method.isServerStreaming())
                            .forEach(call::send);
                        call.close(Status.OK);
                      }));
      Rig.Server drafted = rig.stubbed("{}");
      for (int i = 0; i < 40; i++) {
        List<DynamicMessage> sent =
            some(requests, method.getInputType(), method.isClientStreaming() && !bidi);
        List<DynamicMessage> seen = call(live.client(), method, sent);
        String draft = StubDraft.of(live.lastCall(), type -> null);
        rig.restub(drafted, draft);
        assertThat(call(drafted.client(), method, sent)).as(draft).isEqualTo(seen);
      }
    }
  }

  private static List<DynamicMessage> some(
      RandomMessages random, Descriptor type, boolean several) {
    return Stream.generate(() -> random.next(type)).limit(several ? 3 : 1).toList();
  }

  private static void afterTheRequests(Call call, Runnable task) {
    call.receive(
        new Receiver() {
          @Override
          public void onMessage(Payload request) {
            call.receive(this);
          }

          @Override
          public void onEnd() {
            task.run();
          }
        });
  }

  private static List<DynamicMessage> call(
      TestClient client, MethodDescriptor method, List<DynamicMessage> requests) {
    OpenCall call = client.open(Schema.nameOf(method));
    requests.forEach(request -> call.sendBytes(request.toByteArray()));
    Outcome outcome = call.finish();
    assertThat(outcome.error()).startsWith("OK");
    return outcome.replyBytes().stream()
        .map(ByteString::toByteArray)
        .map(bytes -> Payload.encoded(bytes, method.getOutputType(), SCHEMA).message())
        .toList();
  }
}

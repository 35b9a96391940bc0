package dev.understudy.grpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.Empty;
import com.google.rpc.ErrorInfo;
import dev.understudy.call.Handler;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Statuses;
import dev.understudy.journal.RecordedCall;
import dev.understudy.routing.Routes;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CallsTest {
  @AutoClose static Rig rig = new Rig();

  @ParameterizedTest
  @ValueSource(strings = {"One", "Down", "Up", "Both"})
  void oneHandlerServesEveryKind(String method) {
    assertThat(rig.serve(Rig.ECHO).call(method, "{text: hi}").reply()).isEqualTo("{'text':'hi'}");
  }

  @Test
  void metadataCrossesBothWaysRepeatedAndBinary() {
    TestClient client =
        rig.serve(
            call -> {
              MetadataValues.toMap(call.metadata())
                  .forEach(
                      (name, values) -> {
                        if (name.startsWith("x-")) {
                          values.forEach(value -> MetadataValues.add(call.headers(), name, value));
                          values.forEach(value -> MetadataValues.add(call.trailers(), name, value));
                        }
                      });
              call.close(Status.NOT_FOUND);
            });
    String token = "t".repeat(2000);

    Outcome outcome =
        client
            .withHeader("x-a", "1")
            .withHeader("x-a", token)
            .withHeader("x-b-bin", "AP8=")
            .withHeader("x-b-bin", "")
            .call("One", "{}");

    assertThat(outcome.header("x-a")).containsExactly("1", token).isEqualTo(outcome.trailer("x-a"));
    assertThat(outcome.header("x-b-bin"))
        .containsExactly("AP8=", "")
        .isEqualTo(outcome.trailer("x-b-bin"));
  }

  @ParameterizedTest
  @EnumSource(value = Status.Code.class, names = "OK", mode = EnumSource.Mode.EXCLUDE)
  void everyStatusCarriesItsDetails(Status.Code code) {
    Outcome outcome =
        rig.serve(
                call -> {
                  Status status = code.toStatus().withDescription("\t\u263a %");
                  Statuses.addDetails(
                      call.trailers(),
                      status,
                      List.of(ErrorInfo.newBuilder().setReason("R").build()));
                  call.close(status);
                })
            .call("One", "{}");

    assertThat(outcome.error()).isEqualTo(code + ": \t\u263a %");
    assertThat(outcome.details())
        .containsExactly("{'@type':'type.googleapis.com/google.rpc.ErrorInfo','reason':'R'}");
    assertThat(outcome.headers().keys()).as("headers of a trailers-only response").isEmpty();
  }

  static Stream<Arguments> mistakes() {
    Handler throwing =
        call -> {
          throw new IllegalStateException("oops");
        };
    Handler throwingLater =
        call ->
            call.schedule(
                Duration.ZERO,
                () -> {
                  throw new StackOverflowError("deep");
                });
    Handler throwingOnAWorker =
        call ->
            call.offload(
                () -> {
                  throw Status.ABORTED.withDescription("mine").asRuntimeException();
                });
    Handler silent = call -> call.close(Status.OK);
    Handler wrongType = call -> call.send(Empty.getDefaultInstance());
    Handler twice =
        call -> {
          call.send(Rig.note("a"));
          call.send(Rig.note("b"));
        };
    return Stream.of(
        Arguments.of(throwing, "INTERNAL: the handler threw java.lang.IllegalStateException: oops"),
        Arguments.of(
            throwingLater, "INTERNAL: the handler threw java.lang.StackOverflowError: deep"),
        Arguments.of(throwingOnAWorker, "ABORTED: mine"),
        Arguments.of(
            silent, "INTERNAL: rig.Rig/One needs a reply, but its handler ended without one"),
        Arguments.of(
            wrongType,
            "INTERNAL: rig.Rig/One returns rig.Note, but its handler sent google.protobuf.Empty"),
        Arguments.of(
            twice, "INTERNAL: rig.Rig/One returns one reply, but its handler sent a second"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("mistakes")
  void aHandlersMistakeEndsItsCallWithTheCause(Handler handler, String error) {
    assertThat(rig.serve(handler).call("One", "{}").error()).isEqualTo(error);
  }

  @Test
  void aDeadlineStopsTimersAndInterruptsTheHandler() throws InterruptedException {
    CountDownLatch interrupted = new CountDownLatch(1);
    rig.serve(Rig.ECHO).call("One", "{}");
    TestClient client = rig.serve(waitingForEver(new CountDownLatch(1), interrupted));

    Outcome outcome =
        client
            .withOptions(options -> options.withDeadlineAfter(1, TimeUnit.SECONDS))
            .call("One", "{}");

    assertThat(outcome.code()).isEqualTo(Status.Code.DEADLINE_EXCEEDED);
    interrupted.await();
    assertThat(rig.onlyCall().cancelled()).isTrue();
    assertThat(rig.onlyCall().deadline()).isBetween(Duration.ZERO, Duration.ofSeconds(1));
    await().until(() -> timers() == 0);
  }

  @Test
  void cancellingStopsTimersAndInterruptsTheHandler() throws InterruptedException {
    CountDownLatch started = new CountDownLatch(1);
    CountDownLatch interrupted = new CountDownLatch(1);
    OpenCall call = rig.serve(waitingForEver(started, interrupted)).open("Both");
    started.await();
    assertThat(timers()).isOne();

    call.cancel();

    interrupted.await();
    assertThat(rig.onlyCall().status().getCode()).isEqualTo(Status.Code.CANCELLED);
    await().until(() -> timers() == 0 && rig.engine.openCalls() == 0);
  }

  @Test
  void aClientThatDoesNotReadIsNotReadFromEither() {
    OpenCall call = rig.serve(Rig.ECHO).open("Both");
    byte[] large = Rig.note("x".repeat(100_000)).toByteArray();
    IntStream.range(0, 400).forEach(i -> call.sendBytes(large));
    RecordedCall recorded = rig.onlyCall();

    AtomicLong read = new AtomicLong(-1);
    await()
        .until(
            () ->
                recorded.requestCount() > 0
                    && read.getAndSet(recorded.requestCount()) == recorded.requestCount());
    assertThat(read.get()).isLessThan(200);
    assertThat(call.isReady()).isFalse();

    assertThat(call.finish().replyBytes()).hasSize(400);
  }

  @Test
  void gzipWorksBothWays() {
    String text = "{'text':'" + "z".repeat(50_000) + "'}";
    TestClient client =
        rig.serve(
            call -> {
              call.compress("gzip");
              Rig.ECHO.handle(call);
            });

    Outcome outcome =
        client.withOptions(options -> options.withCompression("gzip")).call("One", text);

    assertThat(outcome.reply()).isEqualTo(text);
    assertThat(outcome.header("grpc-encoding")).containsExactly("gzip");
    assertThat(MetadataValues.toMap(rig.onlyCall().metadata()))
        .containsEntry("grpc-encoding", List.of("gzip"));
  }

  @Test
  void aReloadLeavesOpenCallsOnTheirSnapshot() {
    OpenCall old = rig.serve(Rig.ECHO).open("Both");
    old.send("{}").next();

    rig.engine.replaceRoutes(
        Routes.builder(new SchemaLoader().text("other.proto", "message Other {}").load()).build());

    assertThat(rig.client.call("Both").code()).isEqualTo(Status.Code.UNIMPLEMENTED);
    assertThat(old.send("{text: still}").finish().reply()).isEqualTo("{'text':'still'}");
  }

  private static int timers() {
    return ((ScheduledThreadPoolExecutor) rig.engine.timers()).getQueue().size();
  }

  private static Handler waitingForEver(CountDownLatch started, CountDownLatch interrupted) {
    return call -> {
      call.schedule(Duration.ofDays(1), () -> {});
      call.offload(
          () -> {
            started.countDown();
            try {
              new CountDownLatch(1).await();
            } catch (InterruptedException e) {
              interrupted.countDown();
            }
          });
    };
  }
}

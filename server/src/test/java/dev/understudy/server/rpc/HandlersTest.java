package dev.understudy.server.rpc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.call.Answerer;
import dev.understudy.call.Call;
import dev.understudy.call.Handler;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import dev.understudy.engine.Engine;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import dev.understudy.server.http.HttpPort;
import dev.understudy.testing.Tools;
import io.grpc.Metadata;
import io.grpc.Status;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What only a handler can see or ask for: flow control, cancellation and compression. */
class HandlersTest {
  private static final byte[] LARGE_LINE =
      ("{\"text\":\"" + "x".repeat(100_000) + "\"}\n").getBytes(UTF_8);

  /** Far more than the sockets' buffers hold. */
  private static final int FLOOD = 500;

  private final Schema schema = Web.SERVER.engine().routes().schema();
  private final Engine engine = new Engine(Routes.builder(schema).build());
  private final CompletableFuture<Call> called = new CompletableFuture<>();
  private HttpPort port;

  @BeforeEach
  void listen() throws IOException {
    port =
        HttpPort.open(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
            null,
            new Calls(engine, 1 << 20, 0),
            engine::busyClients);
  }

  @AfterEach
  void stop() {
    port.close();
    engine.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"--http1.1", "--http2-prior-knowledge"})
  void repliesWaitForTheClientToRead(String version) throws Exception {
    AtomicInteger sent = new AtomicInteger();
    String url = answer("Many", call -> flood(call, sent));

    Process curl = curl(version, url, "-d", "{}");
    try {
      awaitStandstill(sent);
      assertThat(called.join().isReady()).isFalse();
      assertThat(sent.get()).isLessThan(FLOOD / 2);
      assertThat(curl.inputReader().lines().count()).isEqualTo(FLOOD);
      assertThat(curl.waitFor()).isZero();
    } finally {
      curl.destroyForcibly();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--http1.1", "--http2-prior-knowledge"})
  void requestsWaitForTheHandlerToAsk(String version) throws Exception {
    AtomicInteger written = new AtomicInteger();
    Process curl = curl(version, answer("Gather", call -> {}), "-XPOST", "-T-");
    try {
      CompletableFuture<Void> writing = upload(curl, written);
      awaitStandstill(written);
      assertThat(written.get()).isLessThan(FLOOD / 2);

      count(called.join(), 0);
      writing.join();
      assertThat(curl.inputReader().readLine()).isEqualTo("{\"id\":\"" + FLOOD + "\"}");
    } finally {
      curl.destroyForcibly();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "--http1.1, false",
    "--http2-prior-knowledge, false",
    "--http2-prior-knowledge, true"
  })
  void aClientThatGoesAwayCancelsItsCall(String version, boolean withUnreadRequests)
      throws Exception {
    CompletableFuture<Status> ended = new CompletableFuture<>();
    Process curl =
        curl(version, answer("Chat", call -> call.whenEnded(ended::complete)), "-XPOST", "-T-");
    try {
      called.get();
      if (withUnreadRequests) {
        AtomicInteger written = new AtomicInteger();
        CompletableFuture<Void> unused = upload(curl, written);
        awaitStandstill(written);
      }
    } finally {
      curl.toHandle().destroyForcibly();
    }

    assertThat(ended.get().getCode()).isEqualTo(Status.Code.CANCELLED);
    await().until(called.get().context()::isCancelled);
    assertThat(port.awaitResponses(Duration.ofSeconds(30))).isTrue();
  }

  @Test
  void repliesAreCompressedIfTheHandlerAsksAndTheClientAccepts() throws IOException {
    String url =
        answer(
            "One",
            call -> {
              call.compress("gzip");
              call.send(note(call, "text", "hi"));
              call.close(Status.OK);
            });
    byte[] packed = Web.gzip("{\"text\":\"hi\"}".getBytes(UTF_8));

    Web.Answer unary = Web.send("POST", url, "{}", "accept-encoding", "br, gzip;q=0.5");
    assertThat(unary.header("content-encoding")).isEqualTo("gzip");
    assertThat(unary.body()).isEqualTo(packed);
    assertThat(Web.send("POST", url, "{}", "accept-encoding", "gzip;q=0").summary())
        .isEqualTo("200 {'text':'hi'}");
    Web.Answer framed =
        Web.send(
            "POST",
            url,
            new byte[5],
            "content-type",
            "application/grpc-web+json",
            "grpc-accept-encoding",
            "gzip");
    assertThat(framed.header("grpc-encoding")).isEqualTo("gzip");
    assertThat(framed.body()).startsWith(Web.envelope(1, packed));
  }

  @Test
  void aHandlersTextCannotAddOrBreakHeaders() {
    String url =
        answer(
            "One",
            call -> {
              for (Metadata metadata : List.of(call.headers(), call.trailers())) {
                metadata.put(
                    Metadata.Key.of("x-a", Metadata.ASCII_STRING_MARSHALLER), "1\r\nx-b: 2");
                MetadataValues.add(metadata, "content-encoding", "br");
              }
              call.close(Status.ABORTED.withDescription(" 1\r\nx-b: 2"));
            });

    Web.Answer answer = Web.send("POST", url, new byte[5], "content-type", "application/grpc-web");

    assertThat(answer.headers().map()).doesNotContainKeys("x-a", "x-b", "content-encoding");
    assertThat(answer.text()).endsWith("grpc-status:10\r\ngrpc-message:%201%0D%0Ax-b: 2\r\n");
  }

  private String answer(String method, Handler handler) {
    Handler watched =
        call -> {
          handler.handle(call);
          called.complete(call);
        };
    engine.replaceRoutes(
        Routes.builder(schema).handler(method, new Answerer("java", "test"), watched).build());
    return "http://127.0.0.1:" + port.port() + "/web.Echo/" + method;
  }

  private static Process curl(String... words) throws IOException {
    List<String> command = new ArrayList<>(List.of(Tools.program("curl").toString(), "-sN"));
    command.addAll(List.of(words));
    return new ProcessBuilder(command).start();
  }

  private static CompletableFuture<Void> upload(Process curl, AtomicInteger written) {
    return CompletableFuture.runAsync(
        () -> {
          try (OutputStream out = curl.getOutputStream()) {
            for (; written.get() < FLOOD; written.incrementAndGet()) {
              out.write(LARGE_LINE);
            }
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
  }

  private static void awaitStandstill(AtomicInteger progress) {
    AtomicInteger before = new AtomicInteger();
    await()
        .pollInterval(Duration.ofMillis(200))
        .atMost(Duration.ofMinutes(1))
        .until(() -> before.getAndSet(progress.get()) == progress.get() && progress.get() > 0);
  }

  private static void flood(Call call, AtomicInteger sent) {
    while (call.isReady()) {
      call.send(note(call, "text", "x".repeat(100_000)));
      if (sent.incrementAndGet() == FLOOD) {
        call.close(Status.OK);
      }
    }
    call.whenReady(() -> flood(call, sent));
  }

  private static void count(Call call, long seen) {
    call.receive(
        new Receiver() {
          @Override
          public void onMessage(Payload request) {
            count(call, seen + 1);
          }

          @Override
          public void onEnd() {
            call.send(note(call, "id", seen));
            call.close(Status.OK);
          }
        });
  }

  private static Message note(Call call, String field, Object value) {
    Descriptor type = call.method().getOutputType();
    return DynamicMessage.newBuilder(type).setField(type.findFieldByName(field), value).build();
  }
}

package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Command;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServeTest {
  @TempDir Path folder;

  @BeforeEach
  void writeSchema() {
    Sample.write(folder, "books.proto", Sample.PROTO);
  }

  @Test
  void sigtermLetsCallsFinishEndsEndlessOnesAndExitsWithZero() throws InterruptedException {
    Sample.write(
        folder,
        "books.yaml",
        """
        Follow:
          - {when: {id: 1}, stream: [{reply: {title: first}}, {delay: 500ms, reply: {title: last}}]}
          - {when: {id: 2}, reply: {title: held}, hold: true}
          - {when: {id: 3}, stream: [{reply: {title: slow}}, {delay: 1h}]}
        """);
    try (ServerProcess server = ServerProcess.serve(folder, ".", "--shutdown-grace", "2s");
        TestClient client = server.client()) {
      List<OpenCall> calls =
          Stream.of(3, 2, 1)
              .map(id -> client.open("Follow").send("{id: " + id + "}").halfClose())
              .toList();
      calls.forEach(OpenCall::next);
      server.terminate();
      assertThat(calls.get(2).awaitEnd().reply()).isEqualTo("{'title':'last'}");
      assertThat(calls.get(1).awaitEnd().error())
          .isEqualTo("UNAVAILABLE: the server is shutting down");
      assertThat(calls.get(0).awaitEnd().error())
          .isEqualTo("UNAVAILABLE: the server is shutting down");
      Command exit = server.awaitExit();
      assertThat(exit.exitCode()).isZero();
      assertThat(exit.out()).as("standard output after the ready line").isEmpty();
    }
  }

  @Test
  void logsOneHarmlessLinePerCallAndSummarisesAFlood() {
    Sample.write(
        folder,
        "books.yaml",
        """
        Get:
          - {when: {id: 1}, error: {code: NOT_FOUND, message: "two\\nlines \\e[31m"}}
          - {when: {id: 2}, fault: reset}
          - {id: rest, reply: {}}
        """);
    Sample.write(folder, "understudy.yaml", "paths: [.]\nmax-message-size: 1KiB\n");
    try (ServerProcess server = ServerProcess.serve(folder);
        TestClient client = server.client()) {
      assertThat(server.readyLine()).startsWith("understudy ready grpc=127.0.0.1:");
      assertThat(server.log())
          .contains("books.Books/Get     Query -> Book         3 stubs", "Try: ");
      client.call("Get", "{id: 1}");
      client.call("Get", "{id: 2}");
      assertThat(client.open("Get").sendBytes(new byte[2000]).finish().code())
          .isEqualTo(Status.Code.RESOURCE_EXHAUSTED);
      server.awaitLog("books.yaml:2 - two\\nlines \\u001b[31m\n");
      server.awaitLog("books.Books/Get RESOURCE_EXHAUSTED");

      IntStream.range(0, 3000)
          .mapToObj(i -> client.open("Get").send("{}").halfClose())
          .toList()
          .forEach(OpenCall::awaitEnd);
      server.awaitLog("too many to list: ");
      assertThat(server.log()).contains("by stub rest").doesNotContain("\tat ", "warning");
      assertThat(server.log().lines()).hasSizeLessThan(1500);
    }
  }
}

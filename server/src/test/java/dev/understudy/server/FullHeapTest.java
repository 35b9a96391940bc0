package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.understudy.server.admin.Admin;
import dev.understudy.testing.Command;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The command itself, with the launcher's collector, in a heap that something fills. */
@Timeout(180)
class FullHeapTest {
  @TempDir Path folder;

  private ProcessBuilder serving(String heap, Object... flags) {
    Sample.write(folder, "books.proto", Sample.PROTO);
    ProcessBuilder server = ServerProcess.serving(folder, flags);
    server.command().replaceAll(word -> word.replace("UseSerialGC", "UseParallelGC"));
    server.command().add(1, "-Xmx" + heap);
    return server;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "for (;;) kept.push(new Array(20000).fill(0.5));",
        "for (let i = 0; i < 150; i++) kept.push(new Uint8Array(1 << 20));",
        "for (let i = 0; i < 3; i++) kept.push(new Uint8Array(60 << 20));",
        "for (;;) { kept.push(new Uint8Array(1 << 20)); await sleep(2); }",
        "setInterval(() => kept.push(new Uint8Array(1 << 20)), 2); await sleep('1h');"
      })
  void aScriptThatFillsItStartsAfreshFromTheTextThatWasLoaded(String filling) {
    Sample.write(folder, "m.yaml", "Get: {when: {id: 1}, reply: {title: stub}}");
    Sample.write(
        folder,
        "m.js",
        """
        import { sleep } from "understudy";
        const kept = [];
        export default { async Get({ id }) { if (id === 2) { %s } return { title: `kept ${kept.push(0)}` }; } };
        """
            .formatted(filling));
    try (ServerProcess server = new ServerProcess(serving("128m", ".", "--script-timeout", "1m"));
        TestClient client = server.client()) {
      assertThat(client.call("Get", "{}").reply()).contains("kept 1");
      Sample.write(folder, "m.js", "edited, but not watched");

      for (int round = 1; round <= 2; round++) {
        assertThat(client.call("Get", "{id: 2}").code())
            .isIn(Status.Code.INTERNAL, Status.Code.UNAVAILABLE);
        assertThat(client.call("Get", "{id: 1}").reply()).contains("stub");
        await()
            .untilAsserted(
                () ->
                    assertThat(client.call("Get", "{}").replies())
                        .as(server::log)
                        .containsExactly("{'title':'kept 1'}"));
      }
      server.awaitLog("the scripts filled the heap, so they were stopped and start afresh");
    }
  }

  @Test
  void whenItRunsOutAllTheSameTheProcessSaysSoAndExits(@TempDir Path scratch)
      throws InterruptedException {
    try (ServerProcess server =
        new ServerProcess(Saboteur.addTo(serving("64m", ".", "--watch"), scratch))) {
      Sample.write(folder, "hoard", "");
      Sample.write(folder, "m.yaml", Sample.replying("one"));

      Command exit = server.awaitExit();

      assertThat(exit.exitCode()).isEqualTo(3);
      assertThat(exit.err()).contains("understudy: out of memory, with a heap of");
    }
  }

  @Test
  void aLargeStubIsChargedAboutWhatItTakes() {
    try (ServerProcess server = new ServerProcess(serving("256m", "."))) {
      Admin admin = new Admin(server.httpPort(), "");
      String stub = "{\"Get\": {\"reply\": {\"title\": \"" + "x".repeat(7_000_000) + "\"}}}";

      assertThat(admin.stub(stub)).isNotEmpty();
      assertThat(admin.send("POST /stubs", stub).error()).contains("a quarter of the heap");
    }
  }
}

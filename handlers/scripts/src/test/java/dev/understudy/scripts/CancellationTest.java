package dev.understudy.scripts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.understudy.testing.OpenCall;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CancellationTest {
  @RegisterExtension final Lab lab = new Lab();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "await sleep('1h');",
        "for await (const _ of requests);",
        "while (true) yield { text: 'x'.repeat(65536) };",
        "while (true) { await new Promise((go) => setTimeout(go, 5)); yield {}; }",
        "for await (const _ of new Topic().subscribe());",
        "await call.invoke('One');",
        "await new Promise((_, reject) => call.signal.addEventListener('abort', () => reject(call.signal.reason)));"
      })
  void cancellingAbortsTheSignalAndRunsFinallyBlocks(String waiting) {
    TestClient client =
        lab.serve(
            """
            export default {
              One: () => sleep("1h"),
              async *Both(requests, call) {
                call.signal.addEventListener("abort", () => console.log("abort", call.signal.reason.code));
                try { yield {}; %s console.log("went on"); } finally { console.log("finally", call.signal.aborted); }
              },
            };
            """
                .formatted(waiting));
    OpenCall call = client.open("Both");
    call.next();

    call.cancel();

    lab.awaitLog("finally true");
    assertThat(lab.log).containsExactly("abort CANCELLED", "finally true");
    await().until(() -> lab.engine.openCalls() == 0);
  }

  @Test
  void aDeadlineIsVisibleAndAbortsToo() {
    TestClient client =
        lab.serve(
            """
            export default {
              async One(request, call) {
                if (!request.count) return { text: String(call.deadline && Math.round((call.deadline - Date.now()) / 3.6e6)) };
                try { await sleep("1h"); } finally { console.log("finally", call.signal.aborted); }
              },
            };
            """);

    assertThat(Lab.text(client.call("One", "{}"))).isEqualTo("undefined");
    TestClient patient =
        client.withOptions(options -> options.withDeadlineAfter(5, TimeUnit.HOURS));
    assertThat(Lab.text(patient.call("One", "{}"))).isEqualTo("5");
    TestClient hasty =
        client.withOptions(options -> options.withDeadlineAfter(1, TimeUnit.SECONDS));
    assertThat(hasty.call("One", "{count: 1}").code()).isEqualTo(Status.Code.DEADLINE_EXCEEDED);
    lab.awaitLog("finally true");
  }

  @Test
  void aFinallyBlockMayStillWaitAndUseState() {
    TestClient client =
        lab.serve(
            """
            export default {
              async *Down(request, call) {
                try { yield {}; await sleep("1h"); }
                finally { await sleep(1); await call.state.set("left", 1); console.log(await call.state.list()); }
              },
            };
            """);
    OpenCall call = client.open("Down").send("{}").halfClose();
    call.next();

    call.cancel();

    lab.awaitLog("[ [ \"left\", 1 ] ]");
  }

  @Test
  void workLeftRunningOutlivesACallThatEndedWell() {
    TestClient client =
        lab.serve(
            """
            export default {
              One(request, call) {
                sleep(50)
                  .then(() => call.invoke("Lab/Other", { text: "later" }))
                  .then(({ text }) => console.log(text, call.signal.aborted));
                return {};
              },
              "Lab/Other": (request) => request,
            };
            """);

    client.call("One", "{}").reply();

    lab.awaitLog("later false");
  }

  @Test
  void closingEndsOpenCallsAndThreadsAndMayBeRepeated() {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    TestClient client =
        lab.serve(
            """
            setInterval(() => {}, 10);
            export default { async *Down() { try { yield {}; await sleep("1h"); } finally { console.log("finally"); } } };
            """);
    OpenCall call = client.open("Down").send("{}").halfClose();
    call.next();

    lab.scripts.close();
    lab.scripts.close();

    assertThat(call.awaitEnd().code()).isEqualTo(Status.Code.UNAVAILABLE);
    assertThat(client.call("Down", "{}").code()).isEqualTo(Status.Code.UNAVAILABLE);
    lab.awaitLog("finally");
    await()
        .until(
            () ->
                Thread.getAllStackTraces().keySet().stream()
                    .filter(thread -> !before.contains(thread))
                    .noneMatch(thread -> thread.getName().startsWith("understudy-script")));
  }
}

package dev.understudy.scripts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.understudy.testing.OpenCall;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CallKindsTest {
  @RegisterExtension final Lab lab = new Lab();

  @Test
  void functionsAndGeneratorsAnswerAllFourKinds() {
    TestClient client =
        lab.serve(
            """
            export default {
              async "Lab/One"(request) { return { text: this.greet(request) }; },
              async *"lab.Lab/Down"({ count }) { for (let i = 1; i <= count; i++) { yield { count: i }; await sleep(1); } },
              async Up(requests) { let count = 0; for await (const n of requests) count += n.count; return { count }; },
              async *both(requests) { for await (const { text } of requests) yield { text: text + "!" }; },
              __proto__: { greet: (request) => `hello ${request.text}` },
            };
            """);

    assertThat(client.call("One", "{text: Ada}").reply()).isEqualTo("{'text':'hello Ada'}");
    assertThat(client.call("Down", "{count: 2}").replies())
        .containsExactly("{'count':1}", "{'count':2}");
    assertThat(client.call("Up", "{count: 2}", "{count: 5}").reply()).isEqualTo("{'count':7}");
    assertThat(client.call("Up").reply()).isEqualTo("{}");
    OpenCall both = client.open("Both");
    assertThat(both.send("{text: a}").next()).isEqualTo("{'text':'a!'}");
    assertThat(both.send("{text: b}").next()).isEqualTo("{'text':'b!'}");
    assertThat(both.finish().code()).isEqualTo(Status.Code.OK);
    assertThat(lab.log).isEmpty();
  }

  @Test
  void plainFunctionsAndListsWillDo() {
    TestClient client =
        lab.serve(
            """
            export default {
              One: (request) => request,
              Down: ({ count }) => (count ? [{ count: 1 }, { count: 2 }] : undefined),
              Both: (requests) => requests,
              Nothing() {},
            };
            """);

    assertThat(client.call("One", "{count: 3}").reply()).isEqualTo("{'count':3}");
    assertThat(client.call("Down", "{count: 1}").replies()).hasSize(2);
    assertThat(client.call("Down", "{}").code()).isEqualTo(Status.Code.OK);
    assertThat(client.call("Both", "{count: 1}", "{count: 2}").replies()).hasSize(2);
    assertThat(client.call("Nothing", "{}").reply()).isEqualTo("{}");
  }

  @Test
  void eachCallHasItsOwnStream() {
    TestClient client =
        lab.serve(
            """
            export default {
              async *Both(requests) { let count = 0; for await (const { text } of requests) yield { text, count: ++count }; },
            };
            """);
    List<OpenCall> calls = IntStream.range(0, 20).mapToObj(i -> client.open("Both")).toList();

    for (int round = 1; round <= 3; round++) {
      for (int i = 0; i < calls.size(); i++) {
        calls.get(i).send("{text: c" + i + "}");
      }
      for (int i = 0; i < calls.size(); i++) {
        assertThat(calls.get(i).next()).isEqualTo("{'text':'c" + i + "','count':" + round + "}");
      }
    }
  }

  @Test
  void scriptsShareOneLoopSoModuleVariablesNeedNoLocks() {
    lab.write("counter.js", "export const counter = { value: 0 };");
    String body =
        "import { counter } from './counter.js'; export default { %s: () => ({ count: ++counter.value }) };";
    TestClient client =
        lab.script("a.js", body.formatted("One"))
            .script("b.js", body.formatted("'Lab/Other'"))
            .serve();

    List<OpenCall> calls =
        IntStream.range(0, 400)
            .mapToObj(i -> client.open(i % 2 == 0 ? "One" : "Lab/Other").send("{}").halfClose())
            .toList();

    assertThat(calls.stream().map(call -> call.awaitEnd().reply()).distinct()).hasSize(400);
  }

  @Test
  void yieldWaitsForASlowReader() {
    TestClient client =
        lab.serve(
            """
            let count = 0;
            export default {
              async *Down() { while (count < 1000) yield { text: "x".repeat(32768), count: ++count }; },
              One: () => ({ count }),
            };
            """);
    OpenCall slow = client.open("Down").send("{}").halfClose();
    slow.next();

    assertThat(settledCount(client)).isBetween(1, 500);
    assertThat(slow.awaitEnd().replyBytes()).hasSize(999);
  }

  @Test
  void requestsAreReadOnlyAsTheScriptAsks() {
    TestClient client =
        lab.serve(
            """
            const gate = Promise.withResolvers();
            export default {
              async Up(requests) { await gate.promise; let count = 0; for await (const _ of requests) count++; return { count }; },
              One: () => ({}),
              "Lab/Other": () => (gate.resolve(), {}),
            };
            """);
    OpenCall call = client.open("Up");
    for (int i = 0; i < 400; i++) {
      call.send(Lab.note("x".repeat(65536)));
    }
    settledCount(client);

    assertThat(call.isReady()).isFalse();
    client.call("Lab/Other", "{}");
    assertThat(call.finish().reply()).isEqualTo("{'count':400}");
  }

  @Test
  void anEndlessStreamToAFastReaderLetsOtherCallsIn() {
    TestClient client =
        lab.serve(
            """
            let done = false;
            export default {
              async *Down() { while (!done) yield { count: 1 }; },
              One: () => ((done = true), {}),
            };
            """);
    OpenCall endless = client.open("Down").send("{}").halfClose();
    endless.next();

    assertThat(client.call("One", "{}").reply()).isEqualTo("{}");
    assertThat(endless.awaitEnd().code()).isEqualTo(Status.Code.OK);
  }

  @Test
  void aReplyMayComeBeforeTheRequestsEnd() {
    TestClient client =
        lab.serve(
            "export default { async Up(requests) { for await (const n of requests) return n; } };");

    assertThat(client.open("Up").send("{count: 1}").awaitEnd().reply()).isEqualTo("{'count':1}");
  }

  @Test
  void aTopicBroadcastsBetweenOpenStreams() {
    TestClient client =
        lab.serve(
            """
            const topic = new Topic();
            export default {
              Down(request, call) { const notes = topic.subscribe(); call.sendHeaders(); return notes; },
              One(request) { topic.publish(request); return { count: topic.size }; },
              "Lab/Other"() { for (let i = 0; i <= 10000; i++) topic.publish({}); return {}; },
            };
            """);
    List<OpenCall> readers =
        Stream.generate(() -> client.open("Down").send("{}").halfClose()).limit(2).toList();
    readers.forEach(OpenCall::headers);

    assertThat(client.call("One", "{text: hi}").reply()).isEqualTo("{'count':2}");
    assertThat(readers).allMatch(reader -> reader.next().equals("{'text':'hi'}"));

    readers.get(0).cancel();
    await().until(() -> client.call("One", "{}").reply().equals("{'count':1}"));
    client.call("Lab/Other", "{}");
    assertThat(readers.get(1).awaitEnd().error())
        .isEqualTo("RESOURCE_EXHAUSTED: the reader is over 10000 messages behind its topic");

    OpenCall last = client.open("Down").send("{}").halfClose();
    last.headers();
    lab.engine.drain();
    assertThat(last.awaitEnd().error()).isEqualTo("UNAVAILABLE: the server is shutting down");
  }

  /** What Lab/One reports once it has reported the same twenty times running. */
  private static int settledCount(TestClient client) {
    String last = "";
    for (int same = 0; same < 20; ) {
      String now = client.call("One", "{}").reply();
      same = now.equals(last) ? same + 1 : 0;
      last = now;
    }
    return Integer.parseInt("0" + last.replaceAll("\\D", ""));
  }

  @Test
  void requestsCanBeReadOneAtATimeBeforeAndAfterALoop() {
    TestClient client =
        lab.serve(
            """
        export default { async Up(requests) {
          const seen = await Promise.all([requests.read(), requests.read()]);
          for await (const note of requests) { seen.push(note); break; }
          seen.push(await requests.read(), await requests.read(), await requests.read());
          return { text: seen.map((note) => note?.text ?? "-").join("") };
        } };
        """);

    assertThat(Lab.text(client.call("Up", "{text: a}", "{text: b}", "{text: c}", "{text: d}")))
        .isEqualTo("abcd--");
  }
}

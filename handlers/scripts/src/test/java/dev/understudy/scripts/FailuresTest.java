package dev.understudy.scripts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever goes wrong in one call, the next is served. */
class FailuresTest {
  private static final String STOPPED =
      "the script ran for 500ms without waiting, and was stopped; look for an endless loop, or raise --script-timeout";

  @RegisterExtension final Lab lab = new Lab();

  /** The body is on line 4. */
  private TestClient serve(String body) {
    return lab.serve(
        """
        export default {
          "Lab/Other": () => ({}), async *Both(requests) { for await (const r of requests) yield r; },
          async One(request, call) {
        %s
          },
        };
        """
            .formatted(body));
  }

  private String failureOf(String body) {
    TestClient client = serve(body);
    OpenCall bystander = client.open("Both");
    bystander.send("{}").next();

    String error = lab.error(client.call("One", "{}"));

    assertThat(client.call("Lab/Other", "{}").reply()).isEqualTo("{}");
    assertThat(bystander.send("{count: 1}").next()).isEqualTo("{'count':1}");
    return error;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          throw new Error("boom"); | main.js:4:7: Error: boom
          await sleep(1); request.a.b; | main.js:4:17: TypeError: Cannot read property 'b' of undefined
          throw "text"; | main.js:3: the script threw "text"
          Promise.reject(new Error("stray")); await sleep("1h"); | main.js:4:16: Error: stray
          Promise.reject(new Error("stray")); return {}; | main.js:4:16: Error: stray
          (async () => { await sleep(1); null.x; })(); await sleep("1h"); | main.js:4:32: TypeError: Cannot read property 'x' of null
          setTimeout(() => { throw new Error("late"); }); await sleep("1h"); | main.js:4:26: Error: late
          throw new RpcError("NOT_FUND"); | main.js:4:7: Error: no status code "NOT_FUND"; did you mean "NOT_FOUND"?
          throw new RpcError("OK"); | main.js:4:7: Error: an RpcError cannot be OK; return a reply instead
          call.compress("zip"); | main.js:4:6: Error: no compression "zip"; use gzip or identity
          call.headers["a b"] = 1; return {}; | main.js:3: Error: "a b" is not a metadata key; use letters, digits, '-', '_' and '.'
          await call.invoke("Uno"); | main.js:4:12: Error: no method "Uno"
          """)
  void anErrorEndsItsCallAloneAndNamesTheLine(String body, String error) {
    assertThat(failureOf(body)).startsWith("INTERNAL: " + error);
    assertThat(lab.log).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          return { txet: "" }; | txet
          return { count: "many" }; | count
          return { count: 2 ** 31 }; | count
          return { count: 1.5 }; | count
          return { text: {} }; | text
          return { text: () => 1 }; | "text" is a function
          return { text: sleep(1) }; | "text" is a Promise; await it
          return; | there is no value; give a Note, or {} for an empty one
          return [{}]; | a list
          """)
  void aReplyThatDoesNotFitNamesTheField(String body, String words) {
    assertThat(failureOf(body))
        .startsWith("INTERNAL: main.js:3: the reply of lab.Lab/One does not fit: ")
        .contains(words);
  }

  @Test
  void anErrorInAnImportedFileNamesItsLineAndLogsTheCallers() {
    lab.write("my lib/a.js", "import { b } from './b.js';\nexport const a = () => b();");
    lab.write("my lib/b.js", "\n\nexport function b() { throw new Error('deep'); }");
    TestClient client =
        lab.serve("\nimport { a } from './my lib/a.js'; export default { One() { a(); } };");

    assertThat(lab.error(client.call("One", "{}")))
        .isEqualTo("INTERNAL: my lib/b.js:3:29: Error: deep");
    lab.awaitLog("my lib/b.js:3:29: Error: deep\n  at my lib/a.js:2:24\n  at main.js:2:61");
  }

  @Test
  void aReplyThatContainsItselfIsRefused() {
    assertThat(failureOf("const a = {}; a.text = a; return a;"))
        .startsWith("INTERNAL: main.js:3: TypeError: nesting is over the limit of 256 levels");
  }

  @Test
  void endlessRecursionIsAnError() {
    assertThat(failureOf("const f = () => f() + 1; f();"))
        .startsWith("INTERNAL: main.js:")
        .contains("RangeError");
  }

  @Test
  void aLongErrorIsCutSoThatClientsAcceptIt() {
    assertThat(failureOf("throw new Error('\\u{1F600}'.repeat(50000));"))
        .startsWith("INTERNAL: main.js:4")
        .endsWith("...");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "while (true);",
        "await sleep(1); while (true);",
        "while (true) await null;",
        "while (true) try { while (true); } catch {}",
        "try { while (true); } finally { while (true); }",
        "while (true) try { await (async () => { while (true); })(); } catch {}",
        "setInterval(() => { while (true); }); await sleep('1h');",
        "/^(a+)+\\1$/.test('a'.repeat(64) + 'b');"
      })
  void aScriptThatSpinsIsStopped(String body) {
    lab.loader.timeout(Duration.ofMillis(500));

    assertThat(failureOf(body)).startsWith("INTERNAL: main.js:").endsWith(STOPPED);
    assertThat(lab.log).hasSize(1);
  }

  @Test
  void waitingDoesNotCountTowardsTheLimit() {
    lab.loader.timeout(Duration.ofMillis(500));

    assertThat(serve("await sleep(700); return {};").call("One", "{}").reply()).isEqualTo("{}");
  }

  @Test
  void aCallThatSpinsWhenAnotherWakesItIsStoppedToo() {
    lab.loader.timeout(Duration.ofMillis(500));
    TestClient client =
        lab.serve(
            """
            const gate = Promise.withResolvers();
            export default {
              async *Down() { yield {}; await gate.promise; while (true); },
              One: () => (gate.resolve(), {}),
              "Lab/Other": () => ({}),
            };
            """);
    OpenCall spinner = client.open("Down").send("{}").halfClose();
    spinner.next();

    client.call("One", "{}");

    assertThat(spinner.awaitEnd().error()).endsWith(STOPPED);
    assertThat(client.call("Lab/Other", "{}").reply()).isEqualTo("{}");
  }

  @Test
  void aStrayRejectionEndsTheCallThatMadeItNotTheOneThatWokeIt() {
    TestClient client =
        lab.serve(
            """
            const gate = Promise.withResolvers();
            export default {
              async *Down() { gate.promise.then(() => { throw new Error("mine"); }); yield {}; await sleep("1h"); },
              One: () => (gate.resolve(), {}),
            };
            """);
    OpenCall culprit = client.open("Down").send("{}").halfClose();
    culprit.next();

    assertThat(client.call("One", "{}").reply()).isEqualTo("{}");
    assertThat(lab.error(culprit.awaitEnd())).matches("INTERNAL: main.js:3:\\d+: Error: mine");
  }

  @Test
  void anErrorOutsideAnyCallIsOnlyLogged() {
    TestClient client =
        lab.serve(
            "setTimeout(() => { throw new Error('idle'); }); export default { One: () => ({}) };");

    await().until(() -> lab.log.size() == 1);
    assertThat(lab.local(lab.log.get(0)))
        .startsWith("outside any call, Error: idle\n  at main.js:1:");
    assertThat(client.call("One", "{}").reply()).isEqualTo("{}");
  }

  @Test
  void aBadReplyInAStreamKeepsTheEarlierOnesAndRunsFinally() {
    TestClient client =
        lab.serve(
            """
            export default {
              async *Down() { try { yield { count: 1 }; yield { cuont: 2 }; yield { count: 3 }; } finally { console.log("finally"); } },
              Both: () => ({ count: 1 }),
            };
            """);

    Outcome outcome = client.call("Down", "{}");

    assertThat(outcome.replies()).containsExactly("{'count':1}");
    assertThat(lab.error(outcome)).startsWith("INTERNAL: main.js:2:").contains("cuont");
    lab.awaitLog("finally");
    assertThat(client.call("Both").error())
        .contains("lab.Lab/Both streams its replies; yield them");
  }

  @Test
  void anRpcErrorCarriesItsStatusDetailsAndTrailers() {
    TestClient client =
        serve(
            """
            call.trailers.a = "1";
            throw new RpcError("NOT_FOUND", "no note é", {
              details: [{ "@type": "type.googleapis.com/google.rpc.ErrorInfo", reason: "GONE" }],
              trailers: { b: ["2", 3], "c-bin": Uint8Array.of(1, 2) },
            });
            """);

    Outcome outcome = client.call("One", "{}");

    assertThat(outcome.error()).isEqualTo("NOT_FOUND: no note é");
    assertThat(outcome.details())
        .containsExactly("{'@type':'type.googleapis.com/google.rpc.ErrorInfo','reason':'GONE'}");
    assertThat(outcome.trailer("a")).containsExactly("1");
    assertThat(outcome.trailer("b")).containsExactly("2", "3");
    assertThat(outcome.trailer("c-bin")).containsExactly("AQI=");
    assertThat(lab.log).isEmpty();
  }

  @Test
  void detailsThatDoNotFitAreAnErrorOfTheScript() {
    assertThat(
            failureOf(
                "throw new RpcError('NOT_FOUND', '', { details: [{ '@type': 'x/no.Such' }] });"))
        .startsWith("INTERNAL: main.js:")
        .contains("no.Such");
  }
}

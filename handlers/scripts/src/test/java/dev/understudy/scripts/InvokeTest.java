package dev.understudy.scripts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class InvokeTest {
  @RegisterExtension final Lab lab = new Lab();

  private TestClient serve(String body) {
    return lab.serve(
        """
        export default {
          async One(request, call) { %s },
          async "Lab/Other"({ text }, call) {
            if (text === "slow") await sleep("1h");
            if (text === "fail") throw new RpcError("NOT_FOUND", "gone", { trailers: { a: "1" }, details: [{ "@type": "x/google.rpc.ErrorInfo", reason: "R" }] });
            return { text: `${text} ${call.metadata.user} ${call.scope} ${call.peer} ${call.deadline !== undefined}` };
          },
          async *Down() { try { for (let count = 1; ; count++) yield { count }; } finally { console.log("down ended"); } },
          async Up(requests) { let count = 0; for await (const n of requests) count += n.count; return { count }; },
          Both: (requests) => requests,
        };
        """
            .formatted(body));
  }

  @Test
  void callsEveryKindOfMethod() {
    TestClient client =
        serve(
            """
            const counts = [];
            for await (const { count } of call.invoke("Down")) if (counts.push(count) === 2) break;
            counts.push((await call.invoke("Up", Array(3000).fill({ count: 1, text: "x".repeat(100) }))).count);
            async function* requests() { yield { count: 7 }; await sleep(1); yield { count: 8 }; }
            for await (const { count } of call.invoke("Both", requests())) counts.push(count);
            return { text: counts.join() };
            """);

    assertThat(Lab.text(client.call("One", "{}"))).isEqualTo("1,2,3000,7,8");
    lab.awaitLog("down ended");
  }

  @Test
  void scopeAndDeadlineCarryOverAndMetadataOnlyIfGiven() {
    TestClient client =
        serve(
                "return call.invoke('Lab/Other', { text: 'a' }, request.count ? { metadata: call.metadata } : {});")
            .withHeader("user", "ada");
    TestClient scoped =
        client
            .withHeader("x-understudy-scope", "mine")
            .withOptions(options -> options.withDeadlineAfter(1, TimeUnit.HOURS));

    assertThat(Lab.text(client.call("One", "{count: 1}"))).isEqualTo("a ada  local false");
    assertThat(Lab.text(scoped.call("One", "{}"))).isEqualTo("a undefined mine local true");
  }

  @Test
  void anErrorIsThrownAsAnRpcErrorAndPassesOnIfNotCaught() {
    TestClient client =
        serve(
            """
            const reply = call.invoke("Lab/Other", request, { timeout: request.text === "slow" ? "20ms" : undefined });
            return request.count ? reply.catch((e) => ({ text: [e instanceof RpcError, e.code, e.trailers.a, e.details[0].reason].join() })) : reply;
            """);

    assertThat(Lab.text(client.call("One", "{text: fail, count: 1}")))
        .isEqualTo("true,NOT_FOUND,1,R");
    assertThat(client.call("One", "{text: fail}").error()).isEqualTo("NOT_FOUND: gone");
    assertThat(client.call("One", "{text: slow}").code()).isEqualTo(Status.Code.DEADLINE_EXCEEDED);
  }

  @Test
  void aRequestThatDoesNotFitNamesTheLineAndTheField() {
    assertThat(lab.error(serve("return call.invoke('Lab/Other', { txet: 1 });").call("One", "{}")))
        .startsWith("INTERNAL: main.js:2:")
        .contains("the request to lab.Lab/Other does not fit", "txet");
    await().until(() -> lab.engine.openCalls() == 0);
  }

  @Test
  void aStreamThatNobodyFinishesReadingEndsWithItsCaller() {
    TestClient client = serve("return (await call.invoke('Down').next()).value;");

    assertThat(client.call("One", "{}").reply()).isEqualTo("{'count':1}");
    lab.awaitLog("down ended");
  }

  @Test
  void aMethodThatInvokesItselfIsStopped() {
    assertThat(serve("return call.invoke('One');").call("One", "{}").error())
        .isEqualTo(
            "RESOURCE_EXHAUSTED: calls and events are nested over the limit of 16 levels; does a method invoke itself, or do events set each other off?");
  }
}

package dev.understudy.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.call.Answerer;
import dev.understudy.call.Call;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class InterceptTest {
  @RegisterExtension final Lab lab = new Lab();

  /** Answers Lab/Other and Lab/Both in Java, by echoing. */
  @BeforeEach
  void addJavaHandlers() {
    lab.otherRoutes =
        routes ->
            routes
                .handler("Lab/Other", new Answerer("java", "echo"), InterceptTest::echo)
                .handler("Both", new Answerer("java", "echo"), InterceptTest::echo);
  }

  private static void echo(Call call) {
    call.trailers()
        .merge(call.metadata(), Set.of(Metadata.Key.of("user", Metadata.ASCII_STRING_MARSHALLER)));
    relay(call);
  }

  private static void relay(Call call) {
    call.receive(
        new Receiver() {
          @Override
          public void onMessage(Payload request) {
            call.send(request);
            relay(call);
          }

          @Override
          public void onEnd() {
            call.close(Status.OK);
          }
        });
  }

  @Test
  void wrapsEveryCallWhoeverAnswers() {
    TestClient client =
        lab.serve(
            """
            export default { One: (request) => request, *Down() { yield {}; yield {}; } };
            export async function intercept(call, next) {
              call.headers.before = call.method;
              try { return await next(); }
              catch (e) { call.trailers.failed = e.code; throw e; }
              finally { call.trailers.after = "yes"; }
            }
            """);

    for (String method : List.of("Lab/One", "Lab/Other", "Lab/Down", "Lab/Both")) {
      Outcome outcome = client.call(method, "{count: 1}");
      assertThat(outcome.code()).isEqualTo(Status.Code.OK);
      assertThat(outcome.replies()).isNotEmpty();
      assertThat(outcome.header("before")).containsExactly("lab." + method);
      assertThat(outcome.trailer("after")).containsExactly("yes");
    }
    Outcome unanswered = client.call("Up");
    assertThat(unanswered.code()).isEqualTo(Status.Code.UNIMPLEMENTED);
    assertThat(unanswered.trailer("failed")).containsExactly("UNIMPLEMENTED");
    assertThat(unanswered.error()).endsWith("add a stub or a handler for it");
    assertThat(lab.log).isEmpty();
  }

  @Test
  void mayRefuseACallOrTellLaterHandlersWhoIsCalling() {
    TestClient client =
        lab.serve(
            """
            export default { One: (request, call) => ({ text: `${call.locals.user.name} ${call.metadata.user}` }) };
            export async function intercept(call, next) {
              if (!call.metadata.token) throw new RpcError("UNAUTHENTICATED", "who?");
              call.locals.user = { name: "Ada" };
              call.metadata.user = "ada";
              return next();
            }
            """);
    TestClient known = client.withHeader("token", "t").withHeader("user", "forged");

    assertThat(client.call("One", "{}").error()).isEqualTo("UNAUTHENTICATED: who?");
    assertThat(client.call("Both", "{}").error()).isEqualTo("UNAUTHENTICATED: who?");
    assertThat(Lab.text(known.call("One", "{}"))).isEqualTo("Ada ada");
    assertThat(known.call("Lab/Other", "{}").trailer("user")).containsExactly("ada");
  }

  @Test
  void mayChangeTheReplyReplaceAnErrorOrAnswerItself() {
    TestClient client =
        lab.serve(
            """
            const details = [{ "@type": "x/google.rpc.ErrorInfo", reason: "R" }];
            export default { One() { throw new RpcError("NOT_FOUND", "gone", { details }); } };
            export async function intercept(call, next) {
              switch (call.metadata.mode) {
                case "change": return { ...(await next()), count: 2 };
                case "recover": return next().catch((e) => ({ text: e.details[0].reason }));
                case "replace": return next().catch(() => { throw new RpcError("ABORTED", "new"); });
                case "answer": return { text: "cached" };
                case "forget": return void next();
                case "twice": return next().then(next);
                case "never": return;
                default: return next();
              }
            }
            """);
    Function<String, TestClient> mode = name -> client.withHeader("mode", name);

    assertThat(mode.apply("change").call("Lab/Other", "{text: a}").reply())
        .isEqualTo("{'text':'a','count':2}");
    assertThat(Lab.text(mode.apply("recover").call("One", "{}"))).isEqualTo("R");
    Outcome replaced = mode.apply("replace").call("One", "{}");
    assertThat(replaced.error()).isEqualTo("ABORTED: new");
    assertThat(replaced.details()).isEmpty();
    assertThat(client.call("One", "{}").details()).hasSize(1);
    assertThat(Lab.text(mode.apply("answer").call("One", "{}"))).isEqualTo("cached");
    assertThat(mode.apply("forget").call("One", "{}").error()).isEqualTo("NOT_FOUND: gone");
    assertThat(mode.apply("forget").call("Lab/Other", "{count: 1}").reply())
        .isEqualTo("{'count':1}");
    assertThat(mode.apply("twice").call("Lab/Other", "{}").error())
        .endsWith("next() was already called for this call");
    assertThat(mode.apply("never").call("One", "{}").error())
        .endsWith("intercept ended without calling next() or returning a reply");
  }

  @Test
  void anUnchangedReplyKeepsItsUnknownFields() {
    TestClient client = lab.serve("export const intercept = (call, next) => next();");
    byte[] withUnknown = {16, 1, 120, 7};

    Outcome outcome = client.open("Lab/Other").sendBytes(withUnknown).finish();

    assertThat(outcome.replyBytes().get(0).toByteArray()).isEqualTo(withUnknown);
  }

  @Test
  void severalNestInOrderAndOnlyNarrowsThem() {
    String script =
        "export async function intercept(call, next) { console.log('%1$s in'); await next(); console.log('%1$s out'); }";
    TestClient client =
        lab.script("a.js", script.formatted("a"))
            .script("b.js", script.formatted("b") + "intercept.only = ['Annex', 'Lab/Other'];")
            .serve();

    client.call("Lab/Other", "{}").reply();
    client.call("Both");

    assertThat(lab.log).containsExactly("a in", "b in", "b out", "a out", "a in", "a out");
  }

  @Test
  void cancellingReachesTheInterceptorAndTheHandler() {
    TestClient client =
        lab.serve(
            """
            export default { async *Down() { try { yield {}; await sleep("1h"); } finally { console.log("handler"); } } };
            export async function intercept(call, next) { try { await next(); } finally { console.log("interceptor"); } }
            """);
    OpenCall call = client.open("Down").send("{}").halfClose();
    call.next();

    call.cancel();

    lab.awaitLog("handler");
    lab.awaitLog("interceptor");
    assertThat(lab.log).hasSize(2);
  }
}

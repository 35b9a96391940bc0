package dev.understudy.grpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Answerer;
import dev.understudy.call.ForwardingCall;
import dev.understudy.call.Handler;
import dev.understudy.call.Interceptor;
import dev.understudy.call.Miss;
import dev.understudy.call.Payload;
import dev.understudy.routing.Responder;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class RoutingTest {
  @AutoClose static Rig rig = new Rig();

  @Test
  void interceptorsWrapInOrderAndMayChangeWhatPasses() {
    TestClient client =
        rig.serve(
            Rig.routes(Rig.ECHO).intercept(appending(" outer")).intercept(appending(" inner")));

    assertThat(client.call("Both", "{text: a}", "{text: b}").replies())
        .containsExactly("{'text':'a inner outer'}", "{'text':'b inner outer'}");
  }

  @Test
  void anInterceptorMayRefuseButNotHealth() {
    TestClient client =
        rig.serve(
            Rig.routes(Rig.ECHO).intercept((call, next) -> call.close(Status.UNAUTHENTICATED)));

    assertThat(client.call("One", "{text: a}").code()).isEqualTo(Status.Code.UNAUTHENTICATED);
    assertThat(rig.onlyCall().requests()).hasSize(1);
    assertThat(client.call("Health/Check", "{}").code()).isEqualTo(Status.Code.OK);
  }

  @Test
  void anInterceptorSeesWhatAHandlerThrows() {
    Interceptor masking =
        (call, next) ->
            next.handle(
                new ForwardingCall(call) {
                  @Override
                  public void close(Status status) {
                    super.close(Status.ABORTED.withDescription("was " + status.getCode()));
                  }
                });
    Handler failing =
        call ->
            call.receive(
                request -> {
                  throw new IllegalStateException();
                });

    assertThat(rig.serve(Rig.routes(failing).intercept(masking)).call("Both", "{}").error())
        .isEqualTo("ABORTED: was INTERNAL");
  }

  @Test
  void theNextInLineGetsTheRequestsFromTheFirst() {
    Handler readsTwo = call -> call.receive(first -> call.receive(second -> call.pass(() -> null)));
    TestClient client =
        rig.serve(Rig.routes(readsTwo).first(always(readsTwo)).fallback(always(Rig.ECHO)));

    assertThat(client.call("Both", "{text: a}", "{text: b}", "{text: c}").replies())
        .containsExactly("{'text':'a'}", "{'text':'b'}", "{'text':'c'}");
    assertThat(rig.onlyCall().requestCount()).isEqualTo(3);
  }

  @Test
  void aCallIsNotPassedOnAfterAReply() {
    Handler givesUp =
        call -> {
          call.send(Rig.note("mine"));
          call.pass(() -> new Miss("here", List.of(new Miss.Difference("text", "a", "b"))));
        };

    Outcome outcome = rig.serve(Rig.routes(Rig.ECHO).first(always(givesUp))).call("Both", "{}");

    assertThat(outcome.replies()).containsExactly("{'text':'mine'}");
    assertThat(outcome.error())
        .isEqualTo(
            "UNIMPLEMENTED: no stub matches this call to rig.Rig/Both; nearest stub is here (text: expected a, got b)");
  }

  @Test
  void twoHandlersOnOneMethodAreRefused() {
    assertThatThrownBy(
            () ->
                Rig.routes(Rig.ECHO)
                    .handler("rig.Rig.One", new Answerer("script", "a.js"), Rig.ECHO))
        .hasMessage("rig.Rig/One has two handlers, test One and script a.js; remove one");
  }

  private static Interceptor appending(String suffix) {
    return (call, next) ->
        next.handle(
            new ForwardingCall(call) {
              @Override
              public void send(Payload reply) {
                super.send(Payload.of(Rig.note(Rig.text(reply) + suffix)));
              }
            });
  }

  private static Responder always(Handler handler) {
    return new Responder() {
      @Override
      public Handler handlerFor(MethodDescriptor method) {
        return handler;
      }

      @Override
      public String describe(MethodDescriptor method) {
        return "test";
      }
    };
  }
}

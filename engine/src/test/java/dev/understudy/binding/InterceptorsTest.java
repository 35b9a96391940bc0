package dev.understudy.binding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.understudy.call.Answerer;
import dev.understudy.client.Shop;
import dev.understudy.client.Shop.Item;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import io.grpc.Context;
import io.grpc.Contexts;
import io.grpc.ForwardingServerCall.SimpleForwardingServerCall;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.stub.StreamObserver;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** Code that was written for grpc-java. */
class InterceptorsTest extends Bound {
  private static final Context.Key<String> USER = Context.key("user");

  private final List<String> events = new CopyOnWriteArrayList<>();

  @Test
  void anInterceptorCanRefuseACallOrAddToItsContext() {
    serve(
        new JavaHandlers()
            .intercept(new SignIn())
            .handle("Get", request -> new Item(1, USER.get()))
            .handleStream("Chat", Item.class, items -> items.map(item -> new Item(2, USER.get()))));
    assertThat(client.call("Get", TEA).code()).isEqualTo(Status.Code.UNAUTHENTICATED);
    assertThat(client.withHeader("user", "root").call("Get", TEA).code())
        .isEqualTo(Status.Code.PERMISSION_DENIED);
    TestClient ada = client.withHeader("user", "ada");
    assertThat(ada.call("Get", TEA).reply()).isEqualTo("{'id':1,'display_name':'ada'}");
    assertThat(ada.call("Chat", TEA).reply()).isEqualTo("{'id':2,'display_name':'ada'}");
  }

  @Test
  void theFirstIsOutermostAndAllSeeEveryEventOfAnyHandler() {
    JavaHandlers handlers =
        new JavaHandlers().intercept(noting("a", events)).intercept(noting("b", events));
    shop.route(
        routes -> handlers.addTo(routes.handler("Get", new Answerer("test", "echo"), Shop::echo)));
    Outcome outcome = client.call("Get", TEA);
    assertThat(outcome.reply()).isEqualTo(TEA);
    assertThat(outcome.header("x-seen")).containsExactly("b", "a");
    await().until(() -> events.contains("b complete"));
    assertThat(events)
        .containsExactly(
            "a request",
            "b request",
            "b reply",
            "a reply",
            "b OK",
            "a OK",
            "a complete",
            "b complete");
  }

  @Test
  void anInterceptorSeesFailuresMissesAndCancellation() {
    serve(
        new JavaHandlers()
            .intercept(noting("a", events))
            .handle(
                "Get",
                request -> {
                  throw Status.ABORTED.asException();
                })
            .handleStream("Chat", Item.class, items -> items));
    assertThat(client.call("Get", TEA).code()).isEqualTo(Status.Code.ABORTED);
    assertThat(client.call("Delete", TEA).error()).contains("UNIMPLEMENTED", "shop.Items/Delete");
    assertThat(shop.lastCall().unmatched()).isTrue();
    OpenCall chat = client.open("Chat").send(TEA);
    assertThat(chat.next()).isEqualTo(TEA);
    chat.cancel();
    await()
        .untilAsserted(
            () -> assertThat(events).contains("a ABORTED", "a UNIMPLEMENTED", "a cancel"));
  }

  @Test
  void aGeneratedServiceAnswersWhatItOverrides() {
    serve(
        new HealthGrpc.HealthImplBase() {
          @Override
          public void check(
              HealthCheckRequest request, StreamObserver<HealthCheckResponse> replies) {
            replies.onError(Status.DATA_LOSS.withDescription(request.getService()).asException());
          }
        });
    HealthGrpc.HealthBlockingStub health = HealthGrpc.newBlockingStub(client.channel());
    assertThatThrownBy(() -> health.check(HealthCheckRequest.newBuilder().setService("x").build()))
        .hasMessage("DATA_LOSS: x");
    assertThat(health.watch(HealthCheckRequest.getDefaultInstance()).next().getStatus())
        .hasToString("SERVING");
  }

  @Test
  void aGeneratedServiceCanStreamFromOtherThreads() {
    HealthStatusManager manager = new HealthStatusManager();
    serve(manager.getHealthService());
    Iterator<HealthCheckResponse> changes =
        HealthGrpc.newBlockingStub(client.channel()).watch(HealthCheckRequest.getDefaultInstance());
    assertThat(changes.next().getStatus()).hasToString("SERVING");
    manager.enterTerminalState();
    assertThat(changes.next().getStatus()).hasToString("NOT_SERVING");
  }

  static ServerInterceptor noting(String name, List<String> events) {
    return new ServerInterceptor() {
      @Override
      public <Q, R> ServerCall.Listener<Q> interceptCall(
          ServerCall<Q, R> call, Metadata metadata, ServerCallHandler<Q, R> next) {
        ServerCall<Q, R> wrapped =
            new SimpleForwardingServerCall<>(call) {
              @Override
              public void sendHeaders(Metadata headers) {
                headers.put(key("x-seen"), name);
                super.sendHeaders(headers);
              }

              @Override
              public void sendMessage(R reply) {
                events.add(name + " reply");
                super.sendMessage(reply);
              }

              @Override
              public void close(Status status, Metadata trailers) {
                events.add(name + " " + status.getCode());
                super.close(status, trailers);
              }
            };
        return new SimpleForwardingServerCallListener<>(next.startCall(wrapped, metadata)) {
          @Override
          public void onMessage(Q request) {
            events.add(name + " request");
            super.onMessage(request);
          }

          @Override
          public void onComplete() {
            events.add(name + " complete");
            super.onComplete();
          }

          @Override
          public void onCancel() {
            events.add(name + " cancel");
            super.onCancel();
          }
        };
      }
    };
  }

  private static final class SignIn implements ServerInterceptor {
    @Override
    public <Q, R> ServerCall.Listener<Q> interceptCall(
        ServerCall<Q, R> call, Metadata metadata, ServerCallHandler<Q, R> next) {
      String user = metadata.get(key("user"));
      if (user == null) {
        call.close(Status.UNAUTHENTICATED, new Metadata());
        return new ServerCall.Listener<>() {};
      }
      if (user.equals("root")) {
        throw Status.PERMISSION_DENIED.asRuntimeException();
      }
      return Contexts.interceptCall(Context.current().withValue(USER, user), call, metadata, next);
    }
  }
}

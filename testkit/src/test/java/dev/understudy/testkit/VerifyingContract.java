package dev.understudy.testkit;

import static dev.understudy.testkit.Shop.nextLine;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.message.Messages;
import dev.understudy.testing.OpenCall;
import io.grpc.Status;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthGrpc;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

abstract class VerifyingContract extends KitContract {
  /** Call numbers depend on what other tests have done. */
  static String failure(ThrowingCallable verification) {
    Throwable thrown = catchThrowable(verification);
    assertThat(thrown).isInstanceOf(AssertionError.class);
    return thrown.getMessage().replaceAll("#\\d+", "#") + "\n";
  }

  @Test
  void countsMatchingCalls() {
    client.call("Cancel", "{id: 7}");
    client.call("Cancel", "{id: 7}");
    client.call("Cancel", "{id: 8}");
    Verifying any = server.verify("Cancel");
    Verifying seven = any.when("{id: 7}");

    seven.times(2);
    seven.atLeast(2);
    seven.atMost(2);
    any.times(3);
    any.when("{id: 8}").once();
    any.whenExpression("request.id > 8").never();
    assertThat(failure(seven::once))
        .startsWith("expected exactly 1 call to shop.Orders/Cancel when {\"id\":7}, but found 2");
    assertThat(failure(seven::never)).startsWith("expected no call");
    assertThat(failure(() -> seven.atLeast(3))).startsWith("expected at least 3 calls");
    assertThat(failure(() -> seven.atMost(1))).startsWith("expected at most 1 call");
  }

  @Test
  void aFailureShowsTheNearestCallsAndWhatDiffered() {
    client.call("Cancel", "{id: 1, customer: 'Bo'}");
    client.call("Cancel", "{id: 8, customer: 'Ann'}");

    assertThat(failure(() -> server.verify("Cancel").when("{id: 7, customer: Ann}").once()))
        .isEqualTo(
            """
            expected exactly 1 call to shop.Orders/Cancel when {"id":7,"customer":"Ann"}, but found 0
            nearest calls:
              # shop.Orders/Cancel {"id":"8","customer":"Ann"} -> OK
                id: expected 7, got 8
              # shop.Orders/Cancel {"id":"1","customer":"Bo"} -> OK
                id: expected 7, got 1
                customer: expected "Ann", got "Bo"
            """);
  }

  @Test
  void aFailurePointsToOtherMethodsAndScopes() {
    client.call("Cancel", "{}");
    try (Understudy other = server.scope()) {
      Shop.client(other).call("Get", "{}");

      assertThat(failure(() -> server.verify("Get").once()))
          .contains(
              "calls to other methods:\n  # shop.Orders/Cancel {} -> OK",
              "other scopes have",
              "x-understudy-scope");
    }
  }

  @Test
  void selectsByMetadataAndStatus() {
    client.withHeader("x-a", "1").call("Cancel", "{}");
    client.call("Get", "{}");

    server.verify("Cancel").whenMetadata("X-A", "1").endedWith(Status.Code.OK).once();
    server.verify("Get").endedWith(Status.Code.UNIMPLEMENTED).once();
    assertThat(failure(() -> server.verify("Cancel").whenMetadata("x-a", "2").once()))
        .contains("x-a: expected \"2\", got \"1\"");
    assertThat(failure(() -> server.verify("Get").endedWith(Status.Code.OK).once()))
        .contains("status: expected OK, got UNIMPLEMENTED");
  }

  @Test
  void looksAtStreamsAsStubsDo() {
    server.stub("Import").reply("{}");
    server.stub("Chat").reply("{}");
    client.call("Import", "{id: 1}", "{id: 2}");
    client.call("Import");
    client.call("Chat", "{id: 1}", "{id: 2}");

    server.verify("Import").when("{id: 2}").once();
    server.verify("Import").when("{id: 1}").never();
    server.verify("Import").whenSequence("{$contains: {id: 1}}").once();
    server.verify("Import").whenSequence("[]").once();
    server.verify("Chat").when("{id: 1}").once();
    server.verify("Chat").whenSequence("[{id: 1}]").never();
    server.verify("Chat").whenSequence("[{id: 1}, {id: 2}]").once();
  }

  @Test
  void anUndecodableRequestMatchesNoPattern() {
    client.open("Get").sendBytes(new byte[] {-1}).finish();

    server.verify("Get").once();
    assertThat(failure(() -> server.verify("Get").when("{}").once())).contains("(undecodable)");
  }

  @Test
  void checksOrderAcrossMethods() {
    client.call("Get", "{id: 1}");
    client.call("Cancel", "{id: 1}");
    client.call("Get", "{id: 2}");

    server.verify("Get").then("Cancel").then("Get").when("{id: 2}").inOrder();
    server.verify("Get").then("Get").inOrder();
    assertThat(failure(() -> server.verify("Cancel").then("Get").when("{id: 1}").inOrder()))
        .startsWith(
            """
            expected calls in this order:
              1. shop.Orders/Cancel (found: #)
              2. shop.Orders/Get when {"id":1} (NOT FOUND after #)
            nearest calls:
              # shop.Orders/Get {"id":"2"} -> UNIMPLEMENTED
                id: expected 1, got 2
            """);
    assertThat(failure(() -> server.verify("Cancel").then("Cancel").inOrder()))
        .contains("NOT FOUND");
  }

  @Test
  void waitsForAsynchronousClients() {
    Executor later = CompletableFuture.delayedExecutor(50, TimeUnit.MILLISECONDS);
    later.execute(() -> client.call("Cancel", "{}"));
    server.verify("Cancel").within(LONG).once();

    later.execute(() -> client.call("Get", "{}"));
    assertThat(failure(() -> server.verify("Get").within(LONG).never()))
        .startsWith("expected no call");
    assertThat(failure(() -> server.verify("Watch").within(Duration.ofMillis(20)).once()))
        .startsWith("after 0.020s, expected exactly 1");
    server.verify("Watch").within(Duration.ofMillis(20)).never();
  }

  @Test
  void aCallWhoseReplyWasSeenIsAlreadyThere() {
    server.stub("Watch").stream("{}").hold();
    for (int i = 1; i <= 50; i++) {
      client.open("Watch").send("{}").halfClose().next();
      server.verify("Watch").times(i);
    }
  }

  @Test
  void reportsUnmatchedCalls() {
    String line = nextLine();
    server.stub("Get").when("{id: 7}").reply("{}");
    client.call("Get", "{id: 7}");
    server.verifyNoUnmatchedCalls();

    client.call("Get", "{id: 8}");
    client.open("shop.Orders/Gone", Shop.SCHEMA.method("Get")).finish();

    assertThat(failure(server::verifyNoUnmatchedCalls))
        .contains(
            "but found 2", "{\"id\":\"8\"}", line, "id: expected 7, got 8", "shop.Orders/Gone");
  }

  @Test
  void reportsUnusedStubs() {
    String line = nextLine();
    server.stub("Get").when("{id: 7}").reply("{}");
    client.call("Get", "{id: 8}");

    assertThat(failure(server::verifyNoUnusedStubs))
        .contains("found 1 unused", line + " shop.Orders/Get");
    client.call("Get", "{id: 7}");
    server.verifyNoUnusedStubs();
  }

  @Test
  void listsMessagesMetadataAndDeadline() {
    server.stub("Chat").reply("{id: '${request.id * 2}'}");
    client.call("Cancel", "{id: 3, customer: 'Ann'}");
    client
        .withHeader("x-a", "1")
        .withOptions(options -> options.withDeadlineAfter(1, TimeUnit.HOURS))
        .call("Chat", "{id: 1}", "{id: 2}");

    assertThat(server.calls())
        .extracting(ReceivedCall::method)
        .containsExactly("shop.Orders/Cancel", "shop.Orders/Chat");
    assertThat(server.calls().get(0).request(Shop.GetRequest.class))
        .isEqualTo(new Shop.GetRequest(3, "Ann"));
    assertThat(server.calls().get(0).deadline()).isNull();
    ReceivedCall chat = server.calls("Chat").get(0);
    assertThat(chat.requests(Shop.Order.class)).extracting(Shop.Order::id).containsExactly(1L, 2L);
    assertThat(chat.replies(Shop.Order.class)).extracting(Shop.Order::id).containsExactly(2L, 4L);
    assertThat(chat.metadata("X-A")).isEqualTo("1");
    assertThat(chat.metadata()).containsEntry("x-a", List.of("1"));
    assertThat(chat.deadline()).isBetween(Duration.ofMinutes(50), Duration.ofHours(1));
    assertThat(chat.status().getCode()).isEqualTo(Status.Code.OK);
    assertThatThrownBy(() -> chat.request(Shop.Order.class)).hasMessageContaining("had 2 requests");
  }

  @Test
  void seesCancellation() {
    server.stub("Get").fault(Stubbing.Fault.HANG);
    OpenCall call = client.open("Get").send("{}").halfClose();
    server.verify("Get").within(LONG).once();
    assertThat(server.calls("Get").get(0).status()).isNull();
    server.verify("Get").cancelled().never();

    call.cancel();

    server.verify("Get").cancelled().within(LONG).once();
    assertThat(server.calls("Get").get(0).cancelled()).isTrue();
  }

  @Test
  void aMistakeFailsAtTheLineThatMadeIt() {
    String line = nextLine();
    assertThatThrownBy(() -> server.verify("Get").when("{idd: 7}"))
        .hasMessageStartingWith(line + ": ");
    line = nextLine();
    assertThatThrownBy(() -> server.verify("Gte")).hasMessageStartingWith(line + ": ");
    assertThatThrownBy(() -> server.verify("Get").times(-1))
        .isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> server.verify("Get").then("Get").once())
        .hasMessageContaining("end with inOrder()");
  }

  @Test
  void aBuiltMessageIsComparedWholeOnlyWhenAsked() {
    Messages messages = new Messages(Shop.SCHEMA);
    Descriptor type = Shop.SCHEMA.findMessage("shop.GetRequest");
    DynamicMessage seven = messages.from("{id: 7}", type);
    client.call("Cancel", "{id: 7, customer: 'Ann'}");

    server.verify("Cancel").whenExactly(seven).never();
    server.verify("Cancel").whenExactly(messages.from("{id: 7, customer: Ann}", type)).once();
    assertThat(Warnings.of(() -> server.verify("Cancel").when(seven).once()))
        .singleElement()
        .asString()
        .contains("VerifyingContract.java:", "sets customer", "whenExactly");
    assertThat(Warnings.of(() -> server.verify("Cancel").when("{id: 7}").once())).isEmpty();
    assertThat(Warnings.of(() -> server.stub("Get").when(messages.from("{}", type)).reply("{}")))
        .singleElement()
        .asString()
        .contains("sets no field");

    server.stub("Get").whenExactly(messages.from("{}", type)).reply("{note: zero}");
    assertThat(client.call("Get", "{}").reply()).contains("zero");
    assertThat(client.call("Get", "{id: 1}").reply()).isEqualTo("{}");
  }

  @Test
  void anOperatorInMetadataMayBeText() {
    client.withHeader("x-a", "{\"$ref\": 1}").call("Cancel", "{}");

    server.verify("Cancel").whenMetadata("user-agent", "{$regex: grpc}").once();
    server.verify("Cancel").whenMetadata("x-a", "{\"$ref\": 1}").once();
    assertThatThrownBy(() -> server.verify("Cancel").whenMetadata("x-a", "{$regx: a}"))
        .hasMessageContaining("did you mean \"$regex\"");
  }

  @Test
  void waitsForTheEndOfACallThatTheClientHasLeft() {
    server.stub("Get").fault(Stubbing.Fault.HANG);
    for (int i = 1; i <= 30; i++) {
      OpenCall call = client.open("Get").send("{id: " + i + "}").halfClose();
      Verifying thisOne = server.verify("Get").when("{id: " + i + "}");
      thisOne.within(LONG).once();
      call.cancel();
      assertThat(failure(thisOne.cancelled()::never)).contains("but found 1");
      thisOne.endedWith(Status.Code.CANCELLED).once();
    }
  }

  @Test
  void saysSoWhenTheClientDidNotSendTheScope() {
    Shop.client(sharedServer()).call("Get", "{id: 4711}");

    assertThat(Warnings.of(() -> server.verify("Get").when("{id: 4711}").never()))
        .singleElement()
        .asString()
        .contains("got no call at all", "came with no scope");
    assertThat(failure(() -> server.verify("Get").when("{id: 4711}").once()))
        .contains("got no call at all");
    assertThat(Warnings.of(server::verifyNoUnmatchedCalls)).hasSize(1);
    assertThat(Warnings.of(() -> server.verify("Get").when("{id: 4712}").never())).isEmpty();

    client.call("Cancel", "{}");
    assertThat(Warnings.of(() -> server.verify("Get").when("{id: 4711}").never())).isEmpty();
  }

  @Test
  void takesGrpcJavasDescriptors() {
    server.stub(HealthGrpc.getCheckMethod()).reply("{status: NOT_SERVING}");

    assertThat(
            HealthGrpc.newBlockingStub(server.channel())
                .check(HealthCheckRequest.getDefaultInstance())
                .getStatusValue())
        .isEqualTo(2);
    server.verify(HealthGrpc.getCheckMethod()).once();
    assertThat(server.calls(HealthGrpc.getCheckMethod())).hasSize(1);
    assertThat(
            failure(
                () ->
                    server
                        .verify(HealthGrpc.getCheckMethod())
                        .then(HealthGrpc.getWatchMethod())
                        .inOrder()))
        .contains("Health/Watch (NOT FOUND");
  }
}

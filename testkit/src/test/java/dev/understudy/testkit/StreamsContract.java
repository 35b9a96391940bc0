package dev.understudy.testkit;

import static dev.understudy.testkit.VerifyingContract.failure;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.message.Messages;
import dev.understudy.stubs.verify.Polling;
import dev.understudy.testing.OpenCall;
import io.grpc.Status;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Verdicts on streams, whose requests come at any time and need not all be answered. */
abstract class StreamsContract extends KitContract {
  @Test
  void aStreamThatIsOpenAcrossAResetIsSeenFromThenOn() {
    server.stub("Chat").reply("{}");
    OpenCall chat = client.open("Chat").send("{id: 1}");
    chat.next();
    server.reset();
    assertThat(server.calls()).isEmpty();
    server.verify("Chat").never();

    server.stub("Chat").when("{id: 2}").reply("{}");
    chat.send("{id: 2}").next();
    server.verify("Chat").whenSequence("[{id: 2}]").once();
    assertThat(failure(server.verify("Chat").when("{id: 2}")::never))
        .contains("open since before the reset");
    assertThat(server.calls().get(0).request(Shop.Order.class).id()).isEqualTo(2);

    server.reset();
    assertThat(chat.send("{id: 3}").finish().code()).isEqualTo(Status.Code.UNIMPLEMENTED);
    assertThat(failure(server::verifyNoUnmatchedCalls)).contains("{\"id\":\"3\"}");
  }

  @Test
  void aStreamFromBeforeAResetTakesItsTurnWhenItIsNextHeard() {
    server.stub("Chat").reply("{}");
    OpenCall chat = client.open("Chat").send("{}");
    chat.next();
    server.reset();
    server.stub("Chat").reply("{}");

    client.call("Cancel", "{id: 1}");
    chat.send("{}").next();
    client.call("Cancel", "{id: 2}");

    server.verify("Cancel").then("Chat").then("Cancel").inOrder();
    assertThat(failure(server.verify("Chat").then("Cancel").when("{id: 1}")::inOrder))
        .contains("NOT FOUND after");
  }

  @Test
  void aMatchOfTheLastRequestSoFarComesWithAWarning() {
    server.stub("Import").reply("{}");
    OpenCall upload = client.open("Import").send("{id: 1}");

    assertThat(Warnings.of(() -> server.verify("Import").when("{id: 1}").within(LONG).once()))
        .singleElement()
        .asString()
        .contains("still open");
    upload.finish();
    assertThat(Warnings.of(() -> server.verify("Import").when("{id: 1}").once())).isEmpty();
  }

  @Test
  void zeroesThatABuiltMessageIgnoresInAStreamComeWithAWarning() {
    Messages messages = new Messages(Shop.SCHEMA);
    Descriptor type = Shop.SCHEMA.findMessage("shop.Order");
    DynamicMessage one = messages.from("{id: 1}", type);
    DynamicMessage two = messages.from("{id: 2}", type);
    server.stub("Chat").reply("{}");
    client.call("Chat", "{id: 1, note: 'a'}", "{id: 2, note: 'b'}", "{id: 1}");
    Verifying chat = server.verify("Chat");

    assertThat(Warnings.of(chat.whenAny(two)::once))
        .singleElement()
        .asString()
        .contains("sets note", "$exact");
    assertThat(Warnings.of(chat.whenSequence(List.of(one, "{}", one))::once))
        .singleElement()
        .asString()
        .contains("whenSequence");
    assertThat(Warnings.of(chat.whenAny(one)::once)).isEmpty();
    assertThat(Warnings.of(chat.when(one)::once)).isEmpty();
    chat.whenAny(Map.of("$exact", one)).once();
    chat.whenAny(Map.of("$exact", two)).never();
  }

  @Test
  void theEndOfAStreamFromBeforeAResetCanBeVerified() {
    server.stub("Chat").reply("{}");
    OpenCall chat = client.open("Chat").send("{}");
    chat.next();
    server.reset();
    chat.cancel();

    server.verify("Chat").cancelled().once();
    server.verify("Chat").never();
    assertThat(server.calls()).isEmpty();
  }

  @Test
  void aResetEndsWhatRemovedStubsStillPlay() {
    server.stub("Watch").repeatForever("{}", Duration.ofMillis(5));
    server.stub("Get").fault(Stubbing.Fault.HANG);
    Stubbing slow = server.stub("Chat").stream("{}").pause(Duration.ofHours(1)).stream("{}");
    List<OpenCall> calls =
        Stream.of("Watch", "Get", "Chat")
            .map(method -> client.open(method).send("{}").halfClose())
            .toList();
    calls.get(0).next();
    calls.get(2).next();
    Polling.poll(LONG, () -> catchThrowable(server::verifyNoUnusedStubs) == null, used -> used);
    slow.remove();

    server.reset();
    assertThat(calls)
        .allSatisfy(
            call ->
                assertThat(call.awaitEnd().error()).isEqualTo("UNAVAILABLE: the server was reset"));
    server.verify("Watch").endedWith(Status.Code.UNAVAILABLE).never();
  }

  @Test
  void aMissHoldsAllItsRequests() {
    client.call("Import", "{id: 1}", "{id: 2}");
    client.call("Chat", "{id: 1}", "{id: 2}");

    for (String method : List.of("Import", "Chat")) {
      server
          .verify(method)
          .whenSequence("[{id: 1}, {id: 2}]")
          .endedWith(Status.Code.UNIMPLEMENTED)
          .once();
    }
  }

  @Test
  void theServerIsDownUntilTheLastOutageEnds() {
    Outage stale = server.outage();
    server.reset();
    Outage first = server.outage();
    Outage second = server.outage();
    stale.close();
    first.close();
    assertThat(client.call("Cancel", "{}").code()).isEqualTo(Status.Code.UNAVAILABLE);

    second.close();
    assertThat(client.call("Cancel", "{}").code()).isEqualTo(Status.Code.OK);
  }

  @Test
  void aClientThatWaitsIsStillToldOfAMiss() {
    assertThat(client.open("Chat").awaitEnd().error()).contains("nothing answers shop.Orders/Chat");
  }

  @Test
  void seesRequestsThatCameWhileAStubWasBusy() {
    server.stub("Chat").fault(Stubbing.Fault.HANG);
    OpenCall chat = client.open("Chat").send("{id: 1}").send("{id: 2}").send("{id: 4}");
    server.verify("Chat").when("{id: 4}").within(LONG).once();
    server.verify("Chat").when("{id: 3}").never();

    // More than the server reads ahead, so it cannot know what is behind.
    chat.send("{id: 5, note: '" + "x".repeat(2000) + "'}").send("{id: 3}");
    server.verify("Chat").when("{id: 5}").within(LONG).once();
    assertThat(failure(server.verify("Chat").when("{id: 3}")::never))
        .contains("cannot tell", "may not have read every request of 1 call (#)");
    server.verify("Chat").whenMetadata("x-other", "1").when("{id: 3}").never();
  }

  @Test
  void anUndecodableRequestDoesNotHideTheOthers() {
    server.stub("Chat").reply("{}");
    client.open("Chat").send("{id: 1}").sendBytes(new byte[] {-1}).finish();

    server.verify("Chat").when("{id: 1}").once();
  }

  @Test
  void whenAnySeesWhatWhenDoesNot() {
    server.stub("Import").reply("{count: 0}");
    server.stub("Import").whenAny("{id: 1}").reply("{count: 1}");
    assertThat(client.call("Import", "{id: 1}", "{id: 2}").reply()).isEqualTo("{'count':1}");
    assertThat(client.call("Import", "{id: 3}").reply()).isEqualTo("{}");

    server.verify("Import").whenAny("{id: 1}").once();
    server.verify("Import").whenAny("{id: 4}").never();
    assertThat(Warnings.of(() -> server.verify("Import").when("{id: 1}").never()))
        .singleElement()
        .asString()
        .contains("request 1 of call #", "whenAny");
    assertThat(failure(server.verify("Import").when("{id: 1}")::once)).contains("use whenAny");
    assertThat(Warnings.of(() -> server.verify("Import").when("{id: 4}").never())).isEmpty();
  }

  @Test
  void anOutageEndsCallsAndLosesNothing() {
    server.stub("Get").times(1).reply("{note: once}");
    server.stub("Watch").stream("{}").hold();
    client.call("Cancel", "{}");
    OpenCall held = client.open("Watch").send("{}").halfClose();
    held.next();

    Outage outage = server.outage();
    try (outage) {
      assertThat(held.awaitEnd().code()).isEqualTo(Status.Code.UNAVAILABLE);
      sharedServer().scope().close();
      for (int i = 0; i < 3; i++) {
        assertThat(client.call("Get", "{}").code()).isEqualTo(Status.Code.UNAVAILABLE);
      }
      server.verify("Cancel").once();
    }
    assertThat(client.call("Get", "{}").reply()).contains("once");
    assertThat(client.call("Cancel", "{}").reply()).contains("again");
    server.verify("Get").once();

    Outage unused = server.outage();
    assertThat(client.call("Cancel", "{}").code()).isEqualTo(Status.Code.UNAVAILABLE);
    server.reset();
    assertThat(client.call("Cancel", "{}").reply()).contains("first");
  }
}

package dev.understudy.testkit;

import static dev.understudy.testkit.Shop.nextLine;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import com.google.protobuf.DynamicMessage;
import com.google.rpc.ErrorInfo;
import dev.understudy.message.Messages;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.protobuf.StatusProto;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

abstract class StubbingContract extends KitContract {
  @Test
  void theNewestMatchingStubAnswers() {
    server.stub("Orders/Get").reply("{note: any}");
    server
        .stub("Orders/Get")
        .when("{id: 7}")
        .reply("{state: SHIPPED, note: 'for ${request.customer}'}");

    assertThat(client.call("Get", "{id: 7, customer: 'Ann'}").reply())
        .isEqualTo("{'state':'SHIPPED','note':'for Ann'}");
    assertThat(client.call("Get", "{id: 8}").reply()).isEqualTo("{'note':'any'}");
  }

  @Test
  void thenBeginsTheNextAnswer() {
    server
        .stub("Get")
        .when("{id: 7}")
        .error(Status.UNAVAILABLE)
        .trailer("try", "first")
        .then()
        .fault(Stubbing.Fault.GOAWAY)
        .compress("gzip")
        .reply("{id: '${attempt}'}");

    assertThat(client.call("Get", "{id: 7}").trailer("try")).containsExactly("first");
    Outcome second = client.call("Get", "{id: 7}");
    assertThat(second.reply()).isEqualTo("{'id':'2'}");
    assertThat(second.trailer("try")).isEmpty();
    assertThat(client.call("Get", "{id: 7}").reply()).isEqualTo("{'id':'3'}");
    server.verifyNoUnusedStubs();
  }

  @Test
  void thenNeedsAnAnswerOnBothSides() {
    assertThatThrownBy(() -> server.stub("Get").then())
        .hasMessageContaining("then() follows an answer");
    assertThatThrownBy(() -> server.stub("Get", stub -> stub.reply("{}").then()))
        .hasMessageContaining("then() is followed by no answer");

    assertThatThrownBy(
            () -> server.stub("Get", stub -> stub.times(2).error(Status.UNAVAILABLE).then()))
        .hasMessageContaining("times() limits the whole stub");
    assertThatThrownBy(() -> server.stub("Get", stub -> stub.reply("{}").then().when("{id: 2}")))
        .hasMessageContaining("give it before the first then()");

    server.stub("Get").reply("{}").then();
    assertThatThrownBy(server::verifyNoUnusedStubs)
        .hasMessageContaining("then() is followed by no answer");
  }

  @Test
  void wildcardsPrioritiesAndMoments() {
    server
        .stub("*")
        .priority(1)
        .logNormalDelay(Duration.ofMillis(1), Duration.ofMillis(2))
        .trailer("via", "star")
        .pass();
    server.stub("Orders/*").priority(-1).error(Status.ABORTED);
    server.stub("Import").early().when("{id: 0}").error(Status.INVALID_ARGUMENT);
    server.stub("Chat").priority(1).stream();
    server.stub("Chat").onClose().reply("{id: '${size(requests)}'}");

    Outcome refused = client.open("Import").send("{id: 1}").send("{}").awaitEnd();
    assertThat(refused.code()).isEqualTo(Status.Code.INVALID_ARGUMENT);
    assertThat(refused.trailer("via")).containsExactly("star");
    assertThat(client.call("Import", "{id: 1}").code()).isEqualTo(Status.Code.ABORTED);
    assertThat(client.call("Chat", "{}", "{}").replies()).containsExactly("{'id':'2'}");
  }

  @Test
  void aStubThatANewerOneHidesIsWarnedOf() {
    List<String> warnings =
        Warnings.of(
            () -> {
              server.stub("Get").times(2).error(Status.UNAVAILABLE);
              server.stub("Get").reply("{}");
              server.reset();
            });

    assertThat(warnings)
        .singleElement()
        .asString()
        .matches(
            "StubbingContract.java:\\d+: .* can never answer, as the stub .* at StubbingContract.java:\\d+ takes all its calls.*then\\(\\).*");
  }

  @Test
  void oneThatIsNarrowedLaterOrHasHadItsTurnIsNot() {
    assertThat(
            Warnings.of(
                () -> {
                  server.stub("Get").reply("{note: old}");
                  server.stub("Get").reply("{note: narrow}").when("{id: 1}");
                  server.stub("Cancel").reply("{note: old}");
                  client.call("Cancel", "{}");
                  server.stub("Cancel").reply("{note: new}");
                  server.reset();
                }))
        .isEmpty();
  }

  @Test
  void mapsRecordsAndMessagesStandForText() {
    DynamicMessage three =
        new Messages(Shop.SCHEMA)
            .from("{id: 3, note: '${literal}'}", Shop.SCHEMA.findMessage("shop.Order"));
    server.stub("Get").when(Map.of("id", Map.of("$lt", 2))).reply(Map.of("id", Long.MAX_VALUE));
    server.stub("Get").when(new Shop.GetRequest(2, "Bo")).reply(new Shop.Order(2, "007"));
    server.stub("Get").when("{id: 3}").reply(three);

    assertThat(client.call("Get", "{id: 1}").reply()).isEqualTo("{'id':'9223372036854775807'}");
    assertThat(client.call("Get", "{id: 2, customer: 'Bo'}").reply())
        .isEqualTo("{'id':'2','note':'007'}");
    assertThat(client.call("Get", "{id: 3}").reply()).isEqualTo("{'id':'3','note':'${literal}'}");
  }

  @Test
  void unquotedTextKeepsItsSpelling() {
    server.stub("Get").when("{customer: 007}").reply("{note: 1.10}");

    assertThat(client.call("Get", "{customer: '007'}").reply()).isEqualTo("{'note':'1.10'}");
  }

  @Test
  void matchesMetadataAndExpressions() {
    server
        .stub("Get")
        .whenMetadata("X-Tenant", "a: b")
        .whenMetadata("{authorization: {$regex: '^Bearer '}}")
        .whenMetadata("key-bin", new byte[] {1, 2})
        .whenExpression("request.id > 10")
        .reply("{note: ok}");
    TestClient known = client.withHeader("x-tenant", "a: b").withHeader("key-bin", "AQI=");

    assertThat(known.withHeader("authorization", "Bearer x").call("Get", "{id: 11}").reply())
        .contains("ok");
    assertThat(known.withHeader("authorization", "Bearer x").call("Get", "{id: 10}").error())
        .contains("if: expected request.id > 10");
    assertThat(known.call("Get", "{id: 11}").error()).contains("authorization");
  }

  @Test
  void sendsErrorsWithDetailsHeadersAndTrailers() {
    server
        .stub("Get")
        .error(
            Status.Code.NOT_FOUND,
            "no order ${request.id}",
            ErrorInfo.newBuilder().setReason("GONE").build())
        .header("x-a", "1")
        .header("x-a", "2")
        .trailer("x-b-bin", new byte[] {1, 2});
    server.stub("Get").when("{id: 1}").error(Status.ABORTED.withDescription("${as it is}"));

    Outcome outcome = client.call("Get", "{id: 7}");
    assertThat(outcome.error()).isEqualTo("NOT_FOUND: no order 7");
    assertThat(outcome.details()).singleElement().asString().contains("ErrorInfo", "GONE");
    assertThat(outcome.header("x-a")).containsExactly("1", "2");
    assertThat(outcome.trailer("x-b-bin")).containsExactly("AQI=");
    assertThat(client.call("Get", "{id: 1}").error()).isEqualTo("ABORTED: ${as it is}");
  }

  @Test
  void timesAndChanceLetOlderStubsAnswer() {
    server.stub("Get").reply("{note: ok}");
    server.stub("Get").error(Status.UNAVAILABLE).times(2);
    server.stub("Get").chance(0).error(Status.INTERNAL);

    assertThat(Stream.generate(() -> client.call("Get", "{}").code()).limit(3))
        .containsExactly(Status.Code.UNAVAILABLE, Status.Code.UNAVAILABLE, Status.Code.OK);
  }

  @Test
  void followsScenarios() {
    server.stub("Get").scenario("order", "start", null).reply("{note: open}");
    server.stub("Get").scenario("order", "gone", null).error(Status.NOT_FOUND);
    server.stub("Cancel").scenario("order", null, "gone").reply("{}");

    assertThat(client.call("Get", "{}").reply()).contains("open");
    client.call("Cancel", "{}");
    assertThat(client.call("Get", "{}").code()).isEqualTo(Status.Code.NOT_FOUND);
  }

  @Test
  void delaysPastADeadline() {
    server.stub("Get").delay(Duration.ofHours(1)).reply("{}");
    server.stub("Cancel").delay(Duration.ofHours(1), Duration.ofHours(2)).reply("{}");

    for (String method : List.of("Get", "Cancel")) {
      assertThat(
              client
                  .withOptions(options -> options.withDeadlineAfter(50, TimeUnit.MILLISECONDS))
                  .call(method, "{}")
                  .code())
          .isEqualTo(Status.Code.DEADLINE_EXCEEDED);
    }
  }

  @Test
  void playsAStreamThenAnError() {
    server.stub("Watch").stream("{id: 1}", Map.of("id", 2))
        .pause(Duration.ofMillis(1))
        .repeat("{note: '${index}'}", 2, Duration.ZERO)
        .error(Status.ABORTED);

    Outcome outcome = client.call("Watch", "{}");
    assertThat(outcome.replies())
        .containsExactly("{'id':'1'}", "{'id':'2'}", "{'note':'2'}", "{'note':'3'}");
    assertThat(outcome.code()).isEqualTo(Status.Code.ABORTED);
  }

  @Test
  void streamsNothingOrForEver() {
    server.stub("Watch").stream();
    server.stub("Watch").when("{id: 1}").repeatForever("{id: 1}", Duration.ofMillis(1));

    assertThat(client.call("Watch", "{}").code()).isEqualTo(Status.Code.OK);
    OpenCall endless = client.open("Watch").send("{id: 1}").halfClose();
    assertThat(Stream.generate(endless::next).limit(20)).containsOnly("{'id':'1'}");
  }

  @Test
  void matchesRequestStreams() {
    server.stub("Import").whenSequence(List.of("{id: 1}", Map.of("id", 2))).reply("{count: 2}");
    server.stub("Chat").onOpen().reply("{note: hello}");
    server.stub("Chat").with("{reply: {id: '${request.id}'}}");

    assertThat(client.call("Import", "{id: 1}", "{id: 2}").reply()).isEqualTo("{'count':2}");
    assertThat(client.call("Import", "{id: 2}", "{id: 1}").code())
        .isEqualTo(Status.Code.UNIMPLEMENTED);
    assertThat(client.call("Chat", "{id: 5}").replies())
        .containsExactly("{'note':'hello'}", "{'id':'5'}");
  }

  @ParameterizedTest
  @EnumSource(names = {"RESET", "DISCONNECT"})
  void breaksCalls(Stubbing.Fault fault) {
    server.stub("Get").fault(fault);

    assertThat(client.call("Get", "{}").code())
        .isIn(Status.Code.CANCELLED, Status.Code.UNAVAILABLE);
  }

  @Test
  void aTestPushesIntoHeldStreams() {
    server.stub("Watch").stream("{note: first}").hold();
    OpenCall one = client.open("Watch").send("{}").halfClose();
    OpenStream first = server.takeStream("Watch");
    OpenCall two = client.open("Watch").send("{}").halfClose();
    OpenStream second = server.takeStream("Watch");

    first.push("{note: '${text}'}").close();
    second.push(Map.of("id", 2)).close(Status.DATA_LOSS);

    assertThat(one.awaitEnd().replies()).containsExactly("{'note':'first'}", "{'note':'${text}'}");
    assertThat(two.awaitEnd().code()).isEqualTo(Status.Code.DATA_LOSS);
    assertThat(first.isOpen()).isFalse();
    assertThatThrownBy(() -> first.push("{}"))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("has ended");
    assertThatThrownBy(() -> server.takeStream("Watch", Duration.ZERO))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("no stub holds a new stream of shop.Orders/Watch");
  }

  @Test
  void aMistakeFailsAtTheLineThatMadeIt() {
    Stubbing stub = server.stub("Get");

    String line = nextLine();
    assertThatThrownBy(() -> stub.when("{idd: 7}"))
        .hasMessageStartingWith(line + ": ")
        .hasMessageContainingAll("idd", "id");
    line = nextLine();
    assertThatThrownBy(() -> stub.reply("{state: LOST}")).hasMessageStartingWith(line + ": ");
    line = nextLine();
    assertThatThrownBy(() -> stub.reply("{state: ")).hasMessageStartingWith(line + ": ");
    line = nextLine();
    assertThatThrownBy(() -> stub.stream("{}")).hasMessageStartingWith(line + ": Get returns one");
    line = nextLine();
    assertThatThrownBy(() -> server.stub("Orders/Gte"))
        .hasMessageStartingWith(line + ": ")
        .hasMessageContaining("Orders/Get");
  }

  @Test
  void aRefusedChangeLeavesTheStubAsItWas() {
    Stubbing stub = server.stub("Get").id("mine").reply("{note: kept}");

    assertThatThrownBy(() -> stub.times(-1)).isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> stub.reply("{}")).hasMessageContaining("\"reply\" was already given");
    assertThat(client.call("Get", "{}").reply()).contains("kept");

    stub.header("x-later", "yes");
    assertThat(client.call("Get", "{}").header("x-later")).containsExactly("yes");
    stub.remove();
    assertThat(client.call("Get", "{}").code()).isEqualTo(Status.Code.UNIMPLEMENTED);
  }

  @Test
  void aStubIsInForceOnlyOnceItIsWhole() {
    server.stub("Get").when("{id: 1}");
    server.stub(
        "Get",
        stub -> {
          stub.reply("{note: whole}");
          assertThat(client.call("Get", "{id: 1}").code()).isEqualTo(Status.Code.UNIMPLEMENTED);
        });

    assertThat(client.call("Get", "{id: 1}").reply()).contains("whole");
  }

  @Test
  void addsTheTextOfAFileWholeOrNotAtAll() {
    assertThatThrownBy(() -> server.addStubs("Get: {reply: {}}\nCancel: {reply: {nope: 1}}"))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("nope");
    assertThat(client.call("Get", "{}").code()).isEqualTo(Status.Code.UNIMPLEMENTED);

    server.addStubs("Get: [{times: 1, reply: {id: 1}}, {reply: {id: 2}}]");
    assertThat(client.call("Get", "{}").reply()).isEqualTo("{'id':'1'}");
    assertThat(client.call("Get", "{}").reply()).isEqualTo("{'id':'2'}");
  }

  @Test
  void resetKeepsOnlyTheStubsFromFilesAndOtherScopes() {
    try (Understudy other = server.scope()) {
      other.stub("Get").reply("{note: other}");
      server.stub("Get").reply("{}");
      server.stub("Watch").hold();
      OpenCall held = client.open("Watch").send("{}").halfClose();
      server.takeStream("Watch");
      assertThat(client.call("Cancel", "{}").reply()).contains("first");
      assertThat(client.call("Cancel", "{}").reply()).contains("again");

      server.reset();

      assertThat(server.calls()).isEmpty();
      assertThat(held.awaitEnd().code()).isEqualTo(Status.Code.UNAVAILABLE);
      assertThat(client.call("Get", "{}").code()).isEqualTo(Status.Code.UNIMPLEMENTED);
      assertThat(client.call("Cancel", "{}").reply()).contains("first");
      assertThat(Shop.client(other).call("Get", "{}").reply()).contains("other");
    }
  }

  @Test
  void takesAnErrorWhole() {
    com.google.rpc.Status whole =
        com.google.rpc.Status.newBuilder()
            .setCode(5)
            .setMessage("no ${id}")
            .addDetails(
                Any.newBuilder()
                    .setTypeUrl("example.test/not.InTheSchema")
                    .setValue(ByteString.copyFromUtf8("x")))
            .build();
    Metadata trailers = new Metadata();
    trailers.put(Metadata.Key.of("x-why", Metadata.ASCII_STRING_MARSHALLER), "${text}");
    server.stub("Get").error(whole);
    server.stub("Cancel").error(StatusProto.toStatusRuntimeException(whole, trailers));

    for (String method : List.of("Get", "Cancel")) {
      Outcome outcome = client.call(method, "{}");
      assertThat(outcome.error()).isEqualTo("NOT_FOUND: no ${id}");
      assertThat(StatusProto.fromStatusAndTrailers(outcome.status(), outcome.trailers()))
          .isEqualTo(whole);
    }
    assertThat(client.call("Cancel", "{}").trailer("x-why")).containsExactly("${text}");
  }
}

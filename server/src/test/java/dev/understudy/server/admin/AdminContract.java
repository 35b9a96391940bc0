package dev.understudy.server.admin;

import static dev.understudy.server.admin.Admin.parse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import io.grpc.CallOptions;
import io.grpc.Status;
import java.io.BufferedReader;
import java.io.IOException;
import java.time.Duration;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * What the admin API does, whatever keeps its data. Changes go to one server and calls to another,
 * which may be the same. Each test has a scope of its own.
 */
public abstract class AdminContract {
  protected final String scope = "scope " + UUID.randomUUID();
  protected Admin admin;
  protected TestClient client;

  /** The HTTP port of a server of {@link Shop}. */
  protected abstract int adminPort();

  /** A client of the same server, or of another replica. */
  protected abstract TestClient sharedClient();

  @BeforeEach
  final void openScope() {
    admin = new Admin(adminPort(), scope);
    client = sharedClient().withHeader("x-understudy-scope", scope);
  }

  @Test
  void addsListsAndRemovesStubs() {
    JsonNode ids =
        admin
            .send(
                "POST /stubs", "Get:\n- {id: a/b, when: {id: 1}, reply: {note: 007}}\n- reply: {}")
            .json()
            .get("ids");

    assertThat(client.call("Get", "{id: 1}").reply()).isEqualTo("{'note':'007'}");
    assertThat(admin.get("/stubs").get("stubs").findValuesAsText("id"))
        .containsSubsequence("a/b", ids.get(1).asText(), "filed");
    assertThat(admin.get("/stubs?method=Get").get("total").asInt()).isEqualTo(2);
    assertThat(admin.get("/stubs/a%2Fb").get("yaml").asText())
        .startsWith("shop.Orders/Get:\n")
        .contains("note: 007");
    assertThat(new Admin(adminPort(), "").get("/stubs?allScopes=true").findValuesAsText("scope"))
        .contains(scope);
    assertThat(sharedClient().call("Get", "{id: 1}").code()).isEqualTo(Status.Code.UNIMPLEMENTED);

    admin.send("DELETE /stubs/a/b").assertDone();
    assertThat(client.call("Get", "{id: 1}").reply()).isEqualTo("{}");
    assertThat(admin.send("DELETE /stubs/a/b").error()).startsWith("404");
    assertThat(admin.send("DELETE /stubs/filed").error()).startsWith("409 this stub is from");
    admin.send("DELETE /stubs").assertDone();
    assertThat(client.call("Get", "{}").code()).isEqualTo(Status.Code.UNIMPLEMENTED);
    assertThat(client.call("Cancel", "{}").reply()).contains("filed");
  }

  @Test
  void aBadBatchAddsNothingAndSaysWhereAndWhy() {
    Admin.Answer answer =
        admin.send("POST /stubs?source=mine.yaml", "Get: {reply: {}}\nCancel:\n  reply: {noet: x}");

    assertThat(answer.error()).startsWith("400 mine.yaml:3:11: ").contains("noet", "note");
    assertThat(parse(answer.body()).at("/problems/0/line").asInt()).isEqualTo(3);
    assertThat(client.call("Get", "{}").code()).isEqualTo(Status.Code.UNIMPLEMENTED);
    assertThat(admin.send("POST /stubs", "{\"Get\": ").error()).startsWith("400 body:1");
    assertThat(admin.send("POST /stubs", "").error()).startsWith("400 the body is empty");
    assertThat(admin.send("POST /stubs", "Get: {id: filed, reply: {}}").error())
        .contains("is also used at");
  }

  @Test
  void aReplacedStubKeepsItsIdAndItsPlace() {
    String older = admin.stub("Get: {reply: {note: old}}");
    admin.stub("Get: {when: {id: 1}, reply: {note: newer}}");

    assertThat(admin.send("PUT /stubs/" + older, "Get: {reply: {nope: 1}}").status())
        .isEqualTo(400);
    assertThat(admin.send("PUT /stubs/" + older, "Get: [{reply: {}}, {reply: {}}]").error())
        .contains("2 stubs");
    assertThat(client.call("Get", "{}").reply()).contains("old");
    assertThat(
            admin
                .send("PUT /stubs/" + older, "Get: {reply: {note: edited}}")
                .json()
                .at("/ids/0")
                .asText())
        .isEqualTo(older);
    assertThat(client.call("Get", "{}").reply()).contains("edited");
    assertThat(client.call("Get", "{id: 1}").reply()).contains("newer");
    assertThat(admin.send("PUT /stubs/none", "Get: {reply: {}}").status()).isEqualTo(404);
  }

  @Test
  void showsCallsWithAllThatIsKnownOfThem() {
    admin.stub(
        """
        Get:
          id: seven
          when: {id: 7}
          headers: {x-h: 1}
          error: {code: NOT_FOUND, message: gone, details: [{"@type": google.rpc.ErrorInfo, reason: R}]}
        """);
    client.withHeader("x-a", "b").call("Get", "{id: 7}");
    client.call("Get", "{id: 8}");
    client.call("Cancel", "{}");
    client.open("Get").sendBytes(new byte[] {-1}).finish();

    JsonNode all = admin.get("/calls");
    JsonNode first = all.at("/calls/0");
    assertThat(all.get("calls")).hasSize(4);
    assertThat(all.get("dropped").asInt()).isZero();
    assertThat(first.get("method").asText()).isEqualTo("shop.Orders/Get");
    assertThat(first.get("status").asText() + " " + first.get("message").asText())
        .isEqualTo("NOT_FOUND gone");
    assertThat(first.get("requests")).isEqualTo(parse("[{\"id\":\"7\"}]"));
    assertThat(first.get("requestTimesMs")).hasSize(1);
    assertThat(first.at("/metadata/x-a/0").asText()).isEqualTo("b");
    assertThat(first.at("/headers/x-h/0").asText()).isEqualTo("1");
    assertThat(first.at("/details/0/reason").asText()).isEqualTo("R");
    assertThat(first.at("/answeredBy/0/name").asText()).isEqualTo("seven");
    assertThat(first.get("peer").asText()).startsWith("127.0.0.1:");
    assertThat(all.at("/calls/2/responses/0/note").asText()).isEqualTo("filed");
    assertThat(all.at("/calls/3/requests/0/@wire").asText()).isEqualTo("/w==");
    assertThat(admin.get("/calls/" + first.get("id"))).isEqualTo(first);

    JsonNode missed = admin.get("/calls?unmatched=true&method=Orders/Get").get("calls");
    assertThat(missed).hasSize(1);
    assertThat(missed.at("/0/miss/differences/0"))
        .isEqualTo(parse("{\"subject\":\"id\",\"expected\":\"7\",\"actual\":\"8\"}"));
    JsonNode newest = admin.get("/calls?limit=2&messages=none");
    assertThat(newest.get("total").asInt()).isEqualTo(4);
    assertThat(newest.at("/calls/0/method").asText()).isEqualTo("shop.Orders/Cancel");
    assertThat(newest.at("/calls/0").has("requests")).isFalse();

    admin.send("DELETE /calls").assertDone();
    assertThat(admin.get("/calls").get("calls")).isEmpty();
  }

  @Test
  void verifies() {
    admin.stub("Get: {when: {id: 7}, reply: {}}");
    assertThat(verdict("noUnusedStubs: true")).contains("found 1 unused");
    client.call("Get", "{id: 7}");

    assertThat(verdict("{method: Get, when: {id: 7}, times: 1}")).isEmpty();
    assertThat(verdict("{method: Get, when: {id: 8}}")).contains("id: expected 8, got 7");
    assertThat(verdict("noUnusedStubs: true")).isEmpty();
    assertThat(admin.send("POST /verify", "{method: Get, tims: 1}").error())
        .startsWith("400 body:1:15");
  }

  @Test
  void streamsEvents() throws IOException {
    admin.stub("Watch: {hold: true}");
    try (BufferedReader events = admin.events("")) {
      sharedClient().call("Cancel", "{id: 1}");
      client.call("Cancel", "{id: 2}");
      assertThat(Admin.next(events, "call").at("/requests/0/id").asText()).isEqualTo("2");

      OpenCall held = client.open("Watch").send("{}").halfClose();
      JsonNode open;
      do {
        open = Admin.next(events, "open");
      } while (!open.get("method").asText().endsWith("Watch"));
      assertThat(open.get("status").isNull()).isTrue();
      held.cancel();
      assertThat(Admin.next(events, "call").get("id")).isEqualTo(open.get("id"));
    }
  }

  @Test
  void pushesIntoAHeldStreamAndClosesIt() {
    admin.stub("Watch: {stream: [{reply: {id: 1}}], hold: true}");
    OpenCall call = client.open("Watch").send("{}").halfClose();
    call.next();
    String stream = "/streams/" + awaitStream();

    admin.send("POST " + stream, "{note: '${text}'}").assertDone();
    assertThat(call.next()).isEqualTo("{'note':'${text}'}");
    assertThat(admin.send("POST " + stream, "{nope: 1}").status()).isEqualTo(400);
    assertThat(admin.send("DELETE " + stream + "?code=NOPE").status()).isEqualTo(400);
    admin.send("DELETE " + stream + "?code=ABORTED&message=no+more").assertDone();
    assertThat(call.awaitEnd().error()).isEqualTo("ABORTED: no more");
    assertThat(admin.send("POST " + stream, "{}").status()).isEqualTo(404);
  }

  @Test
  void readsAndMovesScenarios() {
    admin.stub(
        """
        Get:
          - {scenario: {name: order, from: start, to: paid}, reply: {note: first}}
          - {scenario: {name: order, from: sent}, reply: {note: sent}}
        """);
    client.call("Get", "{}");
    assertThat(admin.get("/scenarios").get("scenarios"))
        .isEqualTo(
            parse(
                "[{\"name\":\"order\",\"state\":\"paid\",\"states\":[\"start\",\"paid\",\"sent\"]}]"));

    admin.send("PUT /scenarios/order", "{state: sent}").assertDone();
    assertThat(client.call("Get", "{}").reply()).contains("sent");
    admin.send("PUT /scenarios/order", "{state: start}").assertDone();
    assertThat(client.call("Get", "{}").reply()).contains("first");
    assertThat(admin.send("PUT /scenarios/order", "{stat: x}").status()).isEqualTo(400);
  }

  @Test
  void keepsStateAndRecordsInTheOrderFirstSet() {
    admin.send("PUT /state/z", "1").assertDone();
    admin.send("PUT /state/a/b", "{list: [x]}").assertDone();
    admin.send("PUT /state/z", "2").assertDone();
    assertThat(admin.get("/state").get("entries"))
        .isEqualTo(
            parse("[{\"key\":\"z\",\"value\":2},{\"key\":\"a/b\",\"value\":{\"list\":[\"x\"]}}]"));
    admin.send("DELETE /state/z").assertDone();
    assertThat(admin.send("GET /state/z").status()).isEqualTo(404);

    admin.send("PUT /resources/shop.Order/7", "{id: 7, note: 007}").assertDone();
    assertThat(admin.get("/resources/shop.Order/7"))
        .isEqualTo(parse("{\"id\":\"7\",\"note\":\"007\"}"));
    assertThat(admin.send("PUT /resources/shop.Order/8", "{nope: 1}").status()).isEqualTo(400);
    assertThat(admin.send("GET /resources/shop.Ordr").error())
        .startsWith("404")
        .contains("shop.Order");
    admin.send("DELETE /resources/shop.Order/7").assertDone();
    assertThat(admin.get("/resources/shop.Order").get("entries")).isEmpty();
  }

  @Test
  void resetsOneScopeOrAll() {
    Admin other = new Admin(adminPort(), scope + " 2");
    other.stub("Get: {reply: {}}");
    other.send("PUT /state/k", "1").assertDone();
    admin.stub("{Get: {times: 1, reply: {}}, Watch: {hold: true}}");
    client.call("Get", "{}");
    OpenCall held = client.open("Watch").send("{}").halfClose();
    awaitStream();

    admin.send("POST /reset?keepStubs=true").assertDone();
    assertThat(held.awaitEnd().error()).isEqualTo("UNAVAILABLE: the server was reset");
    assertThat(admin.get("/calls").get("calls")).isEmpty();
    assertThat(client.call("Get", "{}").code()).isEqualTo(Status.Code.OK);
    admin.send("POST /reset").assertDone();
    assertThat(client.call("Get", "{}").code()).isEqualTo(Status.Code.UNIMPLEMENTED);
    assertThat(other.get("/stubs?method=Get").get("stubs")).hasSize(1);
    assertThat(other.get("/state").get("entries")).hasSize(1);

    admin.send("POST /reset?allScopes=true").assertDone();
    assertThat(other.get("/stubs?method=Get").get("stubs")).isEmpty();
    assertThat(other.get("/state").get("entries")).isEmpty();
    assertThat(admin.get("/calls?allScopes=true").get("calls")).isEmpty();
  }

  @Test
  void addsAndRemovesSchemas() {
    String text =
        "syntax = 'proto3'; package pay; import 'shop.proto'; service Pay { rpc Charge(shop.GetRequest) returns (shop.Order); }";
    assertThat(admin.send("PUT /schemas/pay/pay.proto", text).json().at("/services/0").asText())
        .isEqualTo("pay.Pay");
    try {
      admin.stub("Charge: {reply: {note: paid}}");
      assertThat(charge().reply()).contains("paid");
      assertThat(admin.get("/schemas").at("/files/pay~1pay.proto").asText()).isEqualTo(text);

      String batch =
          "{files: {a.proto: 'syntax = \"proto3\";', b.proto: 'syntax = \"proto3\"; message B { Nope n = 1; }'}}";
      assertThat(admin.send("POST /schemas", batch).error())
          .startsWith("400 b.proto:1:")
          .contains("Nope");
      assertThat(admin.get("/schemas").get("files")).hasSize(1);
      assertThat(charge().reply()).contains("paid");
    } finally {
      admin.send("DELETE /schemas/pay/pay.proto").assertDone();
    }
    assertThat(charge().code()).isEqualTo(Status.Code.UNIMPLEMENTED);
    assertThat(admin.send("DELETE /schemas/pay/pay.proto").status()).isEqualTo(404);
  }

  @Test
  void refusesASchemaThatAnAddedStubWouldNotFit() {
    String text =
        "syntax = 'proto3'; package tip; message M { string text = 1; } service Tip { rpc Give(M) returns (M); }";
    admin.send("PUT /schemas/tip.proto", text).json();
    try {
      admin.stub("Give: {id: kept, reply: {text: hi}}");

      assertThat(admin.send("PUT /schemas/tip.proto", text.replace("text", "body")).error())
          .startsWith("400 body:1:")
          .contains("the added stub \"kept\" would no longer fit");
      assertThat(admin.get("/schemas").at("/files/tip.proto").asText()).isEqualTo(text);
      assertThat(admin.get("/stubs/kept").has("setAside")).isFalse();

      // Without its method, its calls fail anyway.
      assertThat(
              admin
                  .send("PUT /schemas/tip.proto", text.replace("Give", "Take"))
                  .json()
                  .get("setAside")
                  .toString())
          .contains("kept");
      assertThat(admin.get("/stubs/kept").get("setAside").asText()).contains("tip.Tip/Give");
    } finally {
      admin.send("POST /reset").assertDone();
      admin.send("DELETE /schemas/tip.proto").assertDone();
    }
  }

  @Test
  void anOutageHoldsEverywhereUntilItsOwnScopeIsReset() {
    admin.send("PUT /outage").assertDone();
    try {
      new Admin(adminPort(), scope + " 2").send("POST /reset").assertDone();
      assertThat(client.call("Cancel", "{}").code()).isEqualTo(Status.Code.UNAVAILABLE);
      assertThat(admin.get("/health").get("outage").asBoolean()).isTrue();

      admin.send("POST /reset").assertDone();
      assertThat(client.withOptions(CallOptions::withWaitForReady).call("Cancel", "{}").reply())
          .contains("filed");
    } finally {
      admin.send("DELETE /outage").assertDone();
    }
  }

  private Outcome charge() {
    return client.open("pay.Pay/Charge", Shop.get()).send("{}").finish();
  }

  private long awaitStream() {
    return await()
        .pollDelay(Duration.ZERO)
        .atMost(Duration.ofSeconds(30))
        .until(() -> admin.get("/streams").at("/streams/0/id").asLong(), id -> id > 0);
  }

  private String verdict(String claim) {
    JsonNode verdict = admin.send("POST /verify", claim).json();
    assertThat(verdict.get("passed").asBoolean())
        .isEqualTo(verdict.get("message").asText().isEmpty());
    return verdict.get("message").asText();
  }

  @Test
  void sequencesWildcardsAndPrioritiesAreAddedAndListed() {
    admin.stub("'*': {id: star, priority: 1, sequence: [{error: ABORTED}, {pass: true}]}");
    admin.stub(
        "Get: {id: own, scenario: {name: 'order-${request.id}', from: start, to: seen}, reply: {id: '${attempt}'}}");

    assertThat(client.call("Cancel", "{}").code()).isEqualTo(Status.Code.ABORTED);
    assertThat(Stream.of("{id: 5}", "{id: 6}").map(request -> client.call("Get", request).reply()))
        .containsExactly("{'id':'1'}", "{'id':'2'}");
    assertThat(admin.get("/stubs?method=Get").get("stubs"))
        .extracting(stub -> stub.get("id").asText())
        .startsWith("star", "own");
    admin.send("PUT /stubs/star", admin.get("/stubs/star").get("yaml").asText()).json();
    assertThat(client.call("Get", "{}").code()).isEqualTo(Status.Code.ABORTED);
  }

  @Test
  void aStubThatCanNeverAnswerIsWarnedOf() {
    assertThat(
            admin
                .send("POST /stubs", "Get: {id: first, times: 2, error: UNAVAILABLE}")
                .json()
                .has("warnings"))
        .isFalse();

    JsonNode warnings = admin.send("POST /stubs", "Get: {id: second}").json().get("warnings");

    assertThat(warnings)
        .singleElement()
        .extracting(JsonNode::asText)
        .asString()
        .contains("\"first\"", "can never answer", "\"second\"");
    assertThat(admin.get("/stubs").get("warnings")).isEqualTo(warnings);
    assertThat(admin.send("POST /stubs", "Cancel: {whenMetadata: {a: '${request.id}'}}").body())
        .contains("reads no templates");
  }
}

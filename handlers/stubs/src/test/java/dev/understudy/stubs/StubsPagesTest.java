package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Outcome;
import dev.understudy.testing.Page;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Runs the examples in the manual's pages on stubs. */
class StubsPagesTest {
  private static final Page STUBS = Page.read("docs/stubs.md");
  private static final Page MATCHING = Page.read("docs/matching.md");

  @AutoClose static Stage stage = new Stage(STUBS.block("proto", "service Orders"));

  @Test
  void firstExample() {
    String example = STUBS.block("yaml", "NO_ORDER");
    TestClient client = stage.serve(example);

    assertThat(client.call("Get", "{id: 7, customer: {name: Ann}}").reply())
        .isEqualTo("{'id':'7','state':'SHIPPED','note':'for Ann'}");
    assertThat(client.call("Get", "{id: 8}").error()).isEqualTo("NOT_FOUND: no order 8");
    assertThat("orders.yaml:" + stage.problems(example.replace("state:", "stat:")).get(0))
        .isEqualTo(STUBS.block("", "no field").strip());
  }

  @Test
  void streams() {
    Outcome watched = stage.serve(STUBS.block("yaml", "Orders/Watch")).call("Orders/Watch", "{}");
    assertThat(watched.replies()).hasSize(3).endsWith("{'state':'MOVING','note':'step 2'}");
    assertThat(watched.error()).isEqualTo("ABORTED: lost in transit");

    TestClient client = stage.serve(STUBS.block("yaml", "whenSequence"));
    assertThat(client.call("Import", "{id: 1}", "{id: 1}").code())
        .isEqualTo(Status.Code.ALREADY_EXISTS);
    assertThat(client.call("Import", "{id: 1}", "{id: 2}").reply()).isEqualTo("{'count':2}");

    assertThat(
            stage.serve(STUBS.block("yaml", "Orders/Sync")).call("Sync", "{}", "{id: 4}").replies())
        .containsExactly(
            "{'note':'welcome'}",
            "{'id':'4','state':'PACKED'}",
            "{'id':'4','state':'SHIPPED'}",
            "{'note':'bye after 2'}");
  }

  @Test
  void countsAndScenarios() {
    TestClient client = stage.serve(STUBS.block("yaml", "times"));
    assertThat(Stream.generate(() -> client.call("Get", "{}").code().name()).limit(3))
        .containsExactly("UNAVAILABLE", "UNAVAILABLE", "OK");

    stage.serve(STUBS.block("yaml", "scenario"));
    assertThat(client.call("Get", "{}").code()).isEqualTo(Status.Code.NOT_FOUND);
    client.call("Import");
    assertThat(client.call("Get", "{}").reply()).isEqualTo("{'state':'PACKED'}");
  }

  @Test
  void wildcardsAndOrder() {
    TestClient client = stage.serve(STUBS.block("yaml", "x-region"));

    assertThat(client.call("Get", "{}").code()).isEqualTo(Status.Code.UNAUTHENTICATED);
    Outcome let = client.withHeader("authorization", "a").call("Get", "{}");
    assertThat(let.reply()).isEqualTo("{'note':'let in'}");
    assertThat(let.trailer("x-region")).containsExactly("eu");
    assertThat(
            "WARNING: "
                + stage
                    .warnings("Get:\n  - {}\n  - when: {id: 1}")
                    .get(0)
                    .replace("stubs.yaml", "orders.yaml"))
        .isEqualTo(STUBS.block("", "WARNING").strip());
  }

  @Test
  void aSequence() {
    TestClient client = stage.serve(STUBS.block("yaml", "sequence:"));

    assertThat(client.call("Get", "{}").reply()).isEqualTo("{'state':'PACKED'}");
    assertThat(client.call("Get", "{}").code()).isEqualTo(Status.Code.UNAVAILABLE);
    assertThat(client.call("Get", "{}").reply()).isEqualTo("{'state':'SHIPPED','note':'call 3'}");
  }

  @Test
  void functions() {
    Outcome summary =
        stage
            .serve(Page.read("docs/templates.md").block("yaml", "x-batch"))
            .call("Import", "{items: [{count: 1}, {count: 2}]}", "{}", "{items: [{count: 4}]}");

    assertThat(summary.reply()).isEqualTo("{'count':7}");
    assertThat(summary.trailer("x-batch")).containsExactly("B-0001");
    assertThat(summary.trailer("x-day"))
        .singleElement()
        .asString()
        .matches("2\\d{3}-\\d\\d-\\d\\d");
  }

  @Test
  void matching() {
    TestClient client =
        stage.serve(MATCHING.block("yaml", "")).withHeader("authorization", "Bearer x");

    assertThat(client.call("Get", "{id: 7, customer: {tier: GOLD}}").reply()).contains("gold");
    assertThat(client.call("Get", "{id: 100, skus: [jam, tea]}").reply()).contains("tea");
    assertThat(client.call("Get", "{id: 1001}").reply()).contains("large and empty");
    assertThat(
            client
                .call("Get", "{id: 7, customer: {}}")
                .status()
                .getDescription()
                .replace("stubs.yaml", "orders.yaml"))
        .isEqualTo(MATCHING.block("", "nearest").strip());
  }

  @Test
  void templates() {
    TestClient client = stage.serve(Page.read("docs/templates.md").block("yaml", "Orders/Get"));

    Outcome order = client.call("Get", "{id: 1, customer: {tier: GOLD}, skus: [tea]}");
    assertThat(order.reply())
        .isEqualTo(
            "{'id':'2','note':'GOLD order of 1, in ${currency}','items':[{'sku':'tea','count':1}]}");
    assertThat(order.trailer("x-trace")).containsExactly("none");
    assertThat(client.call("Orders/Watch", "{id: 2}").replies())
        .containsExactly("{}", "{'id':'1','items':[{'count':1}]}");
  }

  @Test
  void healthCanBeOverridden() {
    TestClient client = stage.serve(Page.read("docs/calls.md").block("yaml", "Health"));

    assertThat(client.call("Health/Check", "{service: 'shop.Orders'}").reply())
        .isEqualTo("{'status':'NOT_SERVING'}");
    assertThat(client.call("Health/Check", "{}").reply()).isEqualTo("{'status':'SERVING'}");
  }
}

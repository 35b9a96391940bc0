package dev.understudy.testkit;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.understudy.client.Result;
import io.grpc.Status;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** The cases that the Node and Python kits run too. */
class SharedCasesTest {
  record Order(String note) {}

  private Outage outage;
  private CompletableFuture<?> soon = CompletableFuture.allOf();

  @TestFactory
  Stream<DynamicTest> cases() throws IOException {
    UnderstudyBuilder builder =
        Understudy.builder()
            .protos(KitProject.KITS.resolve("cases/shop.proto").toString())
            .topics("placed: shop.Order");
    return new ObjectMapper()
        .readTree(KitProject.KITS.resolve("cases/cases.json").toFile()).properties().stream()
            .map(each -> dynamicTest(each.getKey(), () -> run(builder, each.getValue())));
  }

  private void run(UnderstudyBuilder builder, JsonNode steps) {
    try (Understudy server = builder.start()) {
      Map<String, Understudy> scopes =
          Map.of("own", server.scope(), "other", server.scope(), "shared", server);
      for (JsonNode step : steps) {
        Understudy kit = scopes.get(step.path("in").asText("own"));
        if (step.has("fails") || step.has("refused")) {
          assertThatThrownBy(() -> take(kit, step))
              .isInstanceOf(
                  step.has("fails") ? AssertionError.class : IllegalArgumentException.class)
              .hasMessageContaining(step.path(step.has("fails") ? "fails" : "refused").asText());
        } else {
          assertThat(take(kit, step)).isEqualTo(step.path("gets").asText());
        }
      }
      soon.join();
    }
  }

  private String take(Understudy kit, JsonNode step) {
    String method = step.path("method").asText();
    JsonNode with = step.path("with");
    Duration within = Duration.ofMillis(step.path("withinMs").asLong());
    switch (step.get("do").asText()) {
      case "stub" -> kit.addStubs("{" + step.get("method") + ": " + with + "}");
      case "call" -> {
        return describe(kit.client().call(method, with).join());
      }
      case "callSoon" ->
          soon =
              CompletableFuture.runAsync(
                  () -> kit.client().call(method, "{}").join(),
                  CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS));
      case "verify" ->
          count(
              (with.has("when") ? kit.verify(method).when(with.get("when")) : kit.verify(method))
                  .within(within),
              with);
      case "inOrder" -> kit.verify(with.get(0).asText()).then(with.get(1).asText()).inOrder();
      case "noUnmatchedCalls" -> kit.verifyNoUnmatchedCalls();
      case "noUnusedStubs" -> kit.verifyNoUnusedStubs();
      case "calls" -> {
        return kit.calls(method).stream()
            .map(call -> call.request(Order.class).note())
            .collect(joining(","));
      }
      case "reset" -> kit.reset();
      case "outage" -> outage = kit.outage();
      case "endOutage" -> outage.close();
      case "publish" -> kit.publish(step.get("topic").asText(), with);
      case "takeStream" -> kit.takeStream(method, within);
      case "pushAndAbort" -> {
        CompletableFuture<Result> got = kit.client().call(method, "{}");
        OpenStream stream = kit.takeStream(method);
        with.forEach(note -> stream.push(new Order(note.asText())));
        assertThat(stream.isOpen()).isTrue();
        stream.close(Status.ABORTED);
        assertThat(stream.isOpen()).isFalse();
        return describe(got.join());
      }
      default -> throw new IllegalStateException("no such step: " + step);
    }
    return "";
  }

  private static void count(Verifying claim, JsonNode with) {
    if (with.has("atLeast")) {
      claim.atLeast(with.get("atLeast").asLong());
    } else if (with.has("atMost")) {
      claim.atMost(with.get("atMost").asLong());
    } else {
      claim.times(with.get("times").asLong());
    }
  }

  private static String describe(Result result) {
    return Stream.concat(
            result.replies(Order.class).stream().map(Order::note),
            Stream.of(result.status())
                .filter(status -> !status.isOk())
                .map(status -> status.getCode().name()))
        .collect(joining(","));
  }
}

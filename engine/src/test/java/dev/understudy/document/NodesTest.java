package dev.understudy.document;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.google.common.primitives.UnsignedLong;
import com.google.protobuf.SourceContext;
import com.google.protobuf.Syntax;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class NodesTest {
  private record Point(long x, Optional<String> label) {}

  private static Node yaml(String text) {
    return Documents.parseOne(new SourceText("a", text));
  }

  private static String json(Object value) {
    return Documents.toJson(Nodes.from(value, Position.of("here")));
  }

  @Test
  void settingsAreReadByTheirType() {
    assertThat(Nodes.asLong(yaml("1e3"), "times", 0, 1000)).isEqualTo(1000);
    assertThat(Nodes.asDouble(yaml("'.5'"), "chance", 0, 1)).isEqualTo(0.5);
    assertThat(Nodes.asBoolean(yaml("Yes"), "hold")).isTrue();
    assertThat(Nodes.asDuration(yaml("1m0.5s"), "delay")).isEqualTo(Duration.ofMillis(60_500));
    assertThat(Nodes.asText(yaml("1.10"), "id")).isEqualTo("1.10");
  }

  @Test
  void aSettingThatDoesNotFitIsNamed() {
    assertThatThrownBy(() -> Nodes.asLong(yaml("1.5"), "times", 1, Long.MAX_VALUE))
        .hasMessage("a:1:1: times must be a whole number of 1 or more, not \"1.5\"");
    assertThatThrownBy(() -> Nodes.asLong(yaml("1e99999999"), "port", 0, 65535))
        .hasMessageContaining("from 0 to 65535");
    assertThatThrownBy(() -> Nodes.asDouble(yaml("50"), "chance", 0, 1))
        .hasMessage("a:1:1: chance must be a number from 0 to 1, not \"50\"");
    assertThatThrownBy(() -> Nodes.asDuration(yaml("-1s"), "delay"))
        .hasMessage("a:1:1: delay must be a length of time such as 150ms or 2s, not \"-1s\"");
    assertThatThrownBy(() -> Nodes.asText(yaml("[]"), "id"))
        .hasMessage("a:1:1: id must be text, not a list");
  }

  @Test
  void unknownKeysGetASuggestion() {
    Problems problems = new Problems();
    Node.Mapping stub = Nodes.asMapping(yaml("{repyl: 1, when: 2, zzz: 3}"), "a stub");

    Nodes.checkKeys(stub, "a stub", List.of("when", "reply"), problems);

    assertThat(problems.errors())
        .map(Object::toString)
        .containsExactly(
            "a:1:2: no key \"repyl\" in a stub; did you mean \"reply\"?",
            "a:1:21: no key \"zzz\" in a stub; use one of reply, when");
  }

  @Test
  void javaValuesBecomeNodes() {
    assertThat(json(Map.of(1, new Point(Long.MAX_VALUE, Optional.empty()))))
        .isEqualTo("{\"1\":{\"x\":9223372036854775807,\"label\":null}}");
    assertThat(json(List.of(UnsignedLong.MAX_VALUE, 0.1f, "7", DayOfWeek.MONDAY, new int[] {1})))
        .isEqualTo("[18446744073709551615,0.1,\"7\",\"MONDAY\",[1]]");
    assertThat(json(JsonNodeFactory.instance.objectNode().put("a", 1).put("b", new byte[] {1})))
        .isEqualTo("{\"a\":1,\"b\":\"AQ==\"}");
    assertThat(json(List.of(Instant.EPOCH, Duration.ofMillis(-1500), Syntax.SYNTAX_PROTO3)))
        .isEqualTo("[\"1970-01-01T00:00:00Z\",\"-1.500s\",\"SYNTAX_PROTO3\"]");
    assertThat(json(SourceContext.newBuilder().setFileName("f"))).isEqualTo("{\"fileName\":\"f\"}");
  }

  @Test
  void otherClassesAndCyclesAreRefused() {
    List<Object> cycle = new ArrayList<>();
    cycle.add(cycle);

    assertThatThrownBy(() -> json(cycle)).hasMessageContaining("does the value contain itself?");
    assertThatThrownBy(() -> json(new Object()))
        .hasMessageStartingWith("here: a java.lang.Object cannot be used as a value");
  }
}

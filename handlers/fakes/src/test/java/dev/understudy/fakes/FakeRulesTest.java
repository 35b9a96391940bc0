package dev.understudy.fakes;

import static org.assertj.core.api.Assertions.assertThat;

import build.buf.protovalidate.Validator;
import build.buf.protovalidate.ValidatorFactory;
import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.DynamicMessage;
import dev.understudy.schema.Schema;
import dev.understudy.testing.Outcome;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Fake replies against {@code buf.validate} rules. */
class FakeRulesTest {
  @AutoClose
  private static final Stage STAGE =
      new Stage(Stage.resource("ruled.proto")).serve(new FakeData(1));

  private static final Validator JUDGE = ValidatorFactory.newBuilder().build();

  @ParameterizedTest
  @ValueSource(
      strings = {"Strings", "Formats", "Numbers", "Collections", "Times", "Custom", "Nested"})
  void repliesMeetTheirRules(String method) throws Exception {
    for (int n = 0; n < 50; n++) {
      Outcome outcome = STAGE.call(method, "{n: " + n + "}");
      assertThat(outcome.status().isOk()).as(outcome.error()).isTrue();
      DynamicMessage reply =
          DynamicMessage.parseFrom(outcome.replyType(), outcome.replyBytes().get(0));
      assertThat(JUDGE.validate(reply).toProto().getViolationsList()).isEmpty();
    }
  }

  @Test
  void anExampleInTheRulesIsUsed() {
    assertThat(STAGE.tree("Strings", "{}").path("sample").asText()).isEqualTo("from the schema");
  }

  @Test
  void anEchoYieldsToTheRules() {
    assertThat(STAGE.reply("Echo", "{email: 'a@b.test'}")).isEqualTo("{'email':'a@b.test'}");
    assertThat(STAGE.tree("Echo", "{email: 'nonsense'}").path("email").asText())
        .contains("@example.");
  }

  @Test
  void anOptionalMessageThatCannotBeValidIsLeftOut() {
    assertThat(STAGE.tree("Avoidable", "{}").fieldNames()).toIterable().containsExactly("picky");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Impossible | no ruled.Contradiction was found that meets its rules (word:
          Huge       | the rules ask for more than the limit of 20000 values
          Bottomless | ruled.Turtle must hold itself, without end
          """)
  void rulesThatCannotBeMetFailTheCall(String method, String reason) {
    assertThat(STAGE.call(method, "{}").error())
        .startsWith("INTERNAL: cannot make up a reply to ruled.Hopeless/" + method + ": " + reason);
  }

  @Test
  void requiredFieldsAndGroupsOfProto2AreSet() {
    Schema schema =
        Stage.text(
            """
            syntax = "proto2";
            service Old { rpc Get(Inner) returns (Outer); }
            enum Kind { FIRST = 4; }
            message Inner { optional int32 id = 1; }
            message Outer {
              required string error = 1;
              required group Part = 2 { required Kind kind = 3; required string next_page_token = 4; }
              optional Outer more = 5;
            }
            """);
    try (Stage stage = new Stage(schema).serve(new FakeData(1))) {
      JsonNode reply = stage.tree("Get", "{}");
      assertThat(reply.at("/more/part/kind").asText()).isEqualTo("FIRST");
    }
  }
}

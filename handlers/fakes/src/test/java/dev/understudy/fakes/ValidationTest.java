package dev.understudy.fakes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.call.Answerer;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import io.grpc.Status;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class ValidationTest {
  private static final String HEADER =
      "syntax = \"proto3\"; import \"buf/validate/validate.proto\";\n";

  @AutoClose
  private static final Stage STAGE =
      new Stage(
          new SchemaLoader()
              .text(
                  "rules.proto",
                  """
                  syntax = "proto2";
                  import "buf/validate/validate.proto";
                  extend buf.validate.Int32Rules {
                    optional bool even = 1801 [(buf.validate.predefined).cel = {
                      id: "int32.even" message: "must be even" expression: "!rule || this % 2 == 0"}];
                  }
                  """)
              .text(
                  "test.proto",
                  HEADER
                      + """
                      import "rules.proto";
                      service People {
                        rpc Add(Person) returns (Count);
                        rpc Import(stream Person) returns (Count);
                        rpc Chat(stream Person) returns (stream Count);
                        rpc Free(Count) returns (Count);
                      }
                      message Count { int32 n = 1; }
                      message Pet { string name = 1 [(buf.validate.field).string.min_len = 2]; }
                      message Person {
                        string email = 1 [(buf.validate.field).string.email = true];
                        repeated Pet pets = 2;
                        int32 shoes = 3 [(buf.validate.field).int32.(even) = true];
                        optional int32 share = 4 [(buf.validate.field).cel_expression = "100 / this > 0"];
                        map<string, Pet> by_name = 5;
                      }
                      """)
              .load());

  private static final String VALID = "{email: 'a@b.test'}";

  @BeforeAll
  static void serve() {
    STAGE.serve(
        routes ->
            routes
                .intercept(new Validation(STAGE.schema, new Problems()))
                .fallback(new FakeData(1).responder(STAGE.schema)));
  }

  @Test
  void validRequestsAndThoseWithoutRulesPass() {
    assertThat(STAGE.call("Add", VALID).code()).isEqualTo(Status.Code.OK);
    assertThat(STAGE.call("Import", VALID, VALID).code()).isEqualTo(Status.Code.OK);
    assertThat(STAGE.reply("Free", "{n: -1}")).isEqualTo("{'n':-1}");
  }

  @Test
  void violationsComeAsTheMessageAndAsDetails() {
    Outcome outcome = STAGE.call("Add", "{email: 'nope', pets: [{name: 'Rex'}, {name: 'X'}]}");

    assertThat(outcome.error())
        .matches(
            "INVALID_ARGUMENT: invalid Person: email: .*valid email address; pets\\[1].name: .*at least 2 characters");
    assertThat(outcome.details()).hasSize(2);
    assertThat(outcome.details().get(0))
        .contains(
            "/buf.validate.Violations", "'rule_id':'string.email'", "'rule_id':'string.min_len'");
    assertThat(outcome.details().get(1))
        .contains("/google.rpc.BadRequest", "'field':'email'", "'field':'pets[1].name'");
  }

  @Test
  void predefinedRulesApply() {
    assertThat(STAGE.call("Add", "{email: 'a@b.test', shoes: 3}").error())
        .isEqualTo("INVALID_ARGUMENT: invalid Person: shoes: must be even");
  }

  @Test
  void eachMessageOfAStreamIsChecked() {
    assertThat(STAGE.call("Import", VALID, "{}", VALID).error())
        .startsWith("INVALID_ARGUMENT: invalid Person (message 2 of the stream): email");

    OpenCall chat = STAGE.client.open("People/Chat");
    assertThat(chat.send(VALID).next()).startsWith("{'n':");
    assertThat(chat.send("{}").awaitEnd().code()).isEqualTo(Status.Code.INVALID_ARGUMENT);
  }

  @Test
  void aHandlerThatNeverReadsItsRequestIsNotReached() {
    try (Stage stage = new Stage(STAGE.schema)) {
      stage.serve(
          routes ->
              routes
                  .intercept(new Validation(stage.schema, new Problems()))
                  .handler(
                      "Add", new Answerer("test", "hasty"), call -> call.close(Status.ABORTED)));
      assertThat(stage.call("Add", "{}").code()).isEqualTo(Status.Code.INVALID_ARGUMENT);
      assertThat(stage.call("Add", VALID).code()).isEqualTo(Status.Code.ABORTED);
    }
  }

  @Test
  void manyOrLongViolationsStillFitInADefaultClientsTrailers() {
    Outcome many =
        STAGE.call("Add", "{email: 'a@b.test', pets: [" + "{name: 'X'},".repeat(9_999) + "{}]}");
    assertThat(many.error()).matches("INVALID_ARGUMENT: .*; and 99\\d\\d more");
    assertThat(many.details().get(1)).contains("'field':'pets[0].name'");

    assertThat(
            STAGE
                .call("Add", "{email: 'a@b.test', by_name: {'" + "語".repeat(20_000) + "': {}}}")
                .error())
        .startsWith("INVALID_ARGUMENT: invalid Person: by_name[\"語");
  }

  @Test
  void aRuleThatFailsToEvaluateIsTheServersFault() {
    assertThat(STAGE.call("Add", "{email: 'a@b.test', share: 0}").error())
        .startsWith("INTERNAL: a validation rule of Person cannot be evaluated");
  }

  @Test
  void aRuleThatDoesNotCompileIsAnErrorAtLoad() {
    Schema schema =
        Stage.text(
            HEADER
                + "service S { rpc Do(M) returns (M); } message M { int32 n = 1 [(buf.validate.field).cel_expression = 'this >']; }");
    Problems problems = new Problems();
    try (Stage stage = new Stage(schema)) {
      stage.serve(routes -> routes.intercept(new Validation(schema, problems)));
      assertThat(problems.errors())
          .singleElement()
          .asString()
          .startsWith(
              "test.proto: a validation rule in M, or in a message inside it, does not compile");
      assertThat(stage.serve(new FakeData()).call("Do", "{}").error())
          .startsWith("INTERNAL: test.proto: a validation rule in M");
    }
  }
}

package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.understudy.message.MessagePrinter;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Stubs against schemas that are out of the ordinary. */
class SchemasTest {
  private static final String ECHO =
      "syntax = 'proto3'; %s service Echo { rpc Say(M) returns (M); rpc Watch(M) returns (M); } message M { string text = 1; }";

  private static final String PROTO2 =
      """
      syntax = "proto2";
      package old;
      service Old { rpc Do(Form) returns (Form); }
      enum Size { SMALL = 1; LARGE = 2; }
      message Form {
        required int32 id = 1;
        optional Size size = 2;
        optional int32 copies = 3 [default = 5];
        optional group Line = 4 { optional string text = 5; }
        extensions 100 to 199;
      }
      extend Form { optional string stamp = 100; }
      """;

  @Test
  void oneServiceNameInTwoPackages() {
    try (Stage stage =
        new Stage(ECHO.formatted("package a.v1;"), ECHO.formatted("package a.v2;"))) {
      TestClient client =
          stage.serve("a.v1.Echo/Say: {reply: {text: one}}\n/a.v2.Echo/Say: {reply: {text: two}}");

      assertThat(client.call("a.v1.Echo/Say", "{}").reply()).contains("one");
      assertThat(client.call("a.v2.Echo/Say", "{}").reply()).contains("two");
      assertThat(stage.problems("Echo/Say: {}"))
          .singleElement()
          .asString()
          .contains("a.v1.Echo/Say", "a.v2.Echo/Say");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"Echo/Watch", "/Echo/Watch", "Echo.Watch", "Watch", "watch"})
  void noPackageAtAll(String name) {
    try (Stage stage = new Stage(ECHO.formatted(""))) {
      assertThat(stage.serve(name + ": {reply: {text: mine}}").call("Echo/Watch", "{}").reply())
          .contains("mine");
    }
  }

  @Test
  void proto2() throws InvalidProtocolBufferException {
    try (Stage stage = new Stage(PROTO2)) {
      TestClient client =
          stage.serve(
              """
          Do:
            - when: {"[old.stamp]": ok, line: {text: a}}
              reply: {id: "${request.copies}", size: LARGE, line: {text: b}, "[old.stamp]": seen}
            - when: {size: null}
              reply: {id: 0}
          """);
      // id: 1, Line {text: "a"}, [old.stamp]: "ok"
      byte[] request = HexFormat.of().parseHex("0801" + "232a016124" + "a206026f6b");

      assertThat(hex(client.open("Do").sendBytes(request).finish()))
          .isEqualTo("0805" + "1002" + "232a016224" + "a206047365656e");
      assertThat(
              new MessagePrinter(stage.schema)
                  .toJson(stage.lastCall().requests().get(0).payload().message()))
          .isEqualTo("{\"id\":1,\"line\":{\"text\":\"a\"},\"[old.stamp]\":\"ok\"}");
      // A closed enum treats a number that it lacks as not set.
      assertThat(
              hex(client.open("Do").sendBytes(HexFormat.of().parseHex("0801" + "1009")).finish()))
          .isEqualTo("0800");
      assertThat(client.open("Do").sendBytes(new byte[0]).finish().error())
          .startsWith("INTERNAL: the request is not a valid old.Form")
          .endsWith("required fields: id");
      assertThat(stage.problems("Do: {reply: {size: 9}}"))
          .hasSize(2)
          .anyMatch(text -> text.contains("\"id\""))
          .anyMatch(text -> text.contains("9"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"2023", "2024"})
  void editions(String edition) {
    String proto =
        """
        edition = "%s";
        service New { rpc Do(Form) returns (Form); }
        enum Size { option features.enum_type = CLOSED; SIZE_SMALL = 1; }
        message Form {
          int32 explicit = 1;
          int32 implicit = 2 [features.field_presence = IMPLICIT];
          Form inner = 3 [features.message_encoding = DELIMITED];
          repeated int32 loose = 4 [features.repeated_field_encoding = EXPANDED];
          Size size = 5;
        }
        """;
    try (Stage stage = new Stage(proto.formatted(edition))) {
      TestClient client =
          stage.serve(
              """
          Do:
            when: {explicit: 0, implicit: 0, inner: {explicit: 1}}
            reply: {explicit: 0, implicit: 0, inner: "${request.inner}", loose: [1, 2]}
          """);

      assertThat(
              hex(
                  client
                      .open("Do")
                      .sendBytes(HexFormat.of().parseHex("0800" + "1b08011c"))
                      .finish()))
          .isEqualTo("0800" + "1b08011c" + "20012002");
      assertThat(
              new MessagePrinter(stage.schema)
                  .toJson(stage.lastCall().replies().get(0).payload().message()))
          .isEqualTo("{\"explicit\":0,\"inner\":{\"explicit\":1},\"loose\":[1,2]}");
      assertThat(client.call("Do", "{inner: {explicit: 1}}").error())
          .endsWith("(explicit: expected 0, got nothing)");
      assertThat(stage.problems("Do: {reply: {size: 2}}")).hasSize(1);
    }
  }

  private static String hex(Outcome outcome) {
    assertThat(outcome.error()).isEqualTo("OK: null");
    return HexFormat.of().formatHex(outcome.replyBytes().get(0).toByteArray());
  }
}

package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** protoc-gen-validate's rules, where they differ from those of {@code buf.validate} above all. */
class OlderRulesTest extends ProjectFolder {
  private static final String PROTO =
      """
      import "validate/validate.proto";
      import "google/protobuf/duration.proto";
      import "google/protobuf/wrappers.proto";
      service S { rpc Check(All) returns (All); rpc Make(Off) returns (All); }
      message Name { string text = 1 [(validate.rules).string = {min_len: 30, prefix: "n-"}]; }
      message Off { option (validate.disabled) = true; Name name = 1; int32 n = 2 [(validate.rules).int32.gt = 5]; }
      message All {
        Name needed = 1 [(validate.rules).message = {required: true, skip: true}];
        google.protobuf.Duration wait = 2 [(validate.rules).duration = {required: true, lt: {seconds: 2}}];
        oneof choice {
          option (validate.required) = true;
          string mail = 3 [(validate.rules).string = {email: true, ignore_empty: true}];
          bool other = 4;
        }
        Name name = 5;
        Off off = 6;
        uint32 port = 7 [(validate.rules).uint32 = {gte: 1024, lte: 1030, ignore_empty: true}];
        repeated string ids = 8 [(validate.rules).repeated = {min_items: 2, unique: true, ignore_empty: true, items: {string: {uuid: true, ignore_empty: true}}}];
        map<string, Name> names = 9 [(validate.rules).map = {no_sparse: true, keys: {string: {max_len: 2}}, values: {message: {skip: true}}}];
        bytes key = 10 [(validate.rules).bytes = {len: 3, ignore_empty: true}];
        google.protobuf.Int32Value count = 11 [(validate.rules).int32.lt = -1];
        google.protobuf.StringValue nick = 12 [(validate.rules).string = {min_len: 3, ignore_empty: true}];
        repeated Name few = 13 [(validate.rules).message.skip = true, (validate.rules).repeated.max_items = 1];
      }
      """;
  private static final String LEAST = "needed: {}, wait: '1s', other: true";

  @Test
  void requestsAreCheckedAndFakesKeepThem() {
    proto("a.proto", PROTO);
    try (ServerProcess server = serve("--validate", "--fake");
        TestClient client = server.client()) {
      for (String valid :
          List.of(
              LEAST,
              "needed: {}, wait: '1s', mail: '', nick: '', few: [{}]",
              LEAST + ", off: {name: {}, n: 1}",
              LEAST + ", names: {ab: {}}, port: 1024, key: 'YWJj', count: -2")) {
        assertThat(client.call("Check", "{" + valid + "}").code())
            .as(valid)
            .isEqualTo(Status.Code.OK);
      }
      Map.of(
              "wait: '1s', other: true",
              "needed",
              "needed: {}, other: true",
              "wait: value is required",
              "needed: {}, wait: '3s', other: true",
              "wait: must be less than",
              "needed: {}, wait: '1s'",
              "choice",
              "needed: {}, wait: '1s', mail: 'x'",
              "mail: must be a valid email",
              LEAST + ", name: {text: 'n-'}",
              "name.text: must be at least 30",
              LEAST + ", port: 80",
              "port: must be greater",
              LEAST + ", ids: ['', 'x']",
              "ids[1]: must be a valid UUID",
              LEAST + ", names: {abc: {}}",
              "names[\"abc\"]",
              LEAST + ", count: 0",
              "count: must be less")
          .forEach(
              (invalid, why) ->
                  assertThat(client.call("Check", "{" + invalid + "}").error())
                      .contains("INVALID_ARGUMENT", why));

      assertThat(client.call("Check", "{" + LEAST + ", nick: 'a', few: [{}, {}]}").error())
          .contains("nick: ", "few: ");

      for (int i = 0; i < 30; i++) {
        byte[] fake = client.call("Make", "{}").replyBytes().get(0).toByteArray();
        Outcome checked = client.open("Check").sendBytes(fake).finish();
        assertThat(checked.code()).as(checked::toString).isEqualTo(Status.Code.OK);
      }
    }
  }

  @Test
  void bothKindsOfRuleCountInOneMessage() {
    proto(
        "a.proto",
        """
        import "validate/validate.proto";
        import "buf/validate/validate.proto";
        service S { rpc A(M) returns (M); }
        message M { string s = 1 [(validate.rules).string.min_len = 3, (buf.validate.field).string.prefix = "p"]; }
        """);
    write("a.yaml", "A: {reply: {s: x}}");

    assertThat(check("--validate").err()).contains("at least 3", "prefix");
  }
}

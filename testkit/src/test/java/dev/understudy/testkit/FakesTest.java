package dev.understudy.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.DynamicMessage;
import dev.understudy.testing.Page;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Fake data, CRUD and validation from the builder, and stubs that say {@code fake}. */
class FakesTest {
  private static final Page FAKES = Page.read("docs/fakes.md");

  private static final String TEAMS =
      """
      syntax = "proto2";
      import "buf/validate/validate.proto";
      service Teams {
        rpc Pick(Player) returns (Team);
        rpc Follow(Player) returns (stream Player);
      }
      message Player {
        optional int32 id = 1;
        optional string email = 2 [(buf.validate.field).string.email = true];
      }
      message Team {
        option (buf.validate.message).cel_expression = "this.most > this.least";
        required string city = 1;
        optional Player captain = 2;
        repeated Player players = 3;
        repeated string tags = 4;
        required int32 least = 5;
        required int32 most = 6;
        oneof home { string url = 7; string street = 8; }
      }
      """;

  @RegisterExtension
  static final UnderstudyExtension SERVER =
      Understudy.builder()
          .protoText("teams.proto", TEAMS)
          .protoText("users.proto", FAKES.block("proto", "service Users"))
          .extension();

  @Test
  void theBuilderTurnsOnAllThree() {
    UnderstudyBuilder builder =
        Understudy.builder()
            .protoText("notes.proto", Page.read("docs/crud.md").block("proto", "service Notes"))
            .protoText(
                "signup.proto", Page.read("docs/validation.md").block("proto", "service Signup"))
            .fake()
            .validate()
            .crud("Note: {records: [{title: Buy milk}]}")
            .seed(3);
    String member = "{email: 'a@b.test', age: 30}";
    try (Understudy server = builder.start()) {
      TestClient client = clientOf(server);
      assertThat(client.call("demo.Signup/Join", member).reply())
          .isEqualTo("{'email':'a@b.test','age':30}");
      assertThat(client.call("demo.Signup/Join", "{}").code())
          .isEqualTo(Status.Code.INVALID_ARGUMENT);
      assertThat(client.call("demo.Notes/Insert", "{}").reply()).isEqualTo("{'id':2}");
      server.reset();
      assertThat(client.call("demo.Notes/List", "{}").reply())
          .isEqualTo("{'notes':[{'id':1,'title':'Buy milk'}]}");
    }
  }

  @Test
  void thePagesStubKeepsWhatItWrites() {
    SERVER.addStubs(FAKES.block("yaml", "fake: true"));
    assertThat(clientOf(SERVER).call("demo.Users/GetUser", "{id: 7}").reply())
        .matches(
            "\\{'id':7,'name':'User 7','email':'[a-z.]+@example\\.\\w+','badge':'[A-Z]{2}-\\d{4}'}");
  }

  @Test
  void nestedMessagesAndListItemsAreFilledAroundWhatIsGiven() {
    SERVER
        .stub("Pick")
        .fake()
        .reply(
            "{captain: {email: invalid}, players: [{id: 1}, {id: 0}], tags: [], least: 5000, street: here}");

    DynamicMessage team = SERVER.client().call("Pick", "{}").join().reply();
    assertThat(team.isInitialized()).isTrue();
    assertThat((Integer) team.getField(team.getDescriptorForType().findFieldByName("most")))
        .isGreaterThan(5000);
    assertThat(clientOf(SERVER).call("Teams/Pick", "{}").reply())
        .containsPattern(
            "'captain':\\{'id':\\d+,'email':'invalid'},'players':\\[\\{'id':1,'email':'\\S+?'},\\{'id':0,'email':'\\S+?'}],'least':5000")
        .endsWith("'street':'here'}");
  }

  @Test
  void eachReplyOfAStreamIsFilledAnew() {
    SERVER.addStubs("Follow: {fake: true, stream: [{repeat: 3, reply: {id: '${index}'}}]}");
    assertThat(clientOf(SERVER).call("Teams/Follow", "{}").replies())
        .hasSize(3)
        .allMatch(reply -> reply.matches("\\{'id':[012],'email':'.+@.+'}"));

    SERVER.stub("Follow").fake();
    assertThat(clientOf(SERVER).call("Teams/Follow", "{id: 4}").reply())
        .startsWith("{'id':4,'email':");
  }

  private static TestClient clientOf(Understudy server) {
    return new TestClient(server.channel(), server.schema().files());
  }
}

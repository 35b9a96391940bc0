package dev.understudy.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.understudy.document.Nodes;
import dev.understudy.testing.Outcome;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class StubDraftTest {
  @AutoClose private final Rig rig = new Rig(Rig.SHOP);

  private static String draft(Rig.Server server) {
    return StubDraft.of(server.lastCall(), type -> Nodes.from(Map.of("note", "")));
  }

  @Test
  void aMissGetsItsFieldsAsConditionsAndABlankReply() {
    Rig.Server server = rig.stubbed("Get: {when: {id: 1}, reply: {}}");
    server.client().call("Get", "{id: 7, note: 'no'}");
    assertThat(draft(server))
        .isEqualTo(
            """
            shop.Items/Get:
              - when:
                  id: 7
                  note: "no"
                reply:
                  note: ""
            """);
  }

  @Test
  void textLikeATemplateOrAnOperatorStaysText() {
    String request = "{note: '${1 + 1} $${x}', labels: {'$regex': '.*', '${k}': v}}";
    Rig.Server live = rig.answering(Rig::echo);
    Outcome echoed = live.client().call("Get", request);
    Rig.Server drafted = rig.stubbed(draft(live));

    assertThat(drafted.client().call("Get", request).reply()).isEqualTo(echoed.reply());
    assertThat(drafted.client().call("Get", request.replace(".*", "other")).error())
        .startsWith("UNIMPLEMENTED");
  }

  @Test
  void credentialsAreLeftOut() {
    Rig.Server live =
        rig.stubbed(
            """
            Get:
              reply: {}
              headers: {set-cookie: c=hunter2, x-seen: "${metadata['authorization']}", x-cache: hit}
            """);
    String request =
        "{id: 1, note: 'hunter2hunter2', labels: {Password: hunter2, '$key': k, colour: red}}";
    live.client().withHeader("authorization", "Bearer hunter2hunter2").call("Get", request);

    String draft = draft(live);
    assertThat(draft).doesNotContain("hunter2").contains("id: 1", "colour: red", "x-cache: hit");
    assertThat(rig.stubbed(draft).client().call("Get", request).error()).startsWith("OK");
  }

  @Test
  void aConversationGetsAStubForEachTurn() {
    Rig.Server live =
        rig.stubbed(
            """
            Chat:
              - {onOpen: true, reply: {note: welcome}}
              - {when: {id: 3}, error: {code: ABORTED, message: "$${enough}"}, trailers: {x-a: b}}
              - reply: {note: "got ${request.id}"}
            """);
    String[] requests = {"{id: 1}", "{id: 2}", "{id: 1}", "{id: 3}"};
    Outcome first = live.client().call("Chat", requests);
    assertThat(first.replies()).hasSize(4);
    assertThat(Rig.seen(rig.stubbed(draft(live)).client().call("Chat", requests)))
        .isEqualTo(Rig.seen(first));
  }

  @Test
  void aMissedConversationGetsAStubForTheRequestThatMissed() {
    Rig.Server server = rig.stubbed("Chat: {when: {id: 1}, reply: {}}");
    server.client().call("Chat", "{id: 1}", "{id: 2}");
    assertThat(draft(server)).contains("id: 2").doesNotContain("id: 1");
  }

  @Test
  void anUnknownMethodIsRefused() {
    Rig.Server server = rig.stubbed("{}");
    server.client().open("shop.Items/Lost", Rig.SHOP.method("Get")).finish();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> draft(server))
        .withMessage("shop.Items/Lost is not in the schema; add its .proto");
  }
}

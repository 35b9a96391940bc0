package dev.understudy.server.soak;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.understudy.server.admin.Admin;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

/** Stubs, schemas and scopes that come and go under load. */
final class ChangesTest extends Soak {
  private static final int MAX_SCOPES = 10_000;
  private static final String FULL =
      "RESOURCE_EXHAUSTED: 10000 scopes already hold state; reset those no longer in use";

  @Test
  void reloadsAndAdminChangesFailNoCallAndMiscountNone() throws Exception {
    int times = size(3_000, 100_000);
    String rationed =
        "Rationed: [{times: " + times + ", reply: {text: file}}, {reply: {text: spent}}]\n";
    reload(rationed, 0);
    server.admin("").stub("Rationed: {times: " + times + ", reply: {text: added}}");
    FutureTask<Void> changes = new FutureTask<>(() -> change(rationed), null);
    new Thread(changes).start();

    Map<String, Integer> answers = new HashMap<>();
    int counted = 0;
    try (Caller second = new Caller(server.grpcPort)) {
      while (!changes.isDone() || !answers.containsKey("spent")) {
        Caller.tally(
                1000,
                i -> {
                  CompletableFuture<String> answer =
                      (i % 2 == 0 ? caller : second)
                          .open(i % 10 == 0 ? "Count" : "Rationed", "")
                          .ask(ByteString.EMPTY)
                          .answer();
                  return answer.thenApply(text -> text.matches("\\d+") ? "counted" : text);
                })
            .forEach((answer, count) -> answers.merge(answer, count, Integer::sum));
        counted += 100;
      }
    }

    changes.get();
    assertThat(answers)
        .containsOnlyKeys("added", "file", "spent", "counted")
        .containsEntry("added", times)
        .containsEntry("file", times);
    assertThat(caller.call("Count", ByteString.EMPTY)).isEqualTo("" + (counted + 1));
  }

  @Test
  void scopesPastTheLimitAreRefusedWhileOthersWork() throws Exception {
    Map<String, Integer> admitted = Caller.tally(MAX_SCOPES, i -> inScope("Once", "old-" + i));
    List<String> stateful = List.of("Once", "Count", "CreateBook");
    int more = size(1_500, 1_000_000);

    Map<String, Integer> refused =
        Caller.tally(more, i -> inScope(stateful.get(i % 3), "new-" + i));

    assertThat(admitted).isEqualTo(Map.of("first", MAX_SCOPES));
    assertThat(refused).isEqualTo(Map.of(FULL, more));
    assertThat(stateful.stream().map(method -> inScope(method, "").join()))
        .containsExactly("first", "1", "a note");
    assertThat(stateful.stream().map(method -> inScope(method, "old-7").join()))
        .containsExactly("again", "1", "a note");
    assertThat(inScope("Echo", "stateless").join()).isEqualTo("a note");
    server.admin("old-7").send("POST /reset").assertDone();
    server.admin("").send("POST /reset").assertDone();
    assertThat(inScope("Once", "new-0").join()).isEqualTo("first");
  }

  private CompletableFuture<String> inScope(String method, String scope) {
    return caller.open(method, scope).ask(Notes.text("a note")).answer();
  }

  private static void change(String rationed) {
    Admin admin = server.admin("");
    for (int version = 1; version <= size(2, 40); version++) {
      reload(rationed, version);
      admin
          .send("PUT /schemas/extra.proto", "syntax = 'proto3'; message Extra" + version + " {}")
          .json();
      for (int i = 0; i < 10; i++) {
        String id =
            admin.stub("Rationed: {when: {text: never}, reply: {text: \"${request.text + 'x'}\"}}");
        admin.send("DELETE /stubs/" + id).assertDone();
        server.admin("elsewhere").send("POST /reset").assertDone();
      }
      admin.send("DELETE /schemas/extra.proto").assertDone();
    }
  }

  private static void reload(String rationed, int version) {
    server.write("changing.yaml", "Version: {reply: {text: v" + version + "}}\n" + rationed);
    try (Caller watcher = new Caller(server.grpcPort)) {
      patiently().until(() -> watcher.call("Version", ByteString.EMPTY).equals("v" + version));
    }
  }
}

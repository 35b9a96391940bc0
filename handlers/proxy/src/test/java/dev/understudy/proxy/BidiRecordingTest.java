package dev.understudy.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import com.google.protobuf.DynamicMessage;
import dev.understudy.binding.JavaHandlers;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Page;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Recording bidirectional calls, whose timing differs from one call to the next. */
class BidiRecordingTest {
  /** Greets, and then answers each request with as many replies as its id, telling its place. */
  private static final String COUNTING =
      """
      Chat:
        - {onOpen: true, reply: {note: welcome}, headers: {x-room: a}}
        - stream: [{repeat: "${request.id}", reply: {id: "${index}", note: "${requests.map(r, string(r.id)).join()}"}}]
          trailers: {x-count: "${size(requests)}"}
      """;

  private final Rig rig = new Rig(Rig.SHOP);
  @TempDir Path folder;

  @AfterEach
  void stop() {
    assertThat(rig.warnings).isEmpty();
    rig.close();
  }

  @Test
  void callsThatBeginAlikeReplayInAnyOrderWhetherOrNotTheyWaitedAndAcrossRuns() {
    Random random = new Random(1);
    Rig.Server upstream = rig.stubbed(COUNTING);
    List<List<Integer>> calls = new ArrayList<>();
    Map<List<Integer>, Boolean> waits = new HashMap<>();
    for (int run = 0; run < 3; run++) {
      TestClient live = rig.recording(upstream, folder);
      for (int i = 0; i < 20; i++) {
        List<Integer> ids = random.ints(1 + random.nextInt(8), 0, 3).boxed().toList();
        calls.add(ids);
        talk(live, ids, waits.computeIfAbsent(ids, unused -> random.nextBoolean()));
      }
    }
    Collections.shuffle(calls, random);
    TestClient replay = rig.replaying(folder);
    for (List<Integer> ids : calls) {
      assertThat(talk(replay, ids, waits.get(ids)))
          .as("%s", ids)
          .isEqualTo(talk(upstream.client(), ids, waits.get(ids)));
    }
    assertThat(Page.read(Rig.files(folder).get(0).toString()).text()).doesNotContain("times:");
  }

  @Test
  void anEchoThatWasRecordedInOneGoReplaysTurnByTurn() {
    String[] requests =
        IntStream.rangeClosed(1, 200).mapToObj(id -> "{'id':" + id + "}").toArray(String[]::new);
    rig.recording(rig.answering(Rig::echo), folder).call("Chat", requests);
    OpenCall call = rig.replaying(folder).open("Chat");
    for (String request : requests) {
      assertThat(call.send(request).next()).isEqualTo(request);
    }
    assertThat(Rig.files(folder).get(0).toFile().length()).isLessThan(40_000);
  }

  @Test
  void repliesThatWaitForTheLastRequestAreNotPlayedEarly() {
    JavaHandlers reversing =
        new JavaHandlers()
            .handleStream("Chat", DynamicMessage.class, items -> Lists.reverse(items.toList()));
    TestClient live = rig.recording(rig.serve(0, reversing::addTo), folder);
    live.call("Chat", "{id: 1}", "{id: 2}");
    live.call("Chat", "{id: 1}", "{id: 3}");
    live.call("Chat");
    TestClient replay = rig.replaying(folder);
    assertThat(replay.call("Chat", "{id: 1}", "{id: 3}").replies())
        .containsExactly("{'id':3}", "{'id':1}");
    assertThat(replay.call("Chat", "{id: 1}", "{id: 2}").replies())
        .containsExactly("{'id':2}", "{'id':1}");
    assertThat(replay.call("Chat").code()).isEqualTo(Status.Code.OK);
  }

  @Test
  void differentAnswersReplayInOrderAndAnEarlyEndIsKept() {
    TestClient live =
        rig.recording(
            rig.stubbed(
                "Chat: [{times: 2, reply: {id: 1}, error: OK}, {reply: {id: 2}, error: ABORTED}]"),
            folder);
    List<List<Object>> seen = threeCalls(live);
    assertThat(threeCalls(rig.replaying(folder))).isEqualTo(seen);
    assertThat(seen.get(0)).isNotEqualTo(seen.get(2));
  }

  private static List<List<Object>> threeCalls(TestClient client) {
    return IntStream.range(0, 3)
        .mapToObj(i -> Rig.seen(client.open("Chat").send("{}").awaitEnd()))
        .toList();
  }

  private static List<Object> talk(TestClient client, List<Integer> ids, boolean waiting) {
    OpenCall call = client.open("Chat");
    List<Object> seen = new ArrayList<>();
    if (waiting) {
      seen.add(call.next());
    }
    for (int id : ids) {
      call.send("{id: " + id + "}");
      for (int i = 0; waiting && i < id; i++) {
        seen.add(call.next());
      }
    }
    seen.add(Rig.seen(call.finish()));
    return seen;
  }
}

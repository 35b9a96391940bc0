package dev.understudy.server.redis;

import com.google.common.base.Strings;
import com.google.protobuf.DynamicMessage;
import dev.understudy.document.Node;
import dev.understudy.journal.Journal;
import dev.understudy.journal.RecordedCall;
import dev.understudy.server.control.Control;
import dev.understudy.state.StateStore;
import dev.understudy.stubs.StubInfo;
import io.grpc.Status;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Acts on all the replicas that share a Redis. */
record RedisControl(
    StateStore state, SharedEdits edits, SharedJournal journal, Followers followers, Peers peers)
    implements Control {
  @Override
  public void refresh() {
    edits.refresh();
  }

  @Override
  public List<String> addStubs(String scope, List<Node> documents) {
    return inForce(edits.add(scope, documents));
  }

  @Override
  public @Nullable String replaceStub(String scope, String id, Node document) {
    return inForce(edits.replace(scope, id, document)).orElse(null);
  }

  @Override
  public boolean removeStub(String scope, String id) {
    return inForce(edits.remove(scope, id));
  }

  @Override
  public void clearStubs(@Nullable String scope) {
    edits.clear(scope);
    peers.ask(Question.REFRESH);
  }

  @Override
  public List<StubInfo> unusedStubs(String scope) {
    peers.ask(Question.SAVE_USES);
    return edits.unused(scope);
  }

  @Override
  public void changeSchemas(Consumer<Map<String, String>> edit) {
    edits.changeSchemas(edit);
    peers.ask(Question.REFRESH);
  }

  @Override
  public Journal.Excerpt calls(@Nullable String scope, @Nullable String method) {
    return journal.read(
        scope, method, peers.ask(Question.CALLS, Words.orAll(scope), Words.orAll(method)));
  }

  /** Redis keeps calls in chunks, which have no index of numbers. */
  @Override
  public @Nullable RecordedCall call(long id) {
    return calls(null, null).calls().stream()
        .filter(call -> call.id() == id)
        .findFirst()
        .orElse(null);
  }

  @Override
  public List<RecordedCall> openCalls() {
    return journal.merge(peers.ask(Question.OPEN_CALLS).stream().map(answer -> answer.bytes(0)));
  }

  @Override
  public void clearCalls(@Nullable String scope) {
    peers.ask(Question.CLEAR_CALLS, Words.orAll(scope));
    journal.clear(scope);
  }

  @Override
  public Runnable follow(Follower follower) {
    return followers.add(follower);
  }

  @Override
  public List<Held> streams() {
    List<Held> streams = new ArrayList<>();
    for (Words answer : peers.ask(Question.STREAMS)) {
      for (int i = 0; i < answer.all().size(); i += 3) {
        streams.add(new Held(answer.number(i), answer.text(i + 1), answer.text(i + 2)));
      }
    }
    if (streams.size() > 1) {
      // Numbers tell the order only within one replica.
      Map<Long, Instant> starts = new HashMap<>();
      openCalls().forEach(call -> starts.put(call.id(), call.startTime()));
      streams.sort(Comparator.comparing(held -> starts.getOrDefault(held.id(), Instant.MIN)));
    }
    return streams;
  }

  @Override
  public boolean push(long stream, DynamicMessage reply) {
    return byItsHolder(
        Question.PUSH, stream, reply.getDescriptorForType().getFullName(), reply.toByteString());
  }

  @Override
  public boolean closeStream(long stream, Status status) {
    return byItsHolder(
        Question.CLOSE_STREAM,
        stream,
        status.getCode().value(),
        Strings.nullToEmpty(status.getDescription()));
  }

  @Override
  public void reset(@Nullable String scope) {
    peers.ask(Question.END_STREAMS, Words.orAll(scope));
    (scope == null ? state.resetAll() : state.reset(scope)).join();
    clearCalls(scope);
  }

  private <T> T inForce(T result) {
    peers.ask(Question.REFRESH);
    return result;
  }

  private boolean byItsHolder(Object... question) {
    for (Words answer : peers.ask(question)) {
      if (!answer.isEmpty()) {
        if (!answer.text(0).isEmpty()) {
          throw new IllegalStateException(answer.text(0));
        }
        return true;
      }
    }
    return false;
  }
}

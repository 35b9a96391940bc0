package dev.understudy.server.redis;

import com.google.common.base.Strings;
import com.google.protobuf.DynamicMessage;
import dev.understudy.core.RunningServer;
import dev.understudy.document.Node;
import dev.understudy.journal.RecordedCall;
import dev.understudy.stubs.control.LocalControl;
import dev.understudy.stubs.control.ServerControl;
import dev.understudy.stubs.model.StubInfo;
import dev.understudy.stubs.verify.Testimony;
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
final class RedisControl extends ServerControl {
  private final LocalControl local;
  final SharedEdits edits;
  final SharedJournal journal;
  private final Followers followers;
  final Peers peers;

  RedisControl(
      RunningServer server,
      LocalControl local,
      SharedEdits edits,
      SharedJournal journal,
      Followers followers,
      Peers peers) {
    super(server);
    this.local = local;
    this.edits = edits;
    this.journal = journal;
    this.followers = followers;
    this.peers = peers;
  }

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
  public Testimony journal(@Nullable String scope, @Nullable String method) {
    if (!edits.hasCaughtUp()) {
      edits.refresh();
    }
    return journal.read(scope, method, () -> remainders(scope, method));
  }

  @Override
  public @Nullable RecordedCall call(long id) {
    return journal.find(id, remainders(null, null));
  }

  @Override
  public List<RecordedCall> openCalls() {
    return journal.merge(peers.ask(Question.OPEN_CALLS).stream().map(answer -> answer.bytes(0)));
  }

  @Override
  public void clearCalls(@Nullable String scope) {
    journal.clear(scope, () -> peers.ask(Question.CLEAR_CALLS, PeerMessage.orAll(scope)));
  }

  @Override
  public Runnable follow(Follower follower) {
    return followers.add(follower);
  }

  @Override
  protected List<Held> heldStreams() {
    List<Held> streams = new ArrayList<>();
    for (PeerMessage answer : peers.ask(Question.STREAMS)) {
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
  protected void rewindStubs(@Nullable String scope) {
    peers.ask(Question.END_STREAMS, PeerMessage.orAll(scope));
    edits.forgetUses(scope);
  }

  @Override
  public void beginOutage(String scope) {
    edits.setOutage(scope);
    peers.ask(Question.REFRESH);
  }

  @Override
  public void endOutage() {
    edits.setOutage(null);
    peers.ask(Question.REFRESH);
  }

  @Override
  public @Nullable String outage() {
    return local.outage();
  }

  private List<PeerMessage> remainders(@Nullable String scope, @Nullable String method) {
    return peers.ask(Question.CALLS, PeerMessage.orAll(scope), PeerMessage.orAll(method));
  }

  private <T> T inForce(T result) {
    peers.ask(Question.REFRESH);
    return result;
  }

  private boolean byItsHolder(Object... question) {
    for (PeerMessage answer : peers.ask(question)) {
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

package dev.understudy.server.redis;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import com.google.protobuf.ByteString;
import dev.understudy.engine.Engine;
import dev.understudy.journal.CallCodec;
import dev.understudy.journal.Journal;
import dev.understudy.journal.RecordedCall;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.verify.Testimony;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The journal in Redis. The engine's own journal is its buffer: a call costs its transport thread
 * nothing more, and while Redis is slow or down the usual limits drop and count the oldest calls.
 */
final class SharedJournal {
  /** Redis drops a chunk whole. */
  private static final int MAX_CHUNK_CALLS = 128;

  private static final long MAX_CHUNK_BYTES = 256 << 10;

  /** The writer that stands for the calls that Redis itself has lost. */
  private static final String REDIS = "redis";

  private static final Comparator<RecordedCall> OLDEST_FIRST =
      Comparator.comparing(RecordedCall::startTime).thenComparingLong(RecordedCall::id);

  private record Group(String scope, String method) {
    /** Clients choose the names of unknown methods, so those count as one. */
    static Group of(RecordedCall call) {
      return new Group(call.scope(), call.descriptor() == null ? "" : call.method());
    }

    @Override
    public String toString() {
      return under(scope) + Value.escape(method) + " ";
    }
  }

  private record Identity(long id, Instant start) {}

  private final Lane lane;
  private final Engine engine;
  private final List<Object> limits;
  private final String writer = Presence.randomName();

  // Guarded by this.
  private final List<Object> unsent = new ArrayList<>();
  private long batches;
  private boolean checkedOut;

  SharedJournal(Lane lane, Engine engine, int maxCalls, long maxBytes) {
    this.lane = lane;
    this.engine = engine;
    this.limits = List.of(maxCalls, maxBytes);
  }

  /** Moves the calls that have ended to Redis. If that fails, one batch waits for the next try. */
  synchronized void flush() {
    send();
    Journal.Drained drained = engine.journal().drain();
    for (Journal.Dropped dropped : drained.dropped()) {
      String group =
          dropped.scope() == null ? "*" : new Group(dropped.scope(), dropped.method()).toString();
      unsent.addAll(List.of(group, dropped.count(), 0, "", ""));
    }
    drained.ended().stream()
        .collect(groupingBy(Group::of, LinkedHashMap::new, Collectors.toList()))
        .forEach(this::addChunks);
    send();
  }

  /** Has this replica counted among those whose calls a verdict needs. */
  synchronized void checkIn() {
    if (!checkedOut) {
      lane.call("checkIn", writer, batches);
    }
  }

  /** Flushes for the last time, after which this replica is not missed. */
  synchronized void checkOut() {
    flush();
    checkIn();
    checkedOut = true;
    lane.call("checkOut", writer);
  }

  /** Flushes, and gives the count of dropped calls, the calls still only here, and who says so. */
  synchronized PeerMessage remainder(@Nullable String scope, @Nullable String method) {
    flush();
    checkIn();
    Journal.Excerpt rest = engine.journal().readAll(scope, method);
    return PeerMessage.of(rest.dropped(), CallCodec.encode(rest.calls(), true), writer);
  }

  /** Flushes and runs a step, with no call on its way to Redis meanwhile. Gives who did so. */
  synchronized PeerMessage afterFlush(Runnable step) {
    flush();
    checkIn();
    step.run();
    return PeerMessage.of(writer);
  }

  /** What Redis has, and what each replica had left just before. A call may be in both. */
  Testimony read(@Nullable String scope, @Nullable String method, Supplier<List<PeerMessage>> ask) {
    Set<String> before = writers(scope);
    List<PeerMessage> remainders = ask.get();
    Value stored = lane.call("calls", under(scope), method == null ? "" : Value.escape(method));
    return new Testimony(
        merge(stored.at(1), remainders),
        stored.at(0).number() + remainders.stream().mapToLong(rest -> rest.number(0)).sum(),
        !silent(scope, before, remainders, 2).isEmpty());
  }

  /** The same for one call. */
  @Nullable RecordedCall find(long id, List<PeerMessage> remainders) {
    return merge(lane.call("call", id), remainders).stream()
        .filter(call -> call.id() == id && !call.isDormant())
        .findFirst()
        .orElse(null);
  }

  /** Decodes chunks. Of two versions of a call, the earlier chunk's counts. */
  List<RecordedCall> merge(Stream<ByteString> chunks) {
    Schema schema = engine.routes().schema();
    Map<Identity, RecordedCall> calls = new HashMap<>();
    chunks
        .flatMap(chunk -> CallCodec.decode(chunk, schema).stream())
        .forEachOrdered(call -> calls.putIfAbsent(new Identity(call.id(), call.startTime()), call));
    return calls.values().stream().sorted(OLDEST_FIRST).toList();
  }

  /** Empties Redis's part, once each replica has been asked to empty its own. */
  void clear(@Nullable String scope, Supplier<List<PeerMessage>> ask) {
    Set<String> before = writers(scope);
    Set<String> silent = silent(scope, before, ask.get(), 0);
    lane.call("clearCalls", under(scope));
    if (!silent.isEmpty()) {
      lane.call("forgive", under(scope), silent);
    }
  }

  private Set<String> writers(@Nullable String scope) {
    return lane.call("writers", under(scope)).items().stream()
        .map(Value::text)
        .collect(Collectors.toCollection(HashSet::new));
  }

  /** The writers that gave no answer, other than those that have come or gone meanwhile. */
  private Set<String> silent(
      @Nullable String scope, Set<String> before, List<PeerMessage> answers, int word) {
    Set<String> silent = writers(scope);
    // An answer itself can bring Redis's loss to light.
    silent.removeIf(name -> !before.contains(name) && !name.equals(REDIS));
    // A replica of an older version gives no name, and is not listed.
    answers.stream()
        .filter(answer -> answer.all().size() > word)
        .forEach(answer -> silent.remove(answer.text(word)));
    return silent;
  }

  private List<RecordedCall> merge(Value stored, List<PeerMessage> remainders) {
    return merge(
        Stream.concat(
            stored.items().stream().map(Value::bytes),
            remainders.stream().map(rest -> rest.bytes(1))));
  }

  private void addChunks(Group group, List<RecordedCall> calls) {
    int from = 0;
    long bytes = 0;
    for (int to = 1; to <= calls.size(); to++) {
      bytes += calls.get(to - 1).size();
      if (to == calls.size() || to - from == MAX_CHUNK_CALLS || bytes >= MAX_CHUNK_BYTES) {
        List<RecordedCall> chunk = calls.subList(from, to);
        String numbers =
            chunk.stream().map(call -> Long.toString(call.id())).collect(joining(" ", " ", " "));
        unsent.addAll(List.of(group, chunk.size(), bytes, CallCodec.encode(chunk, true), numbers));
        from = to;
        bytes = 0;
      }
    }
  }

  private void send() {
    if (!unsent.isEmpty()) {
      lane.call("record", writer, batches, limits, unsent);
      unsent.clear();
      batches++;
    }
  }

  private static String under(@Nullable String scope) {
    return scope == null ? "" : Value.escape(scope) + " ";
  }
}

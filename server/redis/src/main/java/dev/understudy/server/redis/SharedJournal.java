package dev.understudy.server.redis;

import static java.util.stream.Collectors.groupingBy;

import com.google.protobuf.ByteString;
import dev.understudy.engine.Engine;
import dev.understudy.journal.CallCodec;
import dev.understudy.journal.Journal;
import dev.understudy.journal.RecordedCall;
import dev.understudy.schema.Schema;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
      unsent.addAll(List.of(group, dropped.count(), 0, ""));
    }
    drained.ended().stream()
        .collect(groupingBy(Group::of, LinkedHashMap::new, Collectors.toList()))
        .forEach(this::addChunks);
    send();
  }

  /** Flushes, and gives what is still only here. */
  synchronized PeerMessage remainder(@Nullable String scope, @Nullable String method) {
    flush();
    Journal.Excerpt rest = engine.journal().readAll(scope, method);
    return PeerMessage.of(rest.dropped(), CallCodec.encode(rest.calls(), true));
  }

  /** Flushes and runs a step, with no call on its way to Redis meanwhile. */
  synchronized void afterFlush(Runnable step) {
    flush();
    step.run();
  }

  /** What Redis has, and what each replica had left just before. A call may be in both. */
  Journal.Excerpt read(
      @Nullable String scope, @Nullable String method, List<PeerMessage> remainders) {
    Value stored = lane.call("calls", under(scope), method == null ? "" : Value.escape(method));
    List<RecordedCall> calls =
        merge(
            Stream.concat(
                stored.at(1).items().stream().map(Value::bytes),
                remainders.stream().map(rest -> rest.bytes(1))));
    return new Journal.Excerpt(
        calls, stored.at(0).number() + remainders.stream().mapToLong(rest -> rest.number(0)).sum());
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

  void clear(@Nullable String scope) {
    lane.call("clearCalls", under(scope));
  }

  private void addChunks(Group group, List<RecordedCall> calls) {
    int from = 0;
    long bytes = 0;
    for (int to = 1; to <= calls.size(); to++) {
      bytes += calls.get(to - 1).size();
      if (to == calls.size() || to - from == MAX_CHUNK_CALLS || bytes >= MAX_CHUNK_BYTES) {
        unsent.addAll(
            List.of(group, to - from, bytes, CallCodec.encode(calls.subList(from, to), true)));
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

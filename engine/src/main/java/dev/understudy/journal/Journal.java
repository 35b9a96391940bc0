package dev.understudy.journal;

import dev.understudy.Internal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongUnaryOperator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The most recent calls, within a limit of count and a limit of bytes. A call is entered when it
 * begins and each message before it is sent, so whatever a client has seen is already here.
 * Messages are kept as bytes and decoded only when read. Safe from any thread.
 */
public final class Journal implements CallHistory {
  /** How many calls a journal keeps unless told otherwise. */
  @Internal public static final int DEFAULT_MAX_CALLS = 10_000;

  private final int maxCalls;
  private final long maxBytes;
  private final LongUnaryOperator numbering;
  private final AtomicLong lastId = new AtomicLong();
  private final List<Consumer<RecordedCall>> listeners = new CopyOnWriteArrayList<>();

  /** Guards the fields below, and the messages of every call. */
  final Object lock = new Object();

  private final ArrayDeque<RecordedCall> calls = new ArrayDeque<>();
  private final DropCounts dropped = new DropCounts();
  private long bytes;

  /** Open streams that were dropped, oldest first. Emptying the journal brings them back. */
  private final Set<RecordedCall> droppedStreams = new LinkedHashSet<>();

  /** A journal with the default limits. */
  public Journal() {
    this(DEFAULT_MAX_CALLS, defaultMaxBytes());
  }

  /** A journal with the given limits. Past either, the oldest calls are dropped and counted. */
  public Journal(int maxCalls, long maxBytes) {
    this(maxCalls, maxBytes, LongUnaryOperator.identity());
  }

  /** The same, with a function that gives the nth call its number. */
  @Internal
  public Journal(int maxCalls, long maxBytes, LongUnaryOperator numbering) {
    if (maxCalls < 0 || maxBytes < 0) {
      throw new IllegalArgumentException(
          "the journal's limits are "
              + maxCalls
              + " calls and "
              + maxBytes
              + " bytes; use zero or more");
    }
    this.maxCalls = maxCalls;
    this.maxBytes = maxBytes;
    this.numbering = numbering;
  }

  /** 64 MiB, or an eighth of the heap if that is less. */
  @Internal
  public static long defaultMaxBytes() {
    return Math.min(64L << 20, Runtime.getRuntime().maxMemory() / 8);
  }

  /**
   * Calls, oldest first, and how many more there were.
   *
   * @param dropped calls of the same scope and method that made way for newer ones. It is never too
   *     low; past 10,000 scopes it may be too high.
   */
  public record Excerpt(List<RecordedCall> calls, long dropped) {}

  @Override
  public Excerpt read(@Nullable String scope, @Nullable String method) {
    Excerpt all = readAll(scope, method);
    return new Excerpt(
        all.calls().stream().filter(call -> !call.isDormant()).toList(), all.dropped());
  }

  /** About how much of the heap it takes. */
  @Internal
  public long memoryHeld() {
    synchronized (lock) {
      return bytes;
    }
  }

  /** The same as {@link #read}, with the {@linkplain RecordedCall#isDormant dormant} calls too. */
  @Internal
  public Excerpt readAll(@Nullable String scope, @Nullable String method) {
    List<RecordedCall> all;
    long droppedCalls;
    synchronized (lock) {
      all = new ArrayList<>(calls);
      droppedCalls = dropped.count(scope, method);
    }
    all.removeIf(
        call ->
            (scope != null && !scope.equals(call.scope()))
                || (method != null && !method.equals(call.method())));
    return new Excerpt(Collections.unmodifiableList(all), droppedCalls);
  }

  /**
   * A count of dropped calls.
   *
   * @param scope null for calls whose scope and method were not noted
   * @param method empty for methods that the schema lacks
   */
  @Internal
  public record Dropped(@Nullable String scope, String method, long count) {}

  /** What {@link #drain} took. */
  @Internal
  public record Drained(List<RecordedCall> ended, List<Dropped> dropped) {}

  /** Takes out the calls that have ended and the counts of dropped ones, to be kept elsewhere. */
  @Internal
  public Drained drain() {
    synchronized (lock) {
      List<RecordedCall> ended = new ArrayList<>(calls.size());
      for (int left = calls.size(); left > 0; left--) {
        RecordedCall call = calls.removeFirst();
        if (!call.isFinal()) {
          calls.addLast(call);
        } else {
          bytes -= call.release();
          ended.add(call);
        }
      }
      return new Drained(ended, dropped.take());
    }
  }

  /** The call with this number, or null. The newer it is, the sooner it is found. */
  public @Nullable RecordedCall find(long id) {
    synchronized (lock) {
      for (Iterator<RecordedCall> each = calls.descendingIterator(); each.hasNext(); ) {
        RecordedCall call = each.next();
        if (call.id() == id && !call.isDormant()) {
          return call;
        }
      }
    }
    return null;
  }

  /**
   * Forgets one scope's calls, and its count of dropped ones. A stream that is open comes back with
   * the next thing that its client sends, without what passed before.
   */
  public void clear(String scope) {
    synchronized (lock) {
      dropped.clear(scope);
      forget(call -> call.scope().equals(scope));
    }
  }

  /** The same as {@link #clear}, for every scope. */
  public void clearAll() {
    synchronized (lock) {
      dropped.clearAll();
      forget(call -> true);
    }
  }

  private void forget(Predicate<RecordedCall> chosen) {
    List<RecordedCall> before = new ArrayList<>();
    droppedStreams.removeIf(call -> chosen.test(call) && before.add(call));
    before.addAll(calls);
    calls.clear();
    bytes = 0;
    for (RecordedCall call : before) {
      if (chosen.test(call)) {
        if (!call.isOpenStream() && (call.ending != null || call.requests.total > 0)) {
          call.release();
          continue;
        }
        call.carryOver();
      }
      calls.addLast(call);
      bytes += call.bytes;
    }
    trim();
  }

  /**
   * Tells a listener of every call as it ends, even one already dropped. It runs on the call's
   * thread, before the client has the status, so it must be quick and must not block.
   */
  public void addListener(Consumer<RecordedCall> listener) {
    listeners.add(listener);
  }

  /** Stops telling a listener. */
  public void removeListener(Consumer<RecordedCall> listener) {
    listeners.remove(listener);
  }

  /** Enters a call that is beginning. */
  @Internal
  public Recording begin(CallStart start) {
    RecordedCall call =
        new RecordedCall(lock, numbering.applyAsLong(lastId.incrementAndGet()), start);
    long size = RecordedCall.OVERHEAD + (long) call.packedMetadata.length;
    synchronized (lock) {
      calls.addLast(call);
      charge(call, size);
    }
    return new Recording(this, call);
  }

  /** Whether a call may grow. No call gets more than half, so one stream cannot drop all others. */
  boolean hasRoom(RecordedCall call, long size) {
    return !call.released && call.bytes + size <= maxBytes / 2;
  }

  /** Counts bytes against a call, and drops old calls to pay for them. Needs the lock. */
  void charge(RecordedCall call, long size) {
    if (call.released) {
      return;
    }
    call.bytes += size;
    bytes += size;
    trim();
  }

  private void trim() {
    while (calls.size() > maxCalls || bytes > maxBytes) {
      RecordedCall oldest = calls.removeFirst();
      bytes -= oldest.release();
      dropped.add(oldest.scope(), oldest.descriptor() == null ? null : oldest.method());
      if (oldest.isOpenStream()) {
        droppedStreams.add(oldest);
      }
    }
  }

  void ended(RecordedCall call) {
    if (call.isStream()) {
      synchronized (lock) {
        droppedStreams.remove(call);
      }
    }
    for (Consumer<RecordedCall> listener : listeners) {
      try {
        listener.accept(call);
      } catch (RuntimeException e) {
        System.getLogger(Journal.class.getName())
            .log(System.Logger.Level.WARNING, "a journal listener failed", e);
      }
    }
  }
}

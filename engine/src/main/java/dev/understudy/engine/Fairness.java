package dev.understudy.engine;

import io.grpc.Status;
import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Shares something that all open calls draw on. When it runs out, the connection that holds most
 * gives way, so that one client cannot shut out the others. Nothing is counted until then.
 */
final class Fairness {
  /** A client that floods is refused by the last count for this long, without a new one. */
  private static final long RECOUNT_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  /** A connection gives way only to one that holds much less, or the two would take turns. */
  private static final int MARGIN = 2;

  private final Set<EngineCall> open;
  private final ToLongFunction<EngineCall> held;
  private final Predicate<EngineCall> stalled;
  private final Status givenWay;

  /** Freed beyond what is needed, so that a count serves many calls. */
  private final long spare;

  // Guarded by this.
  private IdentityHashMap<@Nullable SocketAddress, Long> totals = new IdentityHashMap<>();
  private long most;
  private long mostOfTheStalled;
  private long countedAt = System.nanoTime() - RECOUNT_NANOS;

  Fairness(
      Set<EngineCall> open,
      ToLongFunction<EngineCall> held,
      Predicate<EngineCall> stalled,
      long limit,
      String what) {
    this.open = open;
    this.held = held;
    this.stalled = stalled;
    this.spare = limit / 32;
    this.givenWay =
        Status.RESOURCE_EXHAUSTED.withDescription(
            "the server ran out of "
                + what
                + ", and this connection held the most; hold less, or raise -Xmx");
  }

  /**
   * Ends calls of other connections, unless that is unfair or too little. Hold no lock.
   *
   * @param more what the call wants beyond what it holds
   * @param missing how much must be freed for that
   */
  boolean makeRoom(EngineCall asking, long more, long missing) {
    List<EngineCall> chosen = choose(asking, more, missing);
    chosen.forEach(call -> call.interrupt(givenWay, false));
    return !chosen.isEmpty();
  }

  private synchronized List<EngineCall> choose(EngineCall asking, long more, long missing) {
    if (System.nanoTime() - countedAt < RECOUNT_NANOS
        && most < threshold(asking, more)
        && mostOfTheStalled <= besides(asking)) {
      return List.of();
    }
    PriorityQueue<Holder> holders = countOthersThan(asking);
    long threshold = threshold(asking, more);
    long besides = besides(asking);
    List<EngineCall> chosen = new ArrayList<>();
    long freed = 0;
    while (freed < missing + spare && !holders.isEmpty() && holders.element().total > besides) {
      Holder holder = holders.remove();
      Holding largest = holder.holdings.remove();
      // Many that each hold a little, and do nothing with it, must not shut out one large request.
      boolean givesWay = holder.total >= threshold || (largest.stalled() && freed < missing);
      if (givesWay) {
        chosen.add(largest.call());
        freed += largest.amount();
        holder.total -= largest.amount();
      }
      if (!holder.holdings.isEmpty() && (holder.total >= threshold || mostOfTheStalled > besides)) {
        holders.add(holder);
      }
    }
    if (freed < missing) {
      return List.of();
    }
    countedAt -= RECOUNT_NANOS;
    return chosen;
  }

  /** What the call's connection holds for its other calls. */
  private long besides(EngineCall asking) {
    return Math.max(0, totals.getOrDefault(asking.client(), 0L) - held.applyAsLong(asking));
  }

  private long threshold(EngineCall asking, long more) {
    return MARGIN * Math.max(1, totals.getOrDefault(asking.client(), 0L) + more);
  }

  private PriorityQueue<Holder> countOthersThan(EngineCall asking) {
    // By identity, as the clients of a Unix socket all have an equal address.
    IdentityHashMap<@Nullable SocketAddress, Holder> byClient = new IdentityHashMap<>();
    for (EngineCall call : open) {
      long amount = held.applyAsLong(call);
      if (amount > 0) {
        Holder holder = byClient.computeIfAbsent(call.client(), unused -> new Holder());
        holder.holdings.add(new Holding(call, amount, stalled.test(call)));
        holder.total += amount;
      }
    }
    PriorityQueue<Holder> holders =
        new PriorityQueue<>(Comparator.comparingLong(holder -> -holder.total));
    holders.addAll(byClient.values());
    totals = new IdentityHashMap<>();
    byClient.forEach((client, holder) -> totals.put(client, holder.total));
    most = holders.isEmpty() ? 0 : holders.element().total;
    mostOfTheStalled =
        holders.stream()
            .filter(holder -> holder.holdings.stream().anyMatch(Holding::stalled))
            .mapToLong(holder -> holder.total)
            .max()
            .orElse(0);
    countedAt = System.nanoTime();
    holders.remove(byClient.get(asking.client()));
    return holders;
  }

  private record Holding(EngineCall call, long amount, boolean stalled) {}

  /** One connection's calls: the largest first, and of equal ones the newest. */
  private static final class Holder {
    final PriorityQueue<Holding> holdings =
        new PriorityQueue<>(
            Comparator.comparingLong(Holding::amount)
                .thenComparingLong(holding -> holding.call().id())
                .reversed());
    long total;
  }
}

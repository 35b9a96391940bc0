package dev.understudy.scripts;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.LongSupplier;
import org.graalvm.polyglot.Context;
import org.graalvm.polyglot.PolyglotException;
import org.jspecify.annotations.Nullable;

/**
 * The one thread that runs JavaScript. Work comes in turns: a turn calls into the context, and ends
 * when no promise job is left to run.
 */
final class EventLoop {
  /** On whose behalf a turn runs. */
  interface Owner {
    /** The turn was stopped, or broke in a way that no script could catch. */
    void turnFailed(String why);

    /** How long its turns may run, given the usual limit. Never less than that. */
    default Duration limit(Duration usual) {
      return usual;
    }
  }

  record Turn(Owner owner, Runnable work) {}

  static final int MAX_WAITING = 100_000;

  private static final String HEAP_FILLED =
      "the script filled the heap, and was stopped; keep less, or raise -Xmx";

  /** How long a stream may keep the loop before others get a turn. */
  private static final long FAIR_TURN_NANOS = 2_000_000;

  /** Each JavaScript frame takes many Java frames. */
  private static final long STACK_BYTES = 16 << 20;

  private static final Duration GRACE = Duration.ofSeconds(1);

  final Timers timers = new Timers();
  private final Context context;
  private final Duration limit;
  private final Watchdog watchdog;
  private final Runnable heapFilled;
  private final BlockingQueue<Turn> waiting = new LinkedBlockingQueue<>();
  private final Thread thread = new Thread(null, this::run, "understudy-script", STACK_BYTES);
  private volatile boolean closing;

  // Touched only by the loop's thread.
  private final Queue<Runnable> afterTurn = new ArrayDeque<>();
  private long turnBegan;
  private boolean clearingUp;
  private boolean stopped;

  EventLoop(Context context, Duration limit, LongSupplier serversMemory, Runnable heapFilled) {
    this.context = context;
    this.limit = limit;
    this.heapFilled = heapFilled;
    this.watchdog = new Watchdog(new HeapWatch(thread, serversMemory), this::interrupt, heapFilled);
    thread.setDaemon(true);
  }

  void start() {
    thread.start();
    watchdog.start();
  }

  /** Queues a turn. Safe from any thread. */
  void post(Owner owner, Runnable work) {
    if (!closing) {
      waiting.add(new Turn(owner, work));
    }
  }

  /** Whether there is room for a new call. Safe from any thread. */
  boolean hasRoom() {
    return waiting.size() < MAX_WAITING;
  }

  /** Runs Java code when this turn has ended, outside the context and the time limit. */
  void afterTurn(Runnable task) {
    afterTurn.add(task);
  }

  boolean isTurnLong() {
    return System.nanoTime() - turnBegan > FAIR_TURN_NANOS;
  }

  /** Whether errors that scripts see now come from being stopped, rather than from their code. */
  boolean isStoppingTurn() {
    return clearingUp || watchdog.hasFired();
  }

  Duration limitOf(Owner owner) {
    return owner.limit(limit);
  }

  String limitInWords(Owner owner) {
    long millis = limitOf(owner).toMillis();
    return millis % 1000 == 0 ? millis / 1000 + "s" : millis + "ms";
  }

  String overrun(Owner owner) {
    return "the script ran for "
        + limitInWords(owner)
        + " without waiting, and was stopped; look for an endless loop, or raise --script-timeout";
  }

  /** Runs the turns already queued, if they are quick, then closes the context. */
  void close(Owner owner) {
    post(owner, () -> stopped = true);
    closing = true;
    if (!thread.equals(Thread.currentThread())) {
      Uninterruptibles.joinUninterruptibly(thread, GRACE.toMillis(), TimeUnit.MILLISECONDS);
      if (thread.isAlive()) {
        waiting.clear();
        waiting.add(new Turn(owner, () -> stopped = true));
        context.close(true);
        Uninterruptibles.joinUninterruptibly(thread, GRACE.toMillis(), TimeUnit.MILLISECONDS);
      }
    }
  }

  private void run() {
    List<Turn> batch = new ArrayList<>();
    try {
      while (!stopped) {
        // One wake-up and one lock for all that arrived meanwhile.
        if (waiting.drainTo(batch) == 0) {
          Turn next = waiting.poll(timers.nanosToNext(), TimeUnit.NANOSECONDS);
          if (next != null) {
            take(next);
          }
        }
        batch.forEach(this::take);
        batch.clear();
        timers.runDue(this::take);
      }
    } catch (InterruptedException e) {
      // Only cancelling the context does this, and that is a request to stop.
      stopped = true;
    } finally {
      watchdog.close();
      context.close(true);
    }
  }

  private void take(Turn turn) {
    if (stopped) {
      return;
    }
    Owner owner = turn.owner();
    String failure = attempt(owner, turn.work());
    if (failure != null && !stopped) {
      // Calls that the turn had woken were broken off too. GraalJS reports their promises as
      // rejected at the end of the next turn, so give it one.
      clearingUp = failure.equals(overrun(owner)) || failure.equals(HEAP_FILLED);
      attempt(owner, () -> context.eval("js", "0"));
      clearingUp = false;
      owner.turnFailed(failure);
    }
    for (Runnable task = afterTurn.poll(); task != null; task = afterTurn.poll()) {
      try {
        task.run();
      } catch (RuntimeException | Error e) {
        owner.turnFailed("the script's call failed: " + e);
      }
    }
    // Only now, so that the call that was stopped has been told why.
    if (HEAP_FILLED.equals(failure)) {
      heapFilled.run();
    }
  }

  /** Gives what went wrong, or null. */
  private @Nullable String attempt(Owner owner, Runnable work) {
    String failure = null;
    turnBegan = System.nanoTime();
    watchdog.turnBegan(turnBegan + limitOf(owner).toNanos());
    try {
      context.enter();
      try {
        work.run();
      } finally {
        context.leave();
      }
    } catch (RuntimeException | Error e) {
      stopped |= e instanceof PolyglotException guest && guest.isCancelled();
      // GraalJS keeps only the message of an error of Java's.
      failure =
          e instanceof OutOfMemoryError
                  || String.valueOf(e.getMessage())
                      .matches("(java.lang.OutOfMemoryError: )?(Java heap space|GC overhead).*")
              ? HEAP_FILLED
              : "the script failed: " + e.getMessage();
    }
    Watchdog.Offence offence = watchdog.turnEnded();
    if (offence != null) {
      // Stopping a turn interrupts its thread.
      Thread.interrupted();
      return offence == Watchdog.Offence.TIME ? overrun(owner) : HEAP_FILLED;
    }
    return failure;
  }

  private void interrupt() {
    try {
      context.interrupt(Duration.ZERO);
    } catch (TimeoutException e) {
      throw new AssertionError("a wait without a limit timed out", e);
    } catch (PolyglotException | IllegalStateException e) {
      // The context was closed meanwhile, which stops the turn just as well.
    }
  }
}

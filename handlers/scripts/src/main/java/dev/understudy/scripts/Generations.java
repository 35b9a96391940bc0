package dev.understudy.scripts;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.understudy.call.Call;
import dev.understudy.call.Handler;
import dev.understudy.input.Problems;
import io.grpc.Status;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The running form of one set of scripts. When it has filled the heap it is thrown away, which is
 * the only way to free what its variables hold, and the same scripts are run again. Safe from any
 * thread.
 */
final class Generations {
  private static final Status BROKEN =
      Status.UNAVAILABLE.withDescription(
          "the scripts filled the heap, and could not start afresh; see the server's log");

  /** The old generation may take a moment to let go of its memory. */
  private static final int ATTEMPTS = 3;

  private record Generation(ScriptRuntime runtime, List<Export> exports) {}

  private final Function<Consumer<ScriptRuntime>, ScriptRuntime> newRuntime;
  private final BiFunction<ScriptRuntime, Problems, List<Export>> run;
  private final Consumer<String> log;

  /** Null for good once the scripts have failed to start, or been closed. */
  private volatile CompletableFuture<@Nullable Generation> current =
      CompletableFuture.completedFuture(null);

  private volatile boolean closed;

  Generations(
      Function<Consumer<ScriptRuntime>, ScriptRuntime> newRuntime,
      BiFunction<ScriptRuntime, Problems, List<Export>> run,
      Consumer<String> log) {
    this.newRuntime = newRuntime;
    this.run = run;
    this.log = log;
  }

  /**
   * Runs the scripts. What this gives leads to whichever generation is running when it is called.
   */
  List<Export> start(Problems problems) {
    Generation first = generate(problems);
    if (!problems.hasErrors()) {
      current = CompletableFuture.completedFuture(first);
    }
    List<Export> lasting = new ArrayList<>();
    for (Export export : first.exports()) {
      int index = lasting.size();
      lasting.add(
          new Export(export.place(), export.method(), (call, next) -> hand(index, call, next)));
    }
    return lasting;
  }

  /** Why no script can answer, or null. */
  @Nullable String trouble() {
    return !closed && current.isDone() && current.join() == null ? BROKEN.getDescription() : null;
  }

  void close() {
    CompletableFuture<@Nullable Generation> last;
    synchronized (this) {
      closed = true;
      last = current;
    }
    Generation running = last.join();
    if (running != null) {
      running.runtime().close();
    }
  }

  private void hand(int index, Call call, Handler next) {
    CompletableFuture<@Nullable Generation> latest = current;
    if (!latest.isDone()) {
      var unused = latest.thenRun(() -> call.execute(() -> hand(index, call, next)));
      return;
    }
    Generation running = latest.join();
    if (running == null) {
      call.close(BROKEN);
    } else {
      running.exports().get(index).code().intercept(call, next);
    }
  }

  private Generation generate(Problems problems) {
    ScriptRuntime runtime = newRuntime.apply(this::heapFilled);
    List<Export> exports = null;
    try {
      exports = run.apply(runtime, problems);
      return new Generation(runtime, exports);
    } finally {
      if (exports == null || problems.hasErrors()) {
        runtime.close();
      }
    }
  }

  private synchronized void heapFilled(ScriptRuntime runtime) {
    Generation running = current.getNow(null);
    if (closed || running == null || !running.runtime().equals(runtime)) {
      return;
    }
    CompletableFuture<@Nullable Generation> fresh = new CompletableFuture<>();
    current = fresh;
    runtime.whyStopped =
        Status.UNAVAILABLE.withDescription(
            "the scripts filled the heap, and start afresh; try again");
    List<String> shape = shapeOf(running);
    // The thread keeps its task, so that must let go of the old generation.
    Queue<ScriptRuntime> old = new ArrayDeque<>(List.of(runtime));
    Thread thread =
        new Thread(
            () -> {
              try {
                old.remove().close();
                log.accept(
                    "the scripts filled the heap, so they were stopped and start afresh, with new module variables; keep less, or raise -Xmx");
                fresh.complete(regenerate(shape));
              } finally {
                fresh.complete(null);
              }
            },
            "understudy-script-restart");
    thread.setDaemon(true);
    thread.start();
  }

  private @Nullable Generation regenerate(List<String> shape) {
    String failure = "";
    for (int attempt = 0; attempt < ATTEMPTS && !closed; attempt++) {
      Uninterruptibles.sleepUninterruptibly(attempt, TimeUnit.SECONDS);
      try {
        Problems problems = new Problems();
        Generation fresh = generate(problems);
        if (!problems.hasErrors() && shapeOf(fresh).equals(shape)) {
          return fresh;
        }
        fresh.runtime().close();
        failure =
            problems.hasErrors()
                ? problems.errors().get(0).toString()
                : "they now export other handlers";
      } catch (OutOfMemoryError stillFull) {
        failure = "the heap is still full";
      }
    }
    log.accept("the scripts could not start afresh: " + failure);
    return null;
  }

  private static List<String> shapeOf(Generation generation) {
    return generation.exports().stream()
        .map(export -> export.place() + " " + export.method())
        .toList();
  }
}

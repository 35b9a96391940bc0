package dev.understudy.proxy;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.schema.Schema;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** Writes captured calls to files, in the order that they end, on a thread of its own. */
final class Recorder {
  private static final long MAX_WAITING_BYTES = 128L << 20;
  private static final int CALL_OVERHEAD = 4096;

  private final Consumer<String> warnings;
  private final AtomicLong waitingBytes = new AtomicLong();
  private final ExecutorService writer =
      Executors.newSingleThreadExecutor(
          task -> {
            Thread thread = new Thread(task, "understudy-recorder");
            thread.setDaemon(true);
            return thread;
          });

  // Touched only by the writer.
  private final PerRequestFiles perRequestFiles;
  private final BidiFiles bidiFiles;

  Recorder(RecordingFolder folder, RecordingRules rules, Consumer<String> warnings) {
    this.warnings = warnings;
    this.perRequestFiles = new PerRequestFiles(folder, rules);
    this.bidiFiles = new BidiFiles(folder, rules);
  }

  /** Writes a call, or warns that it cannot. Either way it then runs the task. */
  void record(CallCapture call, Runnable then) {
    long size = CALL_OVERHEAD + call.bytes;
    Runnable done =
        () -> {
          waitingBytes.addAndGet(-size);
          then.run();
        };
    if (waitingBytes.addAndGet(size) > MAX_WAITING_BYTES) {
      warn(call.method, "128 MiB of calls are already waiting to be written");
      done.run();
      return;
    }
    try {
      writer.execute(() -> write(call, done));
    } catch (RejectedExecutionException e) {
      warn(call.method, "the proxy is closed");
      done.run();
    }
  }

  void warn(MethodDescriptor method, String why) {
    warnings.accept("a call to " + Schema.nameOf(method) + " was not recorded: " + why);
  }

  void close() {
    writer.shutdown();
    try {
      if (!writer.awaitTermination(30, TimeUnit.SECONDS)) {
        warnings.accept(writer.shutdownNow().size() + " calls were not recorded in time");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void write(CallCapture call, Runnable then) {
    try {
      if (call.isBidi()) {
        bidiFiles.add(call);
      } else {
        perRequestFiles.add(call);
      }
    } catch (StatusRuntimeException e) {
      warn(call.method, "a reply is " + e.getStatus().getDescription());
    } catch (IllegalArgumentException e) {
      warn(call.method, String.valueOf(e.getMessage()));
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      warn(call.method, e.toString());
    } finally {
      then.run();
    }
  }
}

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

/** Files tapes, in the order that they end, on a thread of its own. */
final class Recorder {
  private static final long MAX_WAITING_BYTES = 128L << 20;
  private static final int TAPE_OVERHEAD = 4096;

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
  private final AnswerFiles answers;
  private final DialogueFiles dialogues;

  Recorder(Shelf shelf, Consumer<String> warnings) {
    this.warnings = warnings;
    this.answers = new AnswerFiles(shelf);
    this.dialogues = new DialogueFiles(shelf);
  }

  /** Writes a tape, or warns that it cannot. Either way it then runs the task. */
  void record(Tape tape, Runnable then) {
    long size = TAPE_OVERHEAD + tape.bytes;
    Runnable done =
        () -> {
          waitingBytes.addAndGet(-size);
          then.run();
        };
    if (waitingBytes.addAndGet(size) > MAX_WAITING_BYTES) {
      warn(tape.method, "128 MiB of calls are already waiting to be written");
      done.run();
      return;
    }
    try {
      writer.execute(() -> write(tape, done));
    } catch (RejectedExecutionException e) {
      warn(tape.method, "the proxy is closed");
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

  private void write(Tape tape, Runnable then) {
    try {
      if (tape.method.isClientStreaming() && tape.method.isServerStreaming()) {
        dialogues.add(tape);
      } else {
        answers.add(tape);
      }
    } catch (StatusRuntimeException e) {
      warn(tape.method, "a reply is " + e.getStatus().getDescription());
    } catch (IllegalArgumentException e) {
      warn(tape.method, String.valueOf(e.getMessage()));
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      warn(tape.method, e.toString());
    } finally {
      then.run();
    }
  }
}

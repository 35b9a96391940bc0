package dev.understudy.core;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.Lazy;
import dev.understudy.journal.RecordedCall;
import io.grpc.Status;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Logs one line for each call as it ends, and if asked what it carried. */
final class CallLines implements Consumer<RecordedCall> {
  private final Log log;
  private final boolean verbose;

  CallLines(Log log, boolean verbose) {
    this.log = log;
    this.verbose = verbose;
  }

  @Override
  public void accept(RecordedCall call) {
    Status status = requireNonNull(call.status());
    if (verbose) {
      Supplier<CallDetails> details = new Lazy<>(() -> new CallDetails(call));
      log.event(
          status.getCode().name(),
          () -> line(call, status, details.get()::hide),
          () -> details.get().lines());
    } else {
      log.event(status.getCode().name(), () -> line(call, status, text -> text));
    }
  }

  private static String line(RecordedCall call, Status status, UnaryOperator<String> hide) {
    StringBuilder line = new StringBuilder(Clock.FORMAT.format(call.startTime()));
    long tenths = call.duration().toNanos() / 100_000;
    line.append(' ').append(call.method()).append(' ').append(status.getCode());
    line.append(' ').append(tenths / 10).append('.').append(tenths % 10).append("ms");
    MethodDescriptor method = call.descriptor();
    if (method != null && (method.isClientStreaming() || method.isServerStreaming())) {
      line.append(" in=").append(call.requestCount()).append(" out=").append(call.replyCount());
    }
    if (!call.scope().isEmpty()) {
      line.append(" scope=").append(call.scope());
    }
    if (!call.answerers().isEmpty()) {
      line.append(" by ").append(call.answerers().get(call.answerers().size() - 1));
    }
    if (status.getDescription() != null) {
      line.append(" - ").append(hide.apply(status.getDescription()));
    }
    return line.toString();
  }

  /** Loaded by the first call rather than at start-up, as time zones are slow to read. */
  private static final class Clock {
    static final DateTimeFormatter FORMAT =
        DateTimeFormatter.ofPattern("HH:mm:ss.SSS", Locale.ROOT).withZone(ZoneId.systemDefault());
  }
}

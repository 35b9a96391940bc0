package dev.understudy.server.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.understudy.document.Documents;
import dev.understudy.journal.RecordedCall;
import dev.understudy.server.http.Response;
import dev.understudy.stubs.control.ServerControl;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One client of the server-sent events. What it is too slow for is counted rather than kept. */
final class EventReader implements ServerControl.Follower {
  private static final int MAX_WAITING = 1000;
  private static final long MAX_WAITING_BYTES = 4 << 20;
  private static final int MAX_PER_TICK = 200;
  private static final int PIECE = 32 << 10;
  private static final long KEEPALIVE_NANOS = TimeUnit.SECONDS.toNanos(15);

  private final Response response;
  private final Predicate<RecordedCall> filter;
  private final CallJson form;

  // Guarded by this.
  private final ArrayDeque<RecordedCall> waiting = new ArrayDeque<>();
  private long waitingBytes;
  private long missed;

  // For the feeding thread only.
  private Map<Long, Long> shownOpen = Map.of();
  private long lastWrite;

  EventReader(Response response, Predicate<RecordedCall> filter, CallJson form) {
    this.response = response;
    this.filter = filter;
    this.form = form;
  }

  @Override
  public void ended(RecordedCall call) {
    if (!filter.test(call)) {
      return;
    }
    long size = call.size();
    synchronized (this) {
      waiting.addLast(call);
      waitingBytes += size;
      while (waiting.size() > MAX_WAITING
          || (waitingBytes > MAX_WAITING_BYTES && waiting.size() > 1)) {
        take();
        missed++;
      }
    }
  }

  @Override
  public synchronized void missed(long count) {
    missed += count;
  }

  void begin() {
    response.begin(200, "text/event-stream");
    write(new StringBuilder(": open\n\n"));
  }

  /** Sends as much as the client will take; with {@code open}, also news of the open calls. */
  void feed(@Nullable List<RecordedCall> open) {
    try {
      if (open != null) {
        sendOpen(open);
      }
      sendEnded();
      if (System.nanoTime() - lastWrite > KEEPALIVE_NANOS && response.isWritable()) {
        write(new StringBuilder(": still here\n\n"));
      }
    } catch (RuntimeException | OutOfMemoryError e) {
      System.getLogger(Events.class.getName())
          .log(System.Logger.Level.WARNING, "an event stream failed", e);
      response.abort(false);
    }
  }

  /** Without their messages, which a long stream would repeat each time that it grew. */
  private void sendOpen(List<RecordedCall> open) {
    CallJson brief = form == CallJson.PREVIEW ? form : CallJson.NONE;
    Map<Long, Long> shown = new HashMap<>();
    for (RecordedCall call : open) {
      long messages = call.requestCount() + call.replyCount();
      if (Objects.equals(shownOpen.get(call.id()), messages)) {
        shown.put(call.id(), messages);
      } else if (call.status() == null
          && call.hasArrived()
          && filter.test(call)
          && response.isWritable()) {
        write(event(new StringBuilder(), "open", brief.describe(call)));
        shown.put(call.id(), messages);
      }
    }
    shownOpen = shown;
  }

  private void sendEnded() {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < MAX_PER_TICK && response.isWritable(); i++) {
      RecordedCall call;
      long lost;
      synchronized (this) {
        call = take();
        lost = missed;
        missed = 0;
      }
      if (lost > 0) {
        event(text, "missed", Json.object("count", lost));
      }
      if (call == null) {
        break;
      }
      if (event(text, "call", form.describe(call)).length() > PIECE) {
        write(text);
      }
    }
    write(text);
  }

  private synchronized @Nullable RecordedCall take() {
    RecordedCall call = waiting.pollFirst();
    waitingBytes = waiting.isEmpty() ? 0 : waitingBytes - requireNonNull(call).size();
    return call;
  }

  private static StringBuilder event(StringBuilder text, String name, Object data) {
    return text.append("event: " + name + "\ndata: ")
        .append(Documents.valueToJson(data))
        .append("\n\n");
  }

  private void write(StringBuilder text) {
    if (!text.isEmpty()) {
      response.write(text.toString().getBytes(UTF_8));
      text.setLength(0);
      lastWrite = System.nanoTime();
    }
  }
}

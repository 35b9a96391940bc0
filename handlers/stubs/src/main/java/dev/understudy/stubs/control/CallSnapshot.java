package dev.understudy.stubs.control;

import dev.understudy.call.MetadataValues;
import dev.understudy.call.Payload;
import dev.understudy.journal.RecordedCall;
import dev.understudy.journal.RecordedMessage;
import io.grpc.Status;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A call as it stood when it was listed.
 *
 * @param status null if it was open
 */
public record CallSnapshot(
    long id,
    String method,
    Map<String, List<String>> metadata,
    @Nullable Duration deadline,
    @Nullable Status status,
    boolean cancelled,
    boolean unmatched,
    Direction requests,
    Direction replies) {
  /** The messages of one direction: how many there were, and the first of them. */
  public record Direction(long total, List<Payload> kept) {}

  /** The calls that the journal kept, how many more it dropped, and whether any may be lost. */
  public record Listing(List<CallSnapshot> kept, long dropped, boolean lost) {}

  static CallSnapshot of(RecordedCall call) {
    // The status is read first, so that the messages are at least as new.
    Status status = call.status();
    return new CallSnapshot(
        call.id(),
        call.method(),
        MetadataValues.toMap(call.metadata()),
        call.deadline(),
        status,
        status != null && call.cancelled(),
        status != null && call.unmatched(),
        new Direction(call.requestCount(), payloads(call.requests())),
        new Direction(call.replyCount(), payloads(call.replies())));
  }

  private static List<Payload> payloads(List<RecordedMessage> recorded) {
    return recorded.stream().map(RecordedMessage::payload).toList();
  }
}

package dev.understudy.server.admin;

import dev.understudy.call.MetadataValues;
import dev.understudy.call.Payload;
import dev.understudy.call.Statuses;
import dev.understudy.document.Documents;
import dev.understudy.input.Words;
import dev.understudy.journal.RecordedCall;
import dev.understudy.journal.RecordedMessage;
import dev.understudy.message.MessagePrinter;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How a recorded call is shown. */
enum CallJson {
  /** With its messages as protobuf's JSON. */
  JSON,
  /** With each message as {@code {"@wire": base64}}, which loses nothing. */
  WIRE,
  /** With its messages as {@link TaggedJson}. */
  TAGGED,
  /** Without messages. */
  NONE,
  /** Without messages, but for the start of the first request. */
  PREVIEW;

  private static final int PREVIEW_LENGTH = 200;

  /** A list of calls should not cost the decoding of large messages. */
  private static final int MAX_PREVIEWED_BYTES = 4096;

  static CallJson askedBy(Query query) {
    return valueOf(
        query
            .choice("messages", "json", "wire", "tagged", "none", "preview")
            .toUpperCase(Locale.ROOT));
  }

  Object describe(RecordedCall call) {
    // The status is read first: once it is there, nothing else changes.
    Status status = call.status();
    Duration timeout = call.deadline();
    MessagePrinter printer = new MessagePrinter(call.schema());
    Map<String, @Nullable Object> json = Json.object("id", call.id(), "method", call.method());
    json.put("scope", call.scope());
    json.put("protocol", call.protocol());
    json.put("peer", call.peerName());
    json.put("startTime", call.startTime());
    json.put("durationMs", millis(call.duration().toNanos()));
    json.put("timeoutMs", timeout == null ? null : millis(timeout.toNanos()));
    json.put("status", status == null ? null : status.getCode());
    json.put("message", status == null ? null : status.getDescription());
    json.put("details", Statuses.details(call.trailers()).stream().map(printer::toNode).toList());
    json.put("cancelled", status != null && call.cancelled());
    json.put("unmatched", status != null && call.unmatched());
    json.put("miss", call.miss());
    json.put("answeredBy", call.answerers());
    json.put("metadata", MetadataValues.toMap(call.metadata()));
    json.put("headers", MetadataValues.toMap(call.headers()));
    json.put("trailers", MetadataValues.toMap(call.trailers()));
    addMessages(json, "request", call.requestCount(), call.requests(), call, printer);
    addMessages(json, "response", call.replyCount(), call.replies(), call, printer);
    if (this == PREVIEW) {
      json.put("preview", preview(call, printer));
    }
    return json;
  }

  private String preview(RecordedCall call, MessagePrinter printer) {
    List<RecordedMessage> requests = call.requests();
    if (requests.isEmpty()) {
      return "";
    }
    Payload first = requests.get(0).payload();
    if (call.descriptor() == null || first.size() > MAX_PREVIEWED_BYTES) {
      return first.size() + " bytes";
    }
    return Words.shorten(Documents.valueToJson(decoded(first, printer)), PREVIEW_LENGTH);
  }

  private void addMessages(
      Map<String, @Nullable Object> json,
      String noun,
      long countBefore,
      List<RecordedMessage> messages,
      RecordedCall call,
      MessagePrinter printer) {
    if (this != NONE && this != PREVIEW) {
      boolean decode = this != WIRE && call.descriptor() != null;
      json.put(
          noun + "s",
          messages.stream()
              .map(RecordedMessage::payload)
              .map(payload -> decode ? decoded(payload, printer) : wire(payload))
              .toList());
      json.put(
          noun + "TimesMs",
          messages.stream().map(message -> millis(message.offsetNanos())).toList());
    }
    // Counted first, so that only a lack of room makes the list shorter, not a call that goes on.
    json.put(noun + "Count", Math.max(countBefore, messages.size()));
  }

  private Object decoded(Payload payload, MessagePrinter printer) {
    try {
      return this == TAGGED
          ? new TaggedJson(printer).message(payload.message())
          : printer.toNode(payload.message());
    } catch (StatusRuntimeException undecodable) {
      return wire(payload);
    }
  }

  private Object wire(Payload payload) {
    Object wire = Map.of("@wire", payload.bytes());
    return this == TAGGED ? Map.of("json", wire) : wire;
  }

  private static BigDecimal millis(long nanos) {
    return BigDecimal.valueOf(nanos / 1000, 3);
  }
}

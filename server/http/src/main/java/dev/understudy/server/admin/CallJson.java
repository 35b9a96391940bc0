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
  /** Without messages. */
  NONE,
  /** Without messages, but for the start of the first request. */
  PREVIEW;

  private static final int PREVIEW_LENGTH = 200;

  /** A list of calls should not cost the decoding of large messages. */
  private static final int MAX_PREVIEWED_BYTES = 4096;

  static CallJson askedBy(Query query) {
    return valueOf(
        query.choice("messages", "json", "wire", "none", "preview").toUpperCase(Locale.ROOT));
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
    addMessages(json, "request", call.requests(), call, printer);
    json.put("requestCount", call.requestCount());
    addMessages(json, "response", call.replies(), call, printer);
    json.put("responseCount", call.replyCount());
    if (this == PREVIEW) {
      json.put("preview", preview(call, printer));
    }
    return json;
  }

  private static String preview(RecordedCall call, MessagePrinter printer) {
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
      List<RecordedMessage> messages,
      RecordedCall call,
      MessagePrinter printer) {
    if (this == JSON || this == WIRE) {
      boolean decode = this == JSON && call.descriptor() != null;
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
  }

  private static Object decoded(Payload payload, MessagePrinter printer) {
    try {
      return printer.toNode(payload.message());
    } catch (StatusRuntimeException undecodable) {
      return wire(payload);
    }
  }

  private static Object wire(Payload payload) {
    return Map.of("@wire", payload.bytes());
  }

  private static BigDecimal millis(long nanos) {
    return BigDecimal.valueOf(nanos / 1000, 3);
  }
}

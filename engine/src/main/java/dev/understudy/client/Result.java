package dev.understudy.client;

import com.google.protobuf.Any;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Statuses;
import dev.understudy.message.MessagePrinter;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** All that came back from a call that has ended, well or badly. Immutable. */
public final class Result {
  private final SchemaMessages codec;
  private final Status status;
  private final Metadata headers;
  private final Metadata trailers;
  private final List<DynamicMessage> replies;
  private final int attempts;

  Result(
      SchemaMessages codec,
      Status status,
      Metadata headers,
      Metadata trailers,
      List<DynamicMessage> replies,
      int attempts) {
    this.codec = codec;
    this.status = status;
    this.headers = headers;
    this.trailers = trailers;
    this.replies = List.copyOf(replies);
    this.attempts = attempts;
  }

  /** How the call ended. */
  public Status status() {
    return status;
  }

  /**
   * This result, if the call ended OK.
   *
   * @throws StatusRuntimeException with the status and trailers, if it did not
   */
  public Result orThrow() {
    if (!status.isOk()) {
      Metadata copy = new Metadata();
      copy.merge(trailers);
      throw status.asRuntimeException(copy);
    }
    return this;
  }

  /**
   * The only reply.
   *
   * @throws StatusRuntimeException if the call failed
   * @throws IllegalStateException if a stream had none, or several
   */
  public DynamicMessage reply() {
    if (orThrow().replies.size() != 1) {
      throw new IllegalStateException(
          "the call had " + replies.size() + " replies, not one; use replies()");
    }
    return replies.get(0);
  }

  /** The {@link #reply} as a record, a generated message, a {@code Map} or a {@code JsonNode}. */
  public <T> T reply(Class<T> type) {
    return codec.messages().to(reply(), type);
  }

  /** The {@link #reply} as JSON on one line. */
  public String json() {
    return new MessagePrinter(codec.schema()).toJson(reply());
  }

  /** The replies, including any that came before a failure. */
  public List<DynamicMessage> replies() {
    return replies;
  }

  /** The {@link #replies} as records, generated messages, {@code Map}s or {@code JsonNode}s. */
  public <T> List<T> replies(Class<T> type) {
    return replies.stream().map(reply -> codec.messages().to(reply, type)).toList();
  }

  /** The response headers, by lower-case name, with {@code -bin} values in base64. */
  public Map<String, List<String>> headers() {
    return MetadataValues.toMap(headers);
  }

  /** The last value of a response header, or null. */
  public @Nullable String header(String name) {
    return last(headers(), name);
  }

  /** The trailers, in the same form as {@link #headers}. */
  public Map<String, List<String>> trailers() {
    return MetadataValues.toMap(trailers);
  }

  /** The last value of a trailer, or null. */
  public @Nullable String trailer(String name) {
    return last(trailers(), name);
  }

  /** The error's details, decoded. One that the schema cannot decode stays an {@code Any}. */
  public List<DynamicMessage> details() {
    return Statuses.details(trailers).stream().map(this::unpack).toList();
  }

  /** The error's details of one message type, given by its full name, as a Java type. */
  public <T> List<T> details(String messageType, Class<T> type) {
    return details().stream()
        .filter(detail -> detail.getDescriptorForType().getFullName().equals(messageType))
        .map(detail -> codec.messages().to(detail, type))
        .toList();
  }

  /** How many times the call was tried. The rest of the result is from the last try. */
  public int attempts() {
    return attempts;
  }

  @Override
  public String toString() {
    MessagePrinter printer = new MessagePrinter(codec.schema());
    String description = status.getDescription() == null ? "" : ": " + status.getDescription();
    return status.getCode() + description + " " + replies.stream().map(printer::toJson).toList();
  }

  private DynamicMessage unpack(Any detail) {
    String url = detail.getTypeUrl();
    Descriptor type = codec.schema().findMessage(url.substring(url.lastIndexOf('/') + 1));
    DynamicMessage packed = DynamicMessage.newBuilder(detail).build();
    try {
      return type == null
          ? packed
          : DynamicMessage.parseFrom(type, detail.getValue(), codec.schema().extensions());
    } catch (InvalidProtocolBufferException e) {
      return packed;
    }
  }

  private static @Nullable String last(Map<String, List<String>> metadata, String name) {
    List<String> values = metadata.get(name.toLowerCase(Locale.ROOT));
    return values == null ? null : values.get(values.size() - 1);
  }
}

package dev.understudy.testing;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.util.JsonFormat;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.protobuf.StatusProto;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/** All that a client saw of a call that has ended. */
public record Outcome(
    Status status,
    Metadata headers,
    Metadata trailers,
    List<ByteString> replyBytes,
    Descriptor replyType,
    JsonFormat.TypeRegistry types) {

  /** The status code. */
  public Status.Code code() {
    return status.getCode();
  }

  /** The code and the description, as {@code NOT_FOUND: no such order}. */
  public String error() {
    return code() + ": " + status.getDescription();
  }

  /**
   * The replies as compact JSON with the field names of the schema. Single quotes stand for double
   * ones, which keeps expectations readable in Java strings.
   */
  public List<String> replies() {
    return replyBytes.stream().map(reply -> json(reply, replyType, types)).toList();
  }

  /** The reply of a call that ended OK with exactly one. */
  public String reply() {
    if (!status.isOk() || replyBytes.size() != 1) {
      throw new AssertionError("expected one reply, but got " + replies() + " and " + status);
    }
    return replies().get(0);
  }

  /** The error's details, each as JSON. */
  public List<String> details() {
    return StatusProto.fromStatusAndTrailers(status, trailers).getDetailsList().stream()
        .map(detail -> json(detail.toByteString(), detail.getDescriptorForType(), types))
        .toList();
  }

  /** Every value of a response header; base64 for a {@code -bin} key. */
  public List<String> header(String name) {
    return values(headers, name);
  }

  /** Every value of a trailer; base64 for a {@code -bin} key. */
  public List<String> trailer(String name) {
    return values(trailers, name);
  }

  private static List<String> values(Metadata metadata, String name) {
    List<String> values = new ArrayList<>();
    if (!metadata.keys().contains(name)) {
      return values;
    }
    if (name.endsWith("-bin")) {
      requireNonNull(metadata.getAll(Metadata.Key.of(name, Metadata.BINARY_BYTE_MARSHALLER)))
          .forEach(value -> values.add(Base64.getEncoder().encodeToString(value)));
    } else {
      requireNonNull(metadata.getAll(Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER)))
          .forEach(values::add);
    }
    return values;
  }

  static String json(ByteString bytes, Descriptor type, JsonFormat.TypeRegistry types) {
    try {
      return JsonFormat.printer()
          .usingTypeRegistry(types)
          .preservingProtoFieldNames()
          .omittingInsignificantWhitespace()
          .print(DynamicMessage.parseFrom(type, bytes))
          .replace('"', '\'');
    } catch (InvalidProtocolBufferException e) {
      throw new AssertionError("the reply is not a " + type.getFullName(), e);
    }
  }
}

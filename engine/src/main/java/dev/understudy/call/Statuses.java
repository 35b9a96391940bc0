package dev.understudy.call;

import com.google.protobuf.Any;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import dev.understudy.Internal;
import dev.understudy.input.Suggestions;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** Status codes by name, and error details in their standard trailer. */
public final class Statuses {
  private static final Metadata.Key<byte[]> DETAILS =
      Metadata.Key.of("grpc-status-details-bin", Metadata.BINARY_BYTE_MARSHALLER);

  private Statuses() {}

  /**
   * A code by number or by name, however that is spelt: {@code NOT_FOUND}, {@code NotFound}, {@code
   * not-found}.
   *
   * @throws IllegalArgumentException if there is no such code
   */
  @Internal
  public static Status.Code code(String nameOrNumber) {
    String wanted = letters(nameOrNumber);
    for (Status.Code code : Status.Code.values()) {
      if (letters(code.name()).equals(wanted)
          || String.valueOf(code.value()).equals(nameOrNumber)) {
        return code;
      }
    }
    if (wanted.equals("CANCELED")) { // As Go and Connect spell it.
      return Status.Code.CANCELLED;
    }
    List<String> names = Arrays.stream(Status.Code.values()).map(Status.Code::name).toList();
    throw new IllegalArgumentException(
        "no status code \""
            + nameOrNumber
            + "\""
            + Suggestions.didYouMeanOrList(nameOrNumber, names));
  }

  /** Puts details in the trailers as a {@code google.rpc.Status}, packing those not yet an Any. */
  public static void addDetails(Metadata trailers, Status status, List<? extends Message> details) {
    if (details.isEmpty()) {
      return;
    }
    com.google.rpc.Status.Builder proto =
        com.google.rpc.Status.newBuilder()
            .setCode(status.getCode().value())
            .setMessage(Objects.requireNonNullElse(status.getDescription(), ""));
    for (Message detail : details) {
      proto.addDetails(pack(detail));
    }
    trailers.discardAll(DETAILS);
    trailers.put(DETAILS, proto.build().toByteArray());
  }

  /** The details in the trailers; none if the trailer is absent or malformed. */
  public static List<Any> details(Metadata trailers) {
    byte[] bytes = trailers.get(DETAILS);
    try {
      return bytes == null ? List.of() : com.google.rpc.Status.parseFrom(bytes).getDetailsList();
    } catch (InvalidProtocolBufferException e) {
      return List.of();
    }
  }

  private static Any pack(Message detail) {
    if (!detail.getDescriptorForType().getFullName().equals("google.protobuf.Any")) {
      return Any.pack(detail);
    }
    try {
      return Any.parseFrom(detail.toByteString());
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalArgumentException("this google.protobuf.Any is not the standard one", e);
    }
  }

  private static String letters(String name) {
    return name.toUpperCase(Locale.ROOT).replace("_", "").replace("-", "").replace(" ", "");
  }
}

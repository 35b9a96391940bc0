package dev.understudy.proxy;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Any;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Payload;
import dev.understudy.call.Statuses;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.SourceText;
import dev.understudy.message.MessagePrinter;
import dev.understudy.message.MessageReader;
import dev.understudy.stubs.StubLibrary;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.Arrays;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns a tape into a take. */
final class Transcriber {
  /** Nobody reads a larger message, and its tree would take a hundred times the memory. */
  private static final int MAX_READABLE_BYTES = 1 << 20;

  private static final Metadata.Key<byte[]> DETAILS =
      Metadata.Key.of("grpc-status-details-bin", Metadata.BINARY_BYTE_MARSHALLER);

  private final Exchange tape;
  private final MessagePrinter printer;
  private final MessageReader reader;

  private Transcriber(Exchange tape) {
    this.tape = tape;
    this.printer = new MessagePrinter(tape.schema).withProtoNames();
    this.reader = new MessageReader(tape.schema);
  }

  /** Throws a {@link StatusRuntimeException} if a reply is not of the schema's type. */
  static Take transcribe(Exchange tape) {
    return new Transcriber(tape).take();
  }

  /** One bad file would keep a server from starting, so nothing is written that does not load. */
  static void checkLoads(Exchange tape, String yaml) {
    StubLibrary.check(tape.schema, Documents.parseOne(new SourceText("its stub", yaml)));
  }

  private Take take() {
    Status status = tape.status;
    List<Node> details = status == null ? List.of() : details(status);
    Credentials credentials = new Credentials(tape.requestMetadata);
    Map<String, Node> trailers = metadata(tape.trailers, credentials);
    if (!details.isEmpty()) {
      trailers.remove(DETAILS.name());
    }
    // Clients drop the one reply of a call that then fails.
    boolean dropped = !tape.method.isServerStreaming() && status != null && !status.isOk();
    if (!tape.method.isServerStreaming() && !dropped && tape.replies.size() != 1) {
      throw new IllegalArgumentException(
          "the upstream sent " + tape.replies.size() + " replies, not one");
    }
    return new Take(
        tape.requests.stream().map(request -> new Take.Written(request(request))).toList(),
        tape.repliesBefore,
        dropped
            ? List.of()
            : tape.replies.stream().map(reply -> new Take.Written(reply(reply))).toList(),
        metadata(tape.headers, credentials),
        trailers,
        ending(status, details));
  }

  /** Without unknown fields, which no matcher looks at. */
  private Node request(Payload request) {
    return request.size() > MAX_READABLE_BYTES ? wire(request) : printer.toNode(request.message());
  }

  /** By its fields if that says it all, and otherwise, as with unknown fields, by its bytes. */
  private Node reply(Payload reply) {
    if (reply.size() > MAX_READABLE_BYTES) {
      return wire(reply);
    }
    DynamicMessage message = reply.message();
    Node fields = printer.toNode(message);
    try {
      return reader.read(fields, reply.type()).equals(message) ? Tree.literal(fields) : wire(reply);
    } catch (InvalidInputException e) {
      return wire(reply);
    }
  }

  private Map<String, Node> ending(@Nullable Status status, List<Node> details) {
    // A bidirectional stub stays open for as long as the client has more to send.
    if (status == null) {
      return tape.halfClosed ? Map.of("hold", Tree.of(true)) : Map.of();
    }
    boolean early =
        !tape.halfClosed && tape.method.isClientStreaming() && tape.method.isServerStreaming();
    if (status.isOk() && status.getDescription() == null && details.isEmpty() && !early) {
      return Map.of();
    }
    Map<String, Object> error = new LinkedHashMap<>();
    error.put("code", status.getCode().name());
    if (status.getDescription() != null) {
      error.put("message", Tree.literal(Tree.of(status.getDescription())));
    }
    if (!details.isEmpty()) {
      error.put("details", details);
    }
    return Map.of("error", Tree.of(error));
  }

  /** None if a stub would not make the very same trailer of them; that is then kept as it is. */
  private List<Node> details(Status status) {
    List<Any> details = Statuses.details(tape.trailers);
    Metadata again = new Metadata();
    Statuses.addDetails(again, status, details);
    if (!Arrays.equals(again.get(DETAILS), tape.trailers.get(DETAILS))) {
      return List.of();
    }
    Descriptor any = requireNonNull(tape.schema.findMessage("google.protobuf.Any"));
    return details.stream()
        .map(detail -> reply(Payload.encoded(detail.toByteArray(), any, tape.schema)))
        .toList();
  }

  private static Map<String, Node> metadata(Metadata metadata, Credentials credentials) {
    Map<String, Node> kept = new LinkedHashMap<>();
    MetadataValues.toMap(metadata)
        .forEach(
            (name, all) -> {
              List<String> values =
                  all.stream()
                      .filter(value -> !credentials.include(name, value) && canBeSent(name, value))
                      .toList();
              if (!values.isEmpty()) {
                kept.put(name, Tree.literal(Tree.of(values.size() == 1 ? values.get(0) : values)));
              }
            });
    return kept;
  }

  /** HTTP allows names and values that gRPC, and so a stub, does not. */
  private static boolean canBeSent(String name, String value) {
    try {
      MetadataValues.add(new Metadata(), name, value);
      return true;
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  private static Node wire(Payload message) {
    return Tree.of(
        Map.of("@wire", Base64.getEncoder().encodeToString(message.bytes().toByteArray())));
  }
}

package dev.understudy.proxy;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Payload;
import dev.understudy.call.Statuses;
import dev.understudy.document.Documents;
import dev.understudy.document.FieldPaths;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.SourceText;
import dev.understudy.message.MessagePrinter;
import dev.understudy.message.MessageReader;
import dev.understudy.message.Redaction;
import dev.understudy.stubs.reading.Origin;
import dev.understudy.stubs.reading.StubReader;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.Arrays;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Prints a call's messages, metadata and status as the nodes of a stub file. */
final class CallPrinter {
  /** Nobody reads a larger message, and its tree would take a hundred times the memory. */
  private static final int MAX_READABLE_BYTES = 1 << 20;

  private static final Metadata.Key<byte[]> DETAILS =
      Metadata.Key.of("grpc-status-details-bin", Metadata.BINARY_BYTE_MARSHALLER);

  private final CallContents call;
  private final MessagePrinter printer;
  private final MessageReader reader;

  private final RecordingRules rules;
  private final Redaction redaction;

  private CallPrinter(CallContents call, RecordingRules rules) {
    this.call = call;
    this.rules = rules;
    this.redaction = new Redaction(call.schema, rules.redacted());
    this.printer = new MessagePrinter(call.schema).withProtoNames();
    this.reader = new MessageReader(call.schema);
  }

  /** Throws a {@link StatusRuntimeException} if a reply is not of the schema's type. */
  static PrintedCall print(CallContents call, RecordingRules rules) {
    return new CallPrinter(call, rules).printCall();
  }

  /** One bad file would keep a server from starting, so nothing is written that does not load. */
  static void checkLoads(CallContents call, String yaml) {
    StubReader.check(
        call.schema, Documents.parseOne(new SourceText("its stub", yaml)), Origin.STORED);
  }

  /** The same value, written so that nothing in it is taken for a template. */
  static Node literal(Node node) {
    return Nodes.mapScalars(
        node, s -> new Node.Scalar(s.position(), s.text().replace("${", "$${"), s.kind()));
  }

  private PrintedCall printCall() {
    Status status = call.status;
    Stream.concat(call.requests.stream(), call.replies.stream())
        .forEach(message -> redaction.learn(List.of(message.message())));
    List<Node> details = status == null ? List.of() : details(status);
    Credentials credentials = new Credentials(call.requestMetadata);
    Map<String, Node> trailers = metadata(call.trailers, credentials);
    if (!details.isEmpty() || (status != null && hasSecretDetails(status))) {
      trailers.remove(DETAILS.name());
    }
    // Clients drop the one reply of a call that then fails.
    boolean dropped = !call.method.isServerStreaming() && status != null && !status.isOk();
    if (!call.method.isServerStreaming() && !dropped && call.replies.size() != 1) {
      throw new IllegalArgumentException(
          "the upstream sent " + call.replies.size() + " replies, not one");
    }
    return new PrintedCall(
        call.requests.stream().map(this::request).toList(),
        call.repliesBefore,
        call.halfClosed || status == null ? call.repliesBeforeClose : -1,
        dropped
            ? List.of()
            : IntStream.range(0, call.replies.size()).mapToObj(this::reply).toList(),
        metadata(call.headers, credentials),
        trailers,
        ending(status, details),
        delay(call.replies.size()));
  }

  /** Without unknown fields, which no matcher looks at. */
  private PrintedCall.Message request(Payload request) {
    DynamicMessage masked = redaction.mask(request.message());
    List<String> free =
        Stream.concat(
                rules.ignored().stream()
                    .filter(path -> FieldPaths.fits(request.type(), FieldPaths.split(path))),
                redaction.maskedPaths().stream())
            .distinct()
            .toList();
    if (free.contains("")) {
      throw new IllegalArgumentException(
          "its request holds a secret that has no path to be ignored by");
    }
    return new PrintedCall.Message(
        request.size() > MAX_READABLE_BYTES && free.isEmpty()
            ? wire(request)
            : printer.toNode(masked),
        free,
        !redaction.maskedPaths().isEmpty(),
        null);
  }

  private PrintedCall.Message reply(int index) {
    Node reply = reply(call.replies.get(index));
    return new PrintedCall.Message(
        reply, List.copyOf(redaction.maskedPaths()), false, delay(index));
  }

  private @Nullable Node delay(int index) {
    long millis =
        rules.keepsDelays() && index < call.waits.size() ? call.waits.get(index).toMillis() : 0;
    return millis == 0 ? null : Nodes.from(millis + "ms");
  }

  private boolean hasSecretDetails(Status status) {
    Descriptor any = requireNonNull(call.schema.findMessage("google.protobuf.Any"));
    return !maskText(status).equals(String.valueOf(status.getDescription()))
        || Statuses.details(call.trailers).stream()
            .map(detail -> Payload.encoded(detail.toByteArray(), any, call.schema).message())
            .anyMatch(detail -> !redaction.mask(detail).equals(detail));
  }

  private String maskText(Status status) {
    return redaction.maskText(String.valueOf(status.getDescription()));
  }

  /** By its fields if that says it all, and otherwise, as with unknown fields, by its bytes. */
  private Node reply(Payload sent) {
    DynamicMessage masked = redaction.mask(sent.message());
    Payload reply = redaction.maskedPaths().isEmpty() ? sent : Payload.of(masked);
    if (reply.size() > MAX_READABLE_BYTES) {
      return wire(reply);
    }
    DynamicMessage message = reply.message();
    Node fields = printer.toNode(message);
    try {
      return reader.read(fields, reply.type()).equals(message) ? literal(fields) : wire(reply);
    } catch (InvalidInputException e) {
      return wire(reply);
    }
  }

  private Map<String, Node> ending(@Nullable Status status, List<Node> details) {
    // A bidirectional stub stays open for as long as the client has more to send.
    if (status == null) {
      return call.halfClosed ? Map.of("hold", Nodes.from(true)) : Map.of();
    }
    boolean early = !call.halfClosed && call.isBidi();
    // Some servers give a success the message "OK", which no client shows.
    if (status.isOk() && details.isEmpty() && !early) {
      return Map.of();
    }
    Map<String, Object> error = new LinkedHashMap<>();
    error.put("code", status.getCode().name());
    if (status.getDescription() != null && (!status.isOk() || !details.isEmpty())) {
      error.put("message", literal(Nodes.from(maskText(status))));
    }
    if (!details.isEmpty()) {
      error.put("details", details);
    }
    return Map.of("error", Nodes.from(error));
  }

  /** None if a stub would not make the very same trailer of them; that is then kept as it is. */
  private List<Node> details(Status status) {
    List<Any> details = Statuses.details(call.trailers);
    Metadata again = new Metadata();
    Statuses.addDetails(again, status, details);
    if (!Arrays.equals(again.get(DETAILS), call.trailers.get(DETAILS))) {
      return List.of();
    }
    Descriptor any = requireNonNull(call.schema.findMessage("google.protobuf.Any"));
    return details.stream()
        .map(detail -> reply(Payload.encoded(detail.toByteArray(), any, call.schema)))
        .toList();
  }

  private Map<String, Node> metadata(Metadata metadata, Credentials credentials) {
    Map<String, Node> kept = new LinkedHashMap<>();
    MetadataValues.toMap(metadata)
        .forEach(
            (name, all) -> {
              List<String> values =
                  all.stream()
                      .filter(value -> !credentials.include(name, value) && canBeSent(name, value))
                      .filter(
                          value ->
                              !MetadataValues.isBinary(name)
                                  || !redaction.isIn(
                                      ByteString.copyFrom(Base64.getDecoder().decode(value))))
                      .map(
                          value ->
                              MetadataValues.isBinary(name) ? value : redaction.maskText(value))
                      .toList();
              if (!values.isEmpty()) {
                kept.put(name, literal(Nodes.from(values.size() == 1 ? values.get(0) : values)));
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
    return Nodes.from(
        Map.of("@wire", Base64.getEncoder().encodeToString(message.bytes().toByteArray())));
  }
}

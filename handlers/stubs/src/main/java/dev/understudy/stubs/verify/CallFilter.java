package dev.understudy.stubs.verify;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Miss;
import dev.understudy.call.Payload;
import dev.understudy.call.Statuses;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.journal.RecordedCall;
import dev.understudy.journal.RecordedMessage;
import dev.understudy.message.MessageReader;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.JavaFunction;
import dev.understudy.stubs.internal.match.CallPattern;
import dev.understudy.stubs.internal.match.Comparison;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.internal.template.Condition;
import dev.understudy.stubs.internal.template.Templates;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The part of a verification that says which recorded calls it is about. Immutable. */
final class CallFilter {
  private static final List<String> KEYS =
      List.of("method", "when", "whenMetadata", "whenSequence", "if", "status", "cancelled");
  private static final int MAX_DIFFERENCES = 20;

  /**
   * How one call stands to the filter.
   *
   * @param known false if that hangs on messages that the journal did not keep
   * @param faults how many conditions failed
   * @param agreements how many held
   */
  record Fit(
      RecordedCall call,
      boolean known,
      int faults,
      int agreements,
      Supplier<List<Miss.Difference>> differences) {
    boolean matches() {
      return known && faults == 0;
    }
  }

  private record Input(
      @Nullable DynamicMessage request,
      List<DynamicMessage> requests,
      Map<String, List<String>> metadata)
      implements Bindings {
    @Override
    public long index() {
      return 0;
    }
  }

  private final Node.Mapping written;
  private final MethodDescriptor method;
  private final Schema schema;
  private final CallPattern pattern;
  private final @Nullable Condition condition;
  private final Status.@Nullable Code status;
  private final @Nullable Boolean cancelled;
  private final boolean needsRequest;
  private final boolean needsSequence;

  private CallFilter(
      Node.Mapping written, MethodDescriptor method, Schema schema, Problems problems) {
    this.written = written;
    this.method = method;
    this.schema = schema;
    MessageReader values = new MessageReader(schema);
    Templates templates = new Templates(schema, method, values, problems);
    pattern = CallPattern.read(written, method.getInputType(), schema, values, problems);
    condition =
        optional("if", problems, node -> JavaFunction.condition(node, method, schema, templates));
    status =
        optional(
            "status",
            problems,
            node -> Nodes.at(node, () -> Statuses.code(Nodes.asText(node, "status"))));
    cancelled = optional("cancelled", problems, node -> Nodes.asBoolean(node, "cancelled"));
    Set<String> variables = JavaFunction.withVariablesOf(written, templates.takeVariablesUsed());
    needsRequest = written.get("when") != null || variables.contains("request");
    needsSequence = written.get("whenSequence") != null || variables.contains("requests");
  }

  /** If a problem was reported, the result is not to be used. */
  static CallFilter read(
      Node.Mapping written, List<String> otherKeys, Schema schema, Problems problems) {
    Nodes.checkKeys(
        written,
        "a verification",
        Stream.concat(KEYS.stream(), otherKeys.stream()).toList(),
        problems);
    Node name = written.get("method");
    if (name == null) {
      throw new InvalidInputException(written.position(), "this names no method; add \"method\"");
    }
    return new CallFilter(
        written,
        Nodes.at(name, () -> schema.method(Nodes.asText(name, "method"))),
        schema,
        problems);
  }

  String method() {
    return Schema.nameOf(method);
  }

  /** The method, then each condition as written. */
  @Override
  public String toString() {
    return method()
        + written.entries().stream()
            .filter(entry -> KEYS.indexOf(entry.key().text()) > 0)
            .map(
                entry ->
                    " "
                        + entry.key().text()
                        + " "
                        + CallText.shorten(Documents.toJson(entry.value())))
            .collect(Collectors.joining(","));
  }

  /**
   * As for a stub, {@code when} sees a client stream's last message, and each of a bidirectional
   * one.
   */
  Fit fit(RecordedCall call) {
    // Counted first, as a stream may grow in between.
    long total = call.requestCount();
    List<RecordedMessage> kept = needsRequest || needsSequence ? call.requests() : List.of();
    boolean whole = !(needsRequest || needsSequence) || kept.size() >= total;
    boolean anyWillDo = method.isClientStreaming() && method.isServerStreaming();
    if (!whole && (needsSequence || !anyWillDo)) {
      return new Fit(call, false, 0, 0, List::of);
    }
    List<DynamicMessage> requests = new ArrayList<>();
    try {
      for (RecordedMessage message : kept) {
        requests.add(decode(message.payload()));
      }
    } catch (StatusRuntimeException e) {
      return unlike(call, "bytes that do not decode");
    }
    Map<String, List<String>> metadata = MetadataValues.toMap(call.metadata());
    if (!needsRequest) {
      return fit(call, new Input(null, requests, metadata));
    }
    Fit best = null;
    for (int i = anyWillDo ? 0 : Math.max(0, requests.size() - 1); i < requests.size(); i++) {
      Fit fit = fit(call, new Input(requests.get(i), requests, metadata));
      if (fit.matches()) {
        return fit;
      }
      best = best == null || fit.faults() < best.faults() ? fit : best;
    }
    return !whole
        ? new Fit(call, false, 0, 0, List::of)
        : best != null ? best : unlike(call, "none");
  }

  private Fit fit(RecordedCall call, Input input) {
    boolean fieldsMatch = pattern.matches(input);
    Comparison comparison = fieldsMatch ? null : pattern.compare(input);
    List<Miss.Difference> others = new ArrayList<>(0);
    if (fieldsMatch && condition != null && !condition.holds(input)) {
      others.add(new Miss.Difference("if", condition.source(), "false"));
    }
    Status ending = call.status();
    if (status != null && (ending == null || ending.getCode() != status)) {
      others.add(
          new Miss.Difference(
              "status", status.name(), ending == null ? "none yet" : ending.getCode().name()));
    }
    if (cancelled != null && (ending == null || call.cancelled() != cancelled)) {
      others.add(
          new Miss.Difference(
              "cancelled",
              cancelled.toString(),
              ending == null ? "an open call" : String.valueOf(!cancelled)));
    }
    if (comparison == null) {
      return new Fit(call, true, others.size(), Integer.MAX_VALUE, () -> others);
    }
    return new Fit(
        call,
        true,
        Math.max(1, comparison.failed()) + others.size(),
        comparison.matched(),
        () ->
            Stream.concat(comparison.differences(schema, MAX_DIFFERENCES).stream(), others.stream())
                .toList());
  }

  /** By this schema's descriptors, as a call from before a reload has others. */
  private DynamicMessage decode(Payload payload) {
    return payload.type().equals(method.getInputType())
        ? payload.message()
        : Payload.encoded(payload.bytes().toByteArray(), method.getInputType(), schema).message();
  }

  private static Fit unlike(RecordedCall call, String actual) {
    return new Fit(
        call,
        true,
        Integer.MAX_VALUE,
        0,
        () -> List.of(new Miss.Difference("request", "a message", actual)));
  }

  private <T> @Nullable T optional(String key, Problems problems, Function<Node, T> read) {
    Node node = written.get(key);
    return node == null ? null : problems.attempt(() -> read.apply(node));
  }
}

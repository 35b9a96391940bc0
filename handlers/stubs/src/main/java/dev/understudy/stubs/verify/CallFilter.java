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
import dev.understudy.stubs.internal.match.CallPattern;
import dev.understudy.stubs.internal.match.Comparison;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.internal.template.Condition;
import dev.understudy.stubs.internal.template.Templates;
import dev.understudy.stubs.reading.JavaFunction;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The part of a verification that says which recorded calls it is about. Immutable. */
final class CallFilter {
  private static final List<String> KEYS =
      List.of(
          "method", "when", "whenAny", "whenMetadata", "whenSequence", "if", "status", "cancelled");
  private static final int MAX_DIFFERENCES = 20;

  record Input(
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
  private final CallPattern metadataAlone;
  private final List<IgnoredZeroes> zeroes;
  private final @Nullable Condition condition;
  private final Status.@Nullable Code status;
  private final @Nullable Boolean cancelled;
  private final boolean needsRequest;
  private final boolean needsAny;
  private final boolean needsSequence;

  private CallFilter(
      Node.Mapping written, MethodDescriptor method, Schema schema, Problems problems) {
    this.written = written;
    this.method = method;
    this.schema = schema;
    MessageReader values = new MessageReader(schema);
    Templates templates =
        new Templates(
            schema,
            method.getInputType(),
            values,
            name -> {
              throw new IllegalArgumentException("fake() is for stubs");
            },
            problems);
    pattern = CallPattern.read(written, method.getInputType(), schema, values, problems);
    Node.Mapping headers =
        new Node.Mapping(
            written.position(),
            written.entries().stream()
                .filter(entry -> entry.key().text().equals("whenMetadata"))
                .toList());
    metadataAlone = CallPattern.read(headers, method.getInputType(), schema, values, problems);
    zeroes =
        problems.hasErrors() ? List.of() : IgnoredZeroes.of(written, method.getInputType(), schema);
    condition =
        optional("if", problems, node -> JavaFunction.condition(node, method, schema, templates));
    status =
        optional(
            "status",
            problems,
            node -> Nodes.at(node, () -> Statuses.code(Nodes.asText(node, "status"))));
    cancelled = optional("cancelled", problems, node -> Nodes.asBoolean(node, "cancelled"));
    Set<String> variables = JavaFunction.withVariablesOf(written, templates.variablesUsed());
    needsRequest = written.get("when") != null || variables.contains("request");
    needsAny = written.get("whenAny") != null;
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

  /** Whether a call is one to judge. The end of a dormant stream is all that is new about it. */
  boolean concerns(RecordedCall call) {
    return call.isDormant()
        ? status != null || cancelled != null || call.mayHaveUnread()
        : call.hasArrived();
  }

  /** Whether a call that matches now need not once more of its requests have come. */
  boolean mayStopMatching(RecordedCall call) {
    return seesLastOnly() && call.status() == null;
  }

  private boolean seesLastOnly() {
    return needsRequest && method.isClientStreaming() && !method.isServerStreaming();
  }

  Fit fit(RecordedCall call) {
    // Read first, so that the requests are at least as new.
    Status ending = call.status();
    List<Miss.Difference> others = new ArrayList<>(0);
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
    Fit fit = fitOfRequests(call);
    return others.isEmpty() ? fit : fit.failing(others, ending == null);
  }

  /** As for a stub, {@code when} sees a client stream's last message, and each of any other. */
  private Fit fitOfRequests(RecordedCall call) {
    Fit.Doubt doubt = call.mayHaveUnread() ? Fit.Doubt.NOT_READ : Fit.Doubt.NONE;
    Input bare = new Input(null, List.of(), MetadataValues.toMap(call.metadata()));
    if (!needsRequest && !needsAny && !needsSequence) {
      Fit fit = fit(call, bare);
      boolean silent = call.isDormant() && status == null && cancelled == null;
      return silent && fit.matches() ? Fit.unknown(call, Fit.Doubt.NOT_READ) : fit;
    }
    // Counted first, as a stream may grow in between.
    long total = call.requestCount();
    List<RecordedMessage> kept = call.requests();
    boolean lastOnly = seesLastOnly();
    List<DynamicMessage> requests = new ArrayList<>();
    for (RecordedMessage message : kept) {
      try {
        DynamicMessage request = decode(message.payload());
        if (request == null) {
          doubt = Fit.Doubt.SCHEMA_CHANGED;
        } else {
          requests.add(request);
        }
      } catch (StatusRuntimeException e) {
        // Bytes that are no message match nothing, but they leave a hole in a sequence.
        if (e.getStatus().getCode() != Status.Code.INTERNAL || needsSequence || lastOnly) {
          doubt = Fit.Doubt.NOT_KEPT;
        }
      }
    }
    doubt = kept.size() < total ? Fit.Doubt.NOT_KEPT : doubt;
    if (doubt != Fit.Doubt.NONE && (needsSequence || lastOnly) && metadataAlone.matches(bare)) {
      return Fit.unknown(call, doubt);
    }
    Fit best = best(call, requests, bare.metadata(), lastOnly, kept.isEmpty());
    // A match among some of the requests is one among all.
    if (best.matches()) {
      return best.warning(warningOfMatch(call, requests));
    }

    if (doubt == Fit.Doubt.NONE || !metadataAlone.matches(bare)) {
      return best;
    }
    return Fit.unknown(call, doubt);
  }

  private Fit best(
      RecordedCall call,
      List<DynamicMessage> requests,
      Map<String, List<String>> metadata,
      boolean lastOnly,
      boolean none) {
    if (!needsRequest) {
      return fit(call, new Input(null, requests, metadata));
    }
    Fit best = null;
    int last = requests.size() - 1;
    for (int i = lastOnly ? Math.max(0, last) : 0; i <= last; i++) {
      Fit fit = fit(call, new Input(requests.get(i), requests, metadata));
      if (fit.matches()) {
        return fit;
      }
      best = best == null || fit.faults() < best.faults() ? fit : best;
    }
    if (best == null) {
      String actual = none ? "none" : "bytes that do not decode";
      return Fit.of(
          call,
          Integer.MAX_VALUE,
          0,
          () -> List.of(new Miss.Difference("request", "a message", actual)));
    }
    for (int i = 0; lastOnly && i < last; i++) {
      if (matches(new Input(requests.get(i), requests, metadata))) {
        return best.warning(
            "request %d of call #%d matches, but only the last of a client stream is compared; use whenAny to see them all"
                .formatted(i + 1, call.id()));
      }
    }
    return best;
  }

  private @Nullable String warningOfMatch(RecordedCall call, List<DynamicMessage> requests) {
    if (mayStopMatching(call)) {
      return "call #%d is still open, so later requests may undo its match; let it finish, or use whenAny"
          .formatted(call.id());
    }
    return zeroes.stream()
        .map(ignored -> ignored.warning(call, requests, seesLastOnly()))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  /** A condition that was written for the last request may throw at another. */
  private boolean matches(Input earlier) {
    try {
      return pattern.matches(earlier) && (condition == null || condition.holds(earlier));
    } catch (RuntimeException | AssertionError e) {
      return false;
    }
  }

  private Fit fit(RecordedCall call, Input input) {
    if (!pattern.matches(input)) {
      Comparison comparison = pattern.compare(input);
      return Fit.of(
          call,
          Math.max(1, comparison.failed()),
          comparison.matched(),
          () -> comparison.differences(schema, MAX_DIFFERENCES));
    }
    List<Miss.Difference> failed =
        condition == null || condition.holds(input)
            ? List.of()
            : List.of(new Miss.Difference("if", condition.source(), "false"));
    return Fit.of(call, failed.size(), Integer.MAX_VALUE, () -> failed);
  }

  /** By this schema, as a call from before a reload has another. Null if the two disagree. */
  private @Nullable DynamicMessage decode(Payload payload) {
    if (payload.type().equals(method.getInputType())) {
      return payload.message();
    }
    DynamicMessage before = payload.message();
    try {
      DynamicMessage now =
          Payload.encoded(payload.bytes().toByteArray(), method.getInputType(), schema).message();
      return SchemaDrift.misreads(before, now) ? null : now;
    } catch (StatusRuntimeException e) {
      return null;
    }
  }

  private <T> @Nullable T optional(String key, Problems problems, Function<Node, T> read) {
    Node node = written.get(key);
    return node == null ? null : problems.attempt(() -> read.apply(node));
  }
}

package dev.understudy.stubs.contract;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import com.google.protobuf.DescriptorProtos;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.call.MetadataValues;
import dev.understudy.contract.Contracts;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.message.MessageReader;
import dev.understudy.schema.Schema;
import dev.understudy.schema.Topics;
import dev.understudy.stubs.internal.match.Effort;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.model.Moment;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.model.StubAnswer;
import dev.understudy.stubs.reading.ContractTerms;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one stub gives a contract: a request, and its terms. */
final class StubCase {
  /** Who wrote the stub's file. */
  enum Source {
    PERSON,
    RECORDING,
    /** The service gave one request several answers, by a state that the file does not hold. */
    CHANGING_RECORDING
  }

  private static final Pattern READS =
      Pattern.compile(
          "(Batch|Bulk|Multi|Stream)?(Get|List|Search|Find|Read|Fetch|Lookup|Retrieve|Describe|Query|Watch|Count)([A-Z\\d].*)?");

  /** As in GetOrCreate, FindOneAndUpdate and FetchAdd. */
  private static final Pattern ALSO_WRITES =
      Pattern.compile(
          ".*((And|Or|Then)[A-Z]|Modify|Write(?![a-z])).*|.+(Add|Create|Delete|Increment|Insert|Pop|Put|Remove|Update)");

  final Stub stub;
  final Source source;
  final Node.Mapping written;
  final ContractTerms terms;

  /** The stub's own, with no values for a key that must be absent. */
  final Map<String, List<String>> metadata = new LinkedHashMap<>();

  final List<DynamicMessage> requests = new ArrayList<>();

  /** Why it cannot be played, or null. */
  final @Nullable String obstacle;

  private final Contracts.Options options;

  StubCase(Stub stub, Source source, Schema schema, Contracts.Options options) {
    this.stub = stub;
    this.source = source;
    this.options = options;
    written = stub.info().body();
    terms = ContractTerms.of(written, stub.target().method(), new MessageReader(schema));
    String trouble = trouble(stub);
    obstacle =
        terms.isOff()
            ? (source == Source.PERSON
                ? "it says contract: false"
                : "its request was recorded with a masked field")
            : source == Source.CHANGING_RECORDING
                ? "its request was recorded with several answers"
                : trouble != null ? trouble : prepare(schema);
  }

  MethodDescriptor method() {
    return requireNonNull(stub.target().method());
  }

  Position place() {
    return stub.info().position().wholeLine();
  }

  /** Why a stub is no description of a service, or null. */
  static @Nullable String trouble(Stub stub) {
    if (stub.isBackground()) {
      return "it is a wildcard, or passes the call on";
    }
    if (Topics.isTopic(requireNonNull(stub.target().method()))) {
      return "it answers an event";
    }
    boolean stages =
        stub.chance() != null
            || (stub.times() != null && stub.times().limit() != Stub.Times.UNLIMITED)
            || stub.answers().stream()
                .anyMatch(
                    answer ->
                        answer.goesAway()
                            || (answer.ending() instanceof StubAnswer.Plain
                                && answer.ending() != StubAnswer.Plain.DONE));
    return stages
        ? "it stages trouble (fault, chance, times or hold)"
        : stub.answers().stream().allMatch(answer -> answer.steps() instanceof StubAnswer.Written)
            ? null
            : "its answer has effects, or is made by code";
  }

  private @Nullable String prepare(Schema schema) {
    Node conditions = stub.foreign() == null ? written : stub.foreign().asPatterns();
    List<DynamicMessage> sent =
        terms.requests() != null
            ? terms.requests()
            : new Problems().attempt(() -> requestsIn(conditions, new MessageReader(schema)));
    if (sent == null) {
      return "its conditions give no request; add contract: {request: ...}";
    }
    requests.addAll(sent);
    if (Nodes.get(conditions, "whenMetadata") instanceof Node.Mapping keys) {
      for (Node.Entry entry : keys.entries()) {
        Node value = new Problems().attempt(() -> PatternExample.of(entry.value()));
        if (value != null) {
          metadata.put(
              entry.key().text().toLowerCase(Locale.ROOT),
              Nodes.asList(value).stream()
                  .filter(each -> !each.isNull())
                  .map(each -> Nodes.asText(each, "metadata"))
                  .toList());
        }
      }
    }
    if (!fits(stub, seen(requests, 0, 1))) {
      return stub.pattern().compare(seen(requests, 0, 1)).differences(schema, 10).stream()
              .anyMatch(difference -> difference.subject().contains("metadata"))
          ? "it asks for metadata that it does not give; add that as a header"
          : terms.requests() != null
              ? "its contract's request does not meet its conditions"
              : "its conditions give no request; add contract: {request: ...}";
    }
    return options.allowWrites()
        ? null
        : !onlyReads(schema)
            ? "its method may write, and writes are not allowed"
            : stub.scenario() != null || stub.answers().size() > 1
                ? "it is a scenario or a sequence, and writes are not allowed"
                : null;
  }

  private @Nullable List<DynamicMessage> requestsIn(
      @Nullable Node conditions, MessageReader reader) {
    Descriptor type = method().getInputType();
    Node sequence = Nodes.get(conditions, "whenSequence");
    List<Node> examples =
        sequence != null
            ? Nodes.asList(PatternExample.of(sequence))
            : Stream.of(Nodes.get(conditions, "whenAny"), Nodes.get(conditions, "when"))
                .filter(Objects::nonNull)
                .map(PatternExample::of)
                .toList();
    if (sequence != null || !examples.isEmpty()) {
      return examples.stream()
          .map(
              example ->
                  example.isNull() && !type.getName().equals("Value")
                      ? DynamicMessage.getDefaultInstance(type)
                      : reader.read(example, type))
          .toList();
    }
    if (stub.moment() == Moment.OPEN && method().isServerStreaming()) {
      return List.of();
    }
    // A stub for any request says little of what the service does with an empty one.
    return type.getFields().isEmpty() && stub.moment() == Moment.REQUEST
        ? List.of(DynamicMessage.getDefaultInstance(type))
        : null;
  }

  static boolean fits(Stub stub, Bindings call) {
    try {
      return Effort.timed(() -> stub.fits(call));
    } catch (StatusRuntimeException e) {
      return false;
    }
  }

  /** The call as the stubs would see it. */
  Bindings seen(List<DynamicMessage> sent, long index, long attempt) {
    return new Played(sent, merged(false), index, attempt);
  }

  /**
   * A stub that stands for a good login has a made-up one, so the user's own is sent in its place.
   */
  Map<String, List<String>> merged(boolean forSending) {
    Map<String, List<String>> all = new LinkedHashMap<>(options.metadata());
    boolean isRefusal =
        stub.answers().stream()
            .anyMatch(
                answer ->
                    answer.ending() instanceof StubAnswer.Failure failure
                        && failure.code() instanceof Template.Constant<Status.Code> code
                        && (code.value() == Status.Code.UNAUTHENTICATED
                            || code.value() == Status.Code.PERMISSION_DENIED));
    metadata.forEach(
        (name, values) -> {
          if (!forSending
              || isRefusal
              || values.isEmpty()
              || !MetadataValues.isCredential(name)
              || !all.containsKey(name)) {
            all.put(name, values);
          }
        });
    all.values().removeIf(List::isEmpty);
    return all;
  }

  private boolean onlyReads(Schema schema) {
    MethodDescriptor method = method();
    Set<String> verbs =
        schema.option(method.getOptions(), "google.api.http") instanceof Message rule
            ? rule.getAllFields().keySet().stream().map(FieldDescriptor::getName).collect(toSet())
            : Set.of();
    return method.getOptions().getIdempotencyLevel()
            == DescriptorProtos.MethodOptions.IdempotencyLevel.NO_SIDE_EFFECTS
        || verbs.contains("get")
        || schema.isBuiltIn(method.getService())
        || (Collections.disjoint(verbs, Set.of("put", "patch", "delete"))
            && READS
                .matcher(
                    Character.toUpperCase(method.getName().charAt(0))
                        + method.getName().substring(1))
                .matches()
            && !ALSO_WRITES.matcher(method.getName()).matches());
  }

  private record Played(
      List<DynamicMessage> requests, Map<String, List<String>> metadata, long index, long attempt)
      implements Bindings {
    @Override
    public @Nullable DynamicMessage request() {
      return requests.isEmpty() ? null : requests.get(requests.size() - 1);
    }
  }
}

package dev.understudy.stubs.reading;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Statuses;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.input.Suggestions;
import dev.understudy.stubs.internal.template.FileValues;
import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.internal.template.Templates;
import dev.understudy.stubs.model.StubAnswer;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the answering half of a stub, and checks it against the kind of its method. */
final class AnswerReader {
  private static final List<String> ERROR_KEYS = List.of("code", "message", "details");
  private static final String GOAWAY = "goaway";
  private static final List<String> FAULTS =
      List.of("hang", "reset", "disconnect", "corrupt", GOAWAY);

  /** The keys that may stand beside a {@code sequence}, for all its answers. */
  private static final List<String> SHARED_KEYS =
      List.of("headers", "trailers", "delay", "compress", "fake", "publish", "invoke");

  private final Node.Mapping stub;
  private final StubContext context;
  private final Templates templates;
  private final Problems problems;

  private AnswerReader(Node.Mapping stub, StubContext context) {
    this.stub = stub;
    this.context = context;
    this.templates = context.templates();
    this.problems = context.problems();
  }

  /** A stub's one answer, or those of its {@code sequence}. */
  static List<StubAnswer> readAll(Node.Mapping stub, StubContext context) {
    Node sequence = stub.get("sequence");
    if (sequence == null) {
      return Stream.ofNullable(context.problems().attempt(new AnswerReader(stub, context)::read))
          .toList();
    }
    for (Node.Entry entry : stub.entries()) {
      String key = entry.key().text();
      if (StubSource.ANSWER_KEYS.contains(key) && !SHARED_KEYS.contains(key)) {
        context
            .problems()
            .add(
                entry.key().position(),
                "\"" + key + "\" cannot stand beside \"sequence\"; make it one of its answers");
      }
    }
    if (Nodes.items(sequence).isEmpty()) {
      context
          .problems()
          .add(
              sequence.position(),
              "\"sequence\" is a list of answers, such as [{error: UNAVAILABLE}, {reply: {}}]");
    }
    List<StubAnswer> answers = new ArrayList<>();
    for (Node item : Nodes.items(sequence)) {
      context
          .problems()
          .attempt(
              () -> {
                if (item instanceof Node.Scalar) {
                  throw problem(
                      item, "an answer is a mapping, such as {error: UNAVAILABLE} or {reply: {}}");
                }
                Node.Mapping answer = StubReader.withoutNotes(item);
                StubKeys.check(
                    answer,
                    "an answer",
                    StubSource.ANSWER_KEYS,
                    context.target(),
                    context.problems());
                return answers.add(new AnswerReader(inheriting(answer, stub), context).read());
              });
    }
    return List.copyOf(answers);
  }

  /** An answer's own keys win; of headers and trailers, name by name. */
  private static Node.Mapping inheriting(Node.Mapping answer, Node.Mapping stub) {
    Map<String, Node.Entry> entries = new LinkedHashMap<>();
    stub.entries().stream()
        .filter(entry -> SHARED_KEYS.contains(entry.key().text()))
        .filter(entry -> answer.get("pass") == null || !entry.key().text().equals("fake"))
        .forEach(entry -> entries.put(entry.key().text(), entry));
    for (Node.Entry own : answer.entries()) {
      entries.merge(
          own.key().text(),
          own,
          (shared, unused) -> {
            if (!List.of("headers", "trailers").contains(own.key().text())
                || !(shared.value() instanceof Node.Mapping base)
                || !(own.value() instanceof Node.Mapping more)) {
              return own;
            }
            Map<String, Node.Entry> names = new LinkedHashMap<>();
            Stream.concat(base.entries().stream(), more.entries().stream())
                .forEach(entry -> names.put(entry.key().text().toLowerCase(Locale.ROOT), entry));
            return new Node.Entry(
                own.key(), new Node.Mapping(more.position(), List.copyOf(names.values())));
          });
    }
    return new Node.Mapping(answer.position(), List.copyOf(entries.values()));
  }

  private void refuseFiles() {
    List<Node> places =
        new ArrayList<>(
            Nodes.asList(Objects.requireNonNullElse(stub.get("stream"), Nodes.from(List.of()))));
    Stream.of(stub.get("headers"), stub.get("trailers"), stub.get("error"))
        .filter(Objects::nonNull)
        .forEach(
            node -> {
              places.add(node);
              if (node instanceof Node.Mapping keys) {
                keys.entries().stream()
                    .filter(entry -> !entry.key().text().equals("details"))
                    .forEach(entry -> places.add(entry.value()));
              }
            });
    for (Node place : places) {
      if (FileValues.pathIn(place) != null) {
        throw problem(
            place,
            "$file works in a reply and in an error's details; here, write the value itself");
      }
    }
  }

  private StubAnswer read() {
    refuseFiles();
    String fault = context.optional(stub, "fault", AnswerReader::fault);
    StubAnswer.Ending ending =
        Objects.requireNonNullElse(problems.attempt(() -> ending(fault)), StubAnswer.Plain.HANG);
    StubAnswer.Steps steps =
        Objects.requireNonNullElse(
            problems.attempt(() -> StepReader.read(stub, ending, context)),
            StubAnswer.Written.NONE);
    boolean gzip = Boolean.TRUE.equals(context.optional(stub, "compress", AnswerReader::isGzip));
    return new StubAnswer(
        metadata(stub, "headers", context),
        metadata(stub, "trailers", context),
        context.delay(stub),
        gzip,
        GOAWAY.equals(fault),
        steps,
        ending,
        EffectReader.read(stub, context));
  }

  private StubAnswer.Ending ending(@Nullable String fault) {
    List<String> given =
        Stream.of("error", "fault", "hold", "pass")
            .filter(
                key ->
                    switch (key) {
                      case "error" -> stub.get(key) != null;
                      case "fault" -> stub.get(key) != null && !GOAWAY.equals(fault);
                      default -> context.isOn(stub, key);
                    })
            .toList();
    if (given.size() > 1) {
      throw problem(
          requireNonNull(stub.get(given.get(1))),
          "\""
              + given.get(0)
              + "\" and \""
              + given.get(1)
              + "\" are two endings for one call; keep one");
    }
    if (given.isEmpty()) {
      return StubAnswer.Plain.DONE;
    }
    Node node = requireNonNull(stub.get(given.get(0)));
    MethodDescriptor method = context.target().method();
    if (given.contains("hold") && method != null && !method.isServerStreaming()) {
      throw problem(
          node,
          method.getName() + " has no response stream to hold; use \"fault: hang\" or \"delay\"");
    }
    return switch (given.get(0)) {
      case "error" -> failure(node);
      case "hold" -> StubAnswer.Plain.HOLD;
      case "pass" -> StubAnswer.Plain.PASS;
      default ->
          fault == null
              ? StubAnswer.Plain.HANG
              : StubAnswer.Plain.valueOf(fault.toUpperCase(Locale.ROOT));
    };
  }

  private static String fault(Node node) {
    String name = Nodes.asText(node, "fault");
    if (!FAULTS.contains(name.toLowerCase(Locale.ROOT))) {
      throw problem(node, "no fault \"" + name + "\"" + Suggestions.didYouMeanOrList(name, FAULTS));
    }
    return name.toLowerCase(Locale.ROOT);
  }

  private static boolean isGzip(Node node) {
    String name = Nodes.asText(node, "compress");
    if (!name.equalsIgnoreCase("gzip") && !name.equalsIgnoreCase("identity")) {
      throw problem(node, "no compression \"" + name + "\"; use gzip or identity");
    }
    return name.equalsIgnoreCase("gzip");
  }

  private StubAnswer.Ending failure(Node node) {
    if (!(node instanceof Node.Mapping error)) {
      return new StubAnswer.Failure(templates.setting(node, AnswerReader::code), null, List.of());
    }
    Nodes.checkKeys(error, "error", ERROR_KEYS, problems);
    Node message = error.get("message");
    Template<String> text =
        message == null
            ? null
            : problems.attempt(
                () -> templates.setting(message, value -> Nodes.asText(value, "message")));
    List<Template<DynamicMessage>> details = new ArrayList<>();
    Node detailNodes = error.get("details");
    for (Node detail : detailNodes == null ? List.<Node>of() : Nodes.asList(detailNodes)) {
      Descriptor any = requireNonNull(context.schema().findMessage("google.protobuf.Any"));
      problems.attempt(
          () ->
              details.add(
                  templates.message(templates.withFiles(detail, any, context.files()), any)));
    }
    Node code = error.get("code");
    if (code == null) {
      throw problem(node, "an error needs a \"code\", such as NOT_FOUND");
    }
    return new StubAnswer.Failure(
        templates.setting(code, AnswerReader::code), text, List.copyOf(details));
  }

  private static Status.Code code(Node node) {
    String name = Nodes.asText(node, "code");
    return Nodes.at(node, () -> Statuses.code(name));
  }

  static List<StubAnswer.Header> metadata(Node.Mapping owner, String key, StubContext context) {
    Problems problems = context.problems();
    Templates templates = context.templates();
    Node node = owner.get(key);
    Node.Mapping mapping =
        node == null || node.isNull() ? null : problems.attempt(() -> Nodes.asMapping(node, key));
    if (mapping == null) {
      return List.of();
    }
    List<StubAnswer.Header> headers = new ArrayList<>();
    for (Node.Entry entry : mapping.entries()) {
      String name =
          problems.attempt(
              () -> Nodes.at(entry.key(), () -> MetadataValues.checkName(entry.key().text())));
      for (Node value : name == null ? List.<Node>of() : Nodes.asList(entry.value())) {
        problems.attempt(
            () ->
                headers.add(
                    new StubAnswer.Header(
                        requireNonNull(name),
                        templates.setting(value, text -> header(requireNonNull(name), text)))));
      }
    }
    return List.copyOf(headers);
  }

  private static Metadata header(String name, Node value) {
    String text =
        value instanceof Node.Value typed && typed.value() instanceof ByteString bytes
            ? Base64.getEncoder().encodeToString(bytes.toByteArray())
            : Nodes.asText(value, name);
    return Nodes.at(
        value,
        () -> {
          Metadata metadata = new Metadata();
          MetadataValues.add(metadata, name, text);
          return metadata;
        });
  }

  private static InvalidInputException problem(Node node, String message) {
    return new InvalidInputException(node.position(), message);
  }
}

package dev.understudy.stubs.reading;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Payload;
import dev.understudy.call.Statuses;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.input.Suggestions;
import dev.understudy.message.WellKnownTypes;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.internal.template.Templates;
import dev.understudy.stubs.model.StubAnswer;
import io.grpc.Metadata;
import io.grpc.Status;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the answering half of a stub, and checks it against the kind of its method. */
final class AnswerReader {
  private static final List<String> STEP_KEYS = List.of("reply", "delay", "repeat");
  private static final List<String> ERROR_KEYS = List.of("code", "message", "details");
  private static final List<String> FAULTS = List.of("hang", "reset", "disconnect", "corrupt");
  private static final Duration MAX_DELAY = Duration.ofDays(365);
  private static final Template<Long> ONCE = new Template.Constant<>(1L);
  private static final Template<Long> FOREVER = new Template.Constant<>(StubAnswer.Step.FOREVER);

  private final Node.Mapping stub;
  private final MethodDescriptor method;
  private final Schema schema;
  private final Templates templates;
  private final RandomGenerator random;
  private final @Nullable ReplyFiller filler;
  private final Problems problems;

  AnswerReader(
      Node.Mapping stub,
      MethodDescriptor method,
      Schema schema,
      Templates templates,
      RandomGenerator random,
      @Nullable ReplyFiller filler,
      Problems problems) {
    this.stub = stub;
    this.method = method;
    this.schema = schema;
    this.templates = templates;
    this.random = random;
    this.filler = filler;
    this.problems = problems;
  }

  StubAnswer read() {
    StubAnswer.Ending ending =
        Objects.requireNonNullElse(problems.attempt(this::ending), StubAnswer.Plain.HANG);
    List<StubAnswer.Step> steps =
        Objects.requireNonNullElse(problems.attempt(() -> steps(ending)), List.of());
    JavaFunction function = JavaFunction.in(stub.get("reply"));
    Template<List<StubAnswer.Step>> computed =
        function == null ? null : problems.attempt(() -> function.steps(method, schema));
    return new StubAnswer(
        metadata("headers"), metadata("trailers"), delay(stub), steps, computed, ending);
  }

  private StubAnswer.Ending ending() {
    Node hold = stub.get("hold");
    boolean held = hold != null && Nodes.asBoolean(hold, "hold");
    List<String> given =
        Stream.of("error", "fault", "hold")
            .filter(key -> key.equals("hold") ? held : stub.get(key) != null)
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
    if (held && !method.isServerStreaming()) {
      throw problem(
          requireNonNull(hold),
          method.getName() + " has no response stream to hold; use \"fault: hang\" or \"delay\"");
    }
    Node error = stub.get("error");
    Node fault = stub.get("fault");
    if (error != null) {
      return failure(error);
    }
    return fault != null ? fault(fault) : held ? StubAnswer.Plain.HOLD : StubAnswer.Plain.DONE;
  }

  private static StubAnswer.Ending fault(Node node) {
    String name = Nodes.asText(node, "fault");
    if (!FAULTS.contains(name.toLowerCase(Locale.ROOT))) {
      throw problem(node, "no fault \"" + name + "\"" + Suggestions.didYouMeanOrList(name, FAULTS));
    }
    return StubAnswer.Plain.valueOf(name.toUpperCase(Locale.ROOT));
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
      Descriptor any = requireNonNull(schema.findMessage("google.protobuf.Any"));
      problems.attempt(() -> details.add(templates.message(detail, any)));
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

  private List<StubAnswer.Step> steps(StubAnswer.Ending ending) {
    Node reply = stub.get("reply");
    Node stream = stub.get("stream");
    if (stream != null) {
      if (reply != null) {
        throw problem(
            stream,
            "\"reply\" and \"stream\" cannot both be given; make the reply the stream's first step");
      }
      if (!method.isServerStreaming()) {
        throw problem(
            stream, method.getName() + " returns one message, not a stream; use \"reply\"");
      }
      return stream(stream, ending);
    }
    if (!method.isServerStreaming() && !mayEndOk(ending)) {
      if (reply != null) {
        throw problem(
            reply,
            method.getName()
                + " gives a reply or fails, never both; remove one, or make them two stubs");
      }
      return List.of();
    }
    if ((reply == null && method.isServerStreaming() && filler == null)
        || JavaFunction.in(reply) != null) {
      return List.of();
    }
    Node message = reply != null ? reply : Nodes.from(null, stub.position());
    return List.of(new StubAnswer.Step(null, reply(message), ONCE));
  }

  private static boolean mayEndOk(StubAnswer.Ending ending) {
    return ending == StubAnswer.Plain.DONE
        || (ending instanceof StubAnswer.Failure failure
            && failure.code().equals(new Template.Constant<>(Status.Code.OK)));
  }

  private List<StubAnswer.Step> stream(Node stream, StubAnswer.Ending ending) {
    List<Node> nodes = Nodes.asList(stream);
    List<StubAnswer.Step> steps = new ArrayList<>();
    for (int i = 0; i < nodes.size(); i++) {
      Node node = nodes.get(i);
      StubAnswer.Step step =
          problems.attempt(() -> step(Nodes.asMapping(node, "a step of a stream")));
      if (step == null) {
        continue;
      }
      steps.add(step);
      if (step.repeat().equals(FOREVER)
          && (i < nodes.size() - 1 || ending != StubAnswer.Plain.DONE)) {
        problems.add(
            node.position(),
            "this step repeats forever, so what follows it never happens; give it a number");
      }
    }
    return List.copyOf(steps);
  }

  private StubAnswer.Step step(Node.Mapping step) {
    Node reply = step.get("reply");
    if (reply == null && step.get("delay") == null) {
      throw problem(
          step, "a step needs \"reply\" or \"delay\"; put the message's fields under \"reply\"");
    }
    Nodes.checkKeys(step, "a step", STEP_KEYS, problems);
    Node repeat = step.get("repeat");
    Template<Long> count = repeat == null ? ONCE : templates.setting(repeat, AnswerReader::repeat);
    if (reply == null && repeat != null) {
      throw problem(repeat, "there is no reply to repeat; add one, or lengthen the delay");
    }
    return new StubAnswer.Step(delay(step), reply == null ? null : reply(reply), count);
  }

  private static long repeat(Node node) {
    return node instanceof Node.Scalar word && word.text().equalsIgnoreCase("forever")
        ? StubAnswer.Step.FOREVER
        : Nodes.asLong(node, "repeat (a number, or forever)", 0, Long.MAX_VALUE - 1);
  }

  /** A reply that never changes is encoded here, once. */
  private Template<Payload> reply(Node node) {
    Descriptor type = method.getOutputType();
    if (node instanceof Node.Sequence
        && !WellKnownTypes.hasJsonForm(type)
        && method.isServerStreaming()) {
      throw problem(
          node,
          "\"reply\" is one message; for several, use \"stream\" with a \"reply\" in each step");
    }
    boolean blank = node.isNull() && !type.getFullName().equals("google.protobuf.Value");
    if (filler != null) {
      return filled(blank ? new Node.Mapping(node.position(), List.of()) : node, filler);
    }
    Template<DynamicMessage> message =
        templates.message(
            blank ? new Node.Value(node.position(), DynamicMessage.getDefaultInstance(type)) : node,
            type);
    if (message instanceof Template.Constant<DynamicMessage> constant) {
      return new Template.Constant<>(Payload.encoded(constant.value().toByteArray(), type, schema));
    }
    Schema replySchema = schema;
    return bindings -> Payload.encoded(message.render(bindings).toByteArray(), type, replySchema);
  }

  private Template<Payload> filled(Node written, ReplyFiller filler) {
    Descriptor type = method.getOutputType();
    // A type such as Timestamp cannot be read from the empty mapping that stands for no reply.
    Template<DynamicMessage> given =
        written instanceof Node.Mapping fields && fields.entries().isEmpty()
            ? new Template.Constant<>(DynamicMessage.getDefaultInstance(type))
            : templates.partialMessage(written, type);
    ReplyFiller.Filling filling = filler.prepare(schema, method, written);
    return bindings ->
        Payload.of(filling.fill(given.render(bindings), bindings.request(), bindings.index()));
  }

  private StubAnswer.@Nullable Delay delay(Node.Mapping owner) {
    Node node = owner.get("delay");
    return node == null
        ? null
        : problems.attempt(
            () -> new StubAnswer.Delay(templates.setting(node, AnswerReader::range), random));
  }

  private static StubAnswer.Range range(Node node) {
    if (!(node instanceof Node.Scalar scalar) || !scalar.text().contains("..")) {
      return new StubAnswer.Range(duration(node), duration(node));
    }
    String[] ends = scalar.text().split("\\.\\.", 2);
    Duration shortest = duration(Nodes.from(ends[0].strip(), node.position()));
    Duration longest = duration(Nodes.from(ends[1].strip(), node.position()));
    if (shortest.compareTo(longest) > 0) {
      throw problem(
          node, "the delay " + scalar.text() + " runs backwards; put the shorter time first");
    }
    return new StubAnswer.Range(shortest, longest);
  }

  private static Duration duration(Node node) {
    Duration duration = Nodes.asDuration(node, "delay");
    if (duration.isNegative() || duration.compareTo(MAX_DELAY) > 0) {
      throw problem(
          node, "a delay runs from zero to a year; for no answer at all, use \"fault: hang\"");
    }
    return duration;
  }

  private List<StubAnswer.Header> metadata(String key) {
    Node node = stub.get(key);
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

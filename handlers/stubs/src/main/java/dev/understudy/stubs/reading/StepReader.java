package dev.understudy.stubs.reading;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Payload;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.message.WellKnownTypes;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.internal.template.Templates;
import dev.understudy.stubs.model.Moment;
import dev.understudy.stubs.model.StubAnswer;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Reads an answer's {@code reply} or {@code stream}, for one method. */
final class StepReader {
  private static final List<String> STEP_KEYS = List.of("reply", "delay", "repeat");
  static final Template<Long> ONCE = new Template.Constant<>(1L);
  private static final Template<Long> FOREVER = new Template.Constant<>(StubAnswer.Step.FOREVER);

  private final MethodDescriptor method;
  private final @Nullable ReplyFiller filler;
  private final StubContext context;
  private final Templates templates;
  private final Problems problems;

  private StepReader(MethodDescriptor method, @Nullable ReplyFiller filler, StubContext context) {
    this.method = method;
    this.filler = filler;
    this.context = context;
    this.templates = context.templates();
    this.problems = context.problems();
  }

  static StubAnswer.Steps read(Node.Mapping answer, StubAnswer.Ending ending, StubContext context) {
    ReplyFiller filler =
        context.optional(
            answer,
            "fake",
            fake -> Nodes.asBoolean(fake, "fake") ? context.filler().apply(fake.position()) : null);
    Node given = answer.get("reply") != null ? answer.get("reply") : answer.get("stream");
    if (ending == StubAnswer.Plain.PASS) {
      if (given != null || filler != null) {
        throw problem(
            given != null ? given : answer,
            "with \"pass\" the next stub or handler replies; remove \"pass\", or "
                + (given != null ? "the reply" : "\"fake\""));
      }
      return StubAnswer.Written.NONE;
    }
    MethodDescriptor method = context.target().method();
    if (method == null) {
      if (given != null && !mayEndOk(ending)) {
        throw problem(
            given, "a stub for several methods gives a reply or fails, never both; remove one");
      }
      return mayEndOk(ending)
          ? new ForAnyMethod(context.schema(), filler, answer.position())
          : StubAnswer.Written.NONE;
    }
    StubAnswer.Written written =
        new StubAnswer.Written(new StepReader(method, filler, context).steps(answer, ending));
    JavaFunction function = JavaFunction.in(answer.get("reply"));
    return function == null ? written : function.steps(method, context.schema());
  }

  private List<StubAnswer.Step> steps(Node.Mapping answer, StubAnswer.Ending ending) {
    Node reply = answer.get("reply");
    Node stream = answer.get("stream");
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
    // As an upload opens, a stub without a reply lets it go on.
    boolean needsNone =
        method.isServerStreaming()
            || (context.moment() == Moment.OPEN && ending == StubAnswer.Plain.DONE);
    if ((reply == null && needsNone && filler == null) || JavaFunction.in(reply) != null) {
      return List.of();
    }
    return List.of(
        new StubAnswer.Step(
            null, reply(reply != null ? reply : Nodes.from(null, answer.position())), ONCE));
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
    Template<Long> count = repeat == null ? ONCE : templates.setting(repeat, StepReader::repeat);
    if (reply == null && repeat != null) {
      throw problem(repeat, "there is no reply to repeat; add one, or lengthen the delay");
    }
    return new StubAnswer.Step(context.delay(step), reply == null ? null : reply(reply), count);
  }

  private static long repeat(Node node) {
    return node instanceof Node.Scalar word && word.text().equalsIgnoreCase("forever")
        ? StubAnswer.Step.FOREVER
        : Nodes.asLong(node, "repeat (a number, or forever)", 0, Long.MAX_VALUE - 1);
  }

  /** A reply that never changes is encoded here, once. */
  private Template<Payload> reply(Node written) {
    Descriptor type = method.getOutputType();
    Node node = templates.withFiles(written, type, context.files());
    if (node instanceof Node.Sequence
        && !WellKnownTypes.hasJsonForm(type)
        && method.isServerStreaming()) {
      throw problem(
          node,
          "\"reply\" is one message; for several, use \"stream\" with a \"reply\" in each step");
    }
    boolean blank = node.isNull() && !type.getFullName().equals("google.protobuf.Value");
    Schema schema = context.schema();
    if (filler != null) {
      Node fields = blank ? new Node.Mapping(node.position(), List.of()) : node;
      // A type such as Timestamp cannot be read from the empty mapping that stands for no reply.
      return filled(
          fields instanceof Node.Mapping none && none.entries().isEmpty()
              ? blank(type)
              : templates.partialMessage(fields, type),
          filler.prepare(schema, method, fields));
    }
    Template<DynamicMessage> message =
        templates.message(
            blank ? new Node.Value(node.position(), DynamicMessage.getDefaultInstance(type)) : node,
            type);
    if (message instanceof Template.Constant<DynamicMessage> constant) {
      return new Template.Constant<>(Payload.encoded(constant.value().toByteArray(), type, schema));
    }
    return bindings -> Payload.encoded(message.render(bindings).toByteArray(), type, schema);
  }

  private static Template<DynamicMessage> blank(Descriptor type) {
    return new Template.Constant<>(DynamicMessage.getDefaultInstance(type));
  }

  private static Template<Payload> filled(
      Template<DynamicMessage> given, ReplyFiller.Filling filling) {
    return bindings ->
        Payload.of(filling.fill(given.render(bindings), bindings.request(), bindings.index()));
  }

  private static InvalidInputException problem(Node node, String message) {
    return new InvalidInputException(node.position(), message);
  }

  /**
   * A wildcard's empty or fake reply. A schema may have thousands of methods, so each waits for its
   * first call.
   */
  private static final class ForAnyMethod implements StubAnswer.Steps {
    private final Schema schema;
    private final @Nullable ReplyFiller filler;
    private final Position position;
    private final Map<MethodDescriptor, List<StubAnswer.Step>> made = new ConcurrentHashMap<>();

    ForAnyMethod(Schema schema, @Nullable ReplyFiller filler, Position position) {
      this.schema = schema;
      this.filler = filler;
      this.position = position;
    }

    @Override
    public @Nullable List<StubAnswer.Step> known(MethodDescriptor method) {
      return filler == null ? steps(method) : made.get(method);
    }

    @Override
    public List<StubAnswer.Step> make(MethodDescriptor method, Bindings input) {
      return Templates.reportingFailure(unused -> steps(method)).render(input);
    }

    private List<StubAnswer.Step> steps(MethodDescriptor method) {
      return made.computeIfAbsent(method, this::prepare);
    }

    private List<StubAnswer.Step> prepare(MethodDescriptor method) {
      Descriptor type = method.getOutputType();
      if (filler != null) {
        return List.of(
            new StubAnswer.Step(
                null,
                filled(
                    blank(type),
                    filler.prepare(schema, method, new Node.Mapping(position, List.of()))),
                ONCE));
      }
      if (method.isServerStreaming()) {
        return List.of();
      }
      if (!DynamicMessage.getDefaultInstance(type).isInitialized()) {
        throw Status.INTERNAL
            .withDescription(
                position
                    + ": the stub gives an empty reply, but "
                    + type.getName()
                    + " has required fields; add \"fake: true\"")
            .asRuntimeException();
      }
      return List.of(
          new StubAnswer.Step(
              null, new Template.Constant<>(Payload.encoded(new byte[0], type, schema)), ONCE));
    }
  }
}

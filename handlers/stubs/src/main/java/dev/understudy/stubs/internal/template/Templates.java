package dev.understudy.stubs.internal.template;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.Lazy;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problem;
import dev.understudy.input.Problems;
import dev.understudy.input.Words;
import dev.understudy.message.MessageReader;
import dev.understudy.message.WellKnownTypes;
import dev.understudy.schema.Schema;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Compiles the templates and conditions of one stub. CEL is loaded by the first expression that
 * needs it, so other stubs never pay for it.
 */
public final class Templates {
  /** Random numbers that follow no seed. Safe from any thread. */
  public static final RandomGenerator UNSEEDED = () -> ThreadLocalRandom.current().nextLong();

  private final @Nullable Descriptor request;
  private final MessageReader reader;
  private final Problems problems;
  private final Supplier<ExpressionCompiler> compiler;
  private final RandomGenerator random;
  private final Set<String> variables = new HashSet<>();

  /**
   * Problems that can be found side by side go to {@code problems}; others are thrown.
   *
   * @param request null if the requests may be of any type
   */
  public Templates(
      Schema schema,
      @Nullable Descriptor request,
      MessageReader reader,
      FakeValues fakes,
      Problems problems) {
    this(
        request,
        reader,
        problems,
        new Lazy<>(() -> new ExpressionCompiler(schema, request, reader, fakes)),
        UNSEEDED);
  }

  private Templates(
      @Nullable Descriptor request,
      MessageReader reader,
      Problems problems,
      Supplier<ExpressionCompiler> compiler,
      RandomGenerator random) {
    this.request = request;
    this.reader = reader;
    this.problems = problems;
    this.compiler = compiler;
    this.random = random;
  }

  /** The same for another stub, with its own random numbers. What was compiled is shared. */
  public Templates drawingFrom(RandomGenerator numbers) {
    return new Templates(request, reader, problems, compiler, numbers);
  }

  /** The variables that expressions have used so far. */
  public Set<String> variablesUsed() {
    return Set.copyOf(variables);
  }

  /**
   * Compiles what is evaluated while a stub is being chosen, when it has no {@code attempt} yet.
   */
  public <T> T beforeMatch(Node node, Supplier<T> compile) {
    boolean earlier = variables.remove("attempt");
    T compiled = compile.get();
    if (variables.contains("attempt")) {
      throw new InvalidInputException(
          node.position(),
          "\"attempt\" counts a stub's matches, so it cannot decide one; use \"sequence\" or \"times\"");
    }
    if (earlier) {
      variables.add("attempt");
    }
    return compiled;
  }

  /** Compiles an {@code if}. */
  public Condition condition(Node node) {
    String source = Nodes.asText(node, "if").strip();
    if (source.startsWith("${")) {
      throw new InvalidInputException(
          node.position(), "\"if\" is already an expression; remove the \"${\" and \"}\"");
    }
    return beforeMatch(
        node,
        () -> {
          Condition split =
              request == null
                  ? null
                  : SplitCondition.of(
                      source, request, rest -> partOf(source, rest, node.position()));
          if (split == null) {
            return expression(source, node.position()).asCondition();
          }
          variables.add("request");
          return split;
        });
  }

  /** Messages quote the whole, as the user wrote it. */
  private Condition partOf(String whole, String part, Position position) {
    try {
      return expression(part, position).quoting(whole).asCondition();
    } catch (InvalidInputException e) {
      return expression(whole, position).asCondition();
    }
  }

  /**
   * Compiles a setting written as one scalar.
   *
   * @param parse reads the text: now if it is constant, and else on each call
   */
  public <T> Template<T> setting(Node node, Function<Node, T> parse) {
    if (!Placeholders.anyIn(node) || !(node instanceof Node.Scalar scalar)) {
      return new Template.Constant<>(parse.apply(Placeholders.unescape(node)));
    }
    Template<Node.Scalar> text = text(scalar);
    return reportingFailure(bindings -> parse.apply(text.render(bindings)));
  }

  /** A message as written, with the content of each {@code $file} in its place. */
  public Node withFiles(Node node, Descriptor type, FileValues files) {
    return new Inlining(files, reader, problems).apply(node, new Destination.Whole(type));
  }

  /** Compiles a message. Its constant fields are read once, here. */
  public Template<DynamicMessage> message(Node node, Descriptor type) {
    return message(node, type, false);
  }

  /** The same as {@link #message}, but required fields may be missing. */
  public Template<DynamicMessage> partialMessage(Node node, Descriptor type) {
    return message(node, type, true);
  }

  private Template<DynamicMessage> message(Node node, Descriptor type, boolean partial) {
    Function<Node, DynamicMessage> read =
        value -> partial ? reader.readPartial(value, type) : reader.read(value, type);
    if (!Placeholders.anyIn(node)) {
      return new Template.Constant<>(read.apply(Placeholders.unescape(node)));
    }
    int errorsBefore = problems.errors().size();
    Template<Node> whole = value(node, new Destination.Whole(type));
    if (problems.errors().size() > errorsBefore
        || !(node instanceof Node.Mapping mapping)
        || WellKnownTypes.hasJsonForm(type)) {
      return reportingFailure(bindings -> read.apply(whole.render(bindings)));
    }
    DynamicMessage.Builder constant = DynamicMessage.newBuilder(type);
    Map<FieldDescriptor, Template<Node>> varying = new LinkedHashMap<>();
    for (Node.Entry entry : mapping.entries()) {
      FieldDescriptor field = reader.field(type, entry.key());
      if (Placeholders.anyIn(entry.value())) {
        varying.put(field, value(entry.value(), new Destination.Field(field)));
      } else {
        reader.readField(Placeholders.unescape(entry.value()), field, constant);
      }
    }
    DynamicMessage base = constant.buildPartial();
    return reportingFailure(
        bindings -> {
          DynamicMessage.Builder builder = base.toBuilder();
          varying.forEach(
              (field, value) -> {
                Node rendered = value.render(bindings);
                if (!Destination.isUnset(rendered)) {
                  reader.readField(rendered, field, builder);
                }
              });
          return partial
              ? builder.buildPartial()
              : complete(builder.buildPartial(), node.position());
        });
  }

  /** Compiles a value of any form, checking it against its target if it has one. */
  private Template<Node> value(Node node, @Nullable Destination target) {
    Template<Node> compiled = problems.attempt(() -> valueOrThrow(node, target));
    return compiled != null ? compiled : new Template.Constant<>(node);
  }

  private Template<Node> valueOrThrow(Node node, @Nullable Destination target) {
    if (!Placeholders.anyIn(node)) {
      Node constant = Placeholders.unescape(node);
      if (target != null) {
        target.check(constant, reader);
      }
      return new Template.Constant<>(constant);
    }
    if (node instanceof Node.Scalar scalar) {
      return scalar(scalar, target);
    }
    if (node instanceof Node.Sequence list) {
      Destination each = Layout.ofItems(list, target, reader);
      List<Template<Node>> items = list.items().stream().map(item -> value(item, each)).toList();
      return bindings ->
          new Node.Sequence(
              node.position(), items.stream().map(item -> item.render(bindings)).toList());
    }
    Node.Mapping mapping = (Node.Mapping) node;
    Function<Node.Scalar, @Nullable Destination> targets =
        Layout.ofEntries(mapping, target, reader, problems);
    List<Template<Node.Entry>> entries = new ArrayList<>();
    for (Node.Entry entry : mapping.entries()) {
      Template<Node.Scalar> key = text(entry.key());
      Template<Node> value = value(entry.value(), targets.apply(entry.key()));
      entries.add(bindings -> new Node.Entry(key.render(bindings), value.render(bindings)));
    }
    boolean keysVary =
        mapping.entries().stream().anyMatch(entry -> Placeholders.anyIn(entry.key()));
    return bindings -> {
      List<Node.Entry> made = new ArrayList<>(entries.size());
      entries.forEach(entry -> made.add(entry.render(bindings)));
      Node.Mapping rendered = Destination.withoutUnset(node.position(), made);
      return keysVary && target != null ? target.asData(rendered, reader) : rendered;
    };
  }

  /** A string that is one expression keeps that expression's type, unless text is wanted. */
  private Template<Node> scalar(Node.Scalar scalar, @Nullable Destination target) {
    List<Placeholders.Piece> pieces = Placeholders.split(scalar);
    if (pieces.size() == 1) {
      String source = pieces.get(0).text();
      PlainRead plain = plainRead(source);
      Template<Node> direct =
          plain == null ? null : plain.asValue(target, scalar.position(), reader);
      return direct != null ? direct : expression(source, scalar.position()).asValue(target);
    }
    if (target != null && !Layout.takesText(target)) {
      throw new InvalidInputException(
          scalar.position(),
          "text around \"${...}\" makes a string, which does not fit here; make the whole value one expression");
    }
    return text(scalar)::render;
  }

  private Template<Node.Scalar> text(Node.Scalar scalar) {
    if (!Placeholders.anyIn(scalar)) {
      return new Template.Constant<>(Placeholders.unescape(scalar));
    }
    List<Template<String>> parts = new ArrayList<>();
    for (Placeholders.Piece piece : Placeholders.split(scalar)) {
      parts.add(
          piece.isExpression()
              ? expressionAsText(piece.text(), scalar.position())
              : new Template.Constant<>(piece.text()));
    }
    return bindings -> {
      StringBuilder text = new StringBuilder();
      parts.forEach(part -> text.append(part.render(bindings)));
      return new Node.Scalar(scalar.position(), text.toString(), Node.Kind.QUOTED);
    };
  }

  private Template<String> expressionAsText(String source, Position position) {
    PlainRead plain = plainRead(source);
    return plain != null ? plain.asText() : expression(source, position).asText();
  }

  private @Nullable PlainRead plainRead(String source) {
    PlainRead plain = PlainRead.of(source.strip(), request);
    if (plain != null) {
      variables.add(plain.variable());
    }
    return plain;
  }

  private Expression expression(String source, Position position) {
    Expression expression = compiler.get().compile(source.strip(), position, random);
    variables.addAll(expression.variables());
    return expression;
  }

  private static DynamicMessage complete(DynamicMessage message, Position position) {
    if (!message.isInitialized()) {
      throw new InvalidInputException(
          position, "required fields are missing: " + message.getInitializationErrorString());
    }
    return message;
  }

  /** Turns a value that does not fit into the failure of its call. */
  public static <T> Template<T> reportingFailure(Template<T> template) {
    return bindings -> {
      try {
        return template.render(bindings);
      } catch (InvalidInputException e) {
        Problem first = e.problems().get(0);
        throw failure(first.position(), first.message());
      }
    };
  }

  /** The message may quote a request, so it is cut to fit in a trailer. */
  static StatusRuntimeException failure(Position position, String message) {
    String brief = Words.shorten(message, 500);
    return Status.INTERNAL
        .withDescription(position + ": the stub's template failed: " + brief)
        .asRuntimeException();
  }
}

package dev.understudy.imports.gripmock;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.imports.common.AnswerParts;
import dev.understudy.imports.common.CelText;
import dev.understudy.imports.go.CelValue;
import dev.understudy.imports.go.GoTemplate;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Suggestions;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.reading.Dialect;
import io.grpc.Status;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** The templates of one stub, and the data that they see. */
final class GripTemplates {
  private static final List<String> NAMES =
      List.of(
          "Request",
          "Requests",
          "Headers",
          "MessageIndex",
          "RequestTime",
          "Timestamp",
          "StubID",
          "RequestID",
          "AttemptNumber",
          "AttemptIndex",
          "MaxAttempts",
          "TotalAttempts",
          "State");

  private final GripConditions conditions;
  private final Dialect.Surroundings where;
  private final Set<String> used = new HashSet<>();

  GripTemplates(GripConditions conditions, Dialect.Surroundings where) {
    this.conditions = conditions;
    this.where = where;
  }

  boolean countAttempts() {
    return used.contains("AttemptNumber") || used.contains("AttemptIndex");
  }

  /**
   * What {@code read} makes of a value, once its strings are rendered. One without templates is
   * read now.
   *
   * @param index the message's place in a stream of replies
   */
  <T> Template<T> of(Node written, int index, Function<Node, T> read) {
    Map<Node, GoTemplate> templates = new HashMap<>();
    replace(
        written,
        text -> {
          templates.put(text, parse(text));
          return text;
        });
    if (templates.isEmpty()) {
      return new Template.Constant<>(read.apply(written));
    }
    return AnswerParts.failingAs(
        Status.INTERNAL,
        call -> {
          Map<String, Object> data = Maps.asMap(used, name -> variable(name, call, index));
          return read.apply(
              replace(
                  written,
                  text ->
                      new Node.Scalar(
                          text.position(),
                          requireNonNull(templates.get(text)).render(data, where.random()),
                          Node.Kind.QUOTED)));
        });
  }

  /** A copy with each template among its values changed. Keys are no templates. */
  private static Node replace(Node node, Function<Node.Scalar, Node> change) {
    return node instanceof Node.Scalar text && GoTemplate.isIn(text.text())
        ? change.apply(text)
        : Nodes.mapValues(node, value -> replace(value, change));
  }

  private GoTemplate parse(Node.Scalar text) {
    GoTemplate template = new GoTemplate(text.text(), text.position(), where.fakes());
    for (List<String> path : template.paths()) {
      if (!path.isEmpty() && !NAMES.contains(path.get(0))) {
        throw new InvalidInputException(
            text.position(),
            "a template has no ." + path.get(0) + Suggestions.didYouMeanOrList(path.get(0), NAMES));
      }
      used.addAll(path.isEmpty() ? NAMES : path.subList(0, 1));
      if (path.size() > 1 && path.get(0).equals("Request")) {
        checkFields(path.subList(1, path.size()), text);
      }
    }
    if (template.comparesWords()) {
      where
          .problems()
          .warn(
              text.position(),
              "GripMock's \"eq\" compares only numbers, so this is always false; use \"not (ne a b)\"");
    }
    return template;
  }

  private void checkFields(List<String> names, Node text) {
    if (conditions.isUpload()) {
      where
          .problems()
          .warn(
              text.position(),
              "a client stream has no .Request, so this gives \"<no value>\"; use .Requests");
      return;
    }
    Descriptor type = where.method().getInputType();
    for (String name : names) {
      FieldDescriptor field = type.findFieldByName(name);
      if (field == null) {
        where
            .problems()
            .warn(
                text.position(),
                "this gives \"<no value>\", as there is no field \""
                    + name
                    + "\" in "
                    + type.getName()
                    + Suggestions.didYouMean(
                        name, Lists.transform(type.getFields(), FieldDescriptor::getName)));
      }
      if (field == null
          || field.isRepeated()
          || field.getJavaType() != FieldDescriptor.JavaType.MESSAGE) {
        return;
      }
      type = field.getMessageType();
    }
  }

  private Object variable(String name, Bindings call, int index) {
    return switch (name) {
      case "Request" -> conditions.isUpload() ? Map.of() : conditions.views(call).get(0);
      case "Requests" -> conditions.views(call);
      case "Headers" -> RequestView.ofHeaders(call.metadata());
      case "MessageIndex" -> conditions.isBidi() ? call.received() - 1 : (long) index;
      case "RequestTime", "Timestamp" -> call.receivedAt();
      case "StubID", "RequestID" -> conditions.stub.name();
      case "AttemptNumber", "AttemptIndex" -> call.attempt();
      case "MaxAttempts", "TotalAttempts" -> conditions.stub.times();
      default -> Map.of();
    };
  }

  /** The same data, in CEL. */
  static Map<String, CelValue> inCel(GripConditions conditions, int index) {
    CelValue request = CelValue.of("request", conditions.method.getInputType());
    Map<String, CelValue> data = new HashMap<>();
    BiConsumer<String, CelValue> put =
        (names, value) -> Splitter.on(' ').split(names).forEach(name -> data.put(name, value));
    if (!conditions.isUpload()) {
      put.accept("Request", request);
    }
    put.accept("Requests", request.listed(conditions.isUpload() ? "requests" : "[request]"));
    put.accept("Headers", new CelValue("metadata", CelValue.Kind.HEADERS));
    put.accept(
        "MessageIndex",
        new CelValue(
            conditions.isBidi() ? "(size(requests) - 1)" : Integer.toString(index),
            CelValue.Kind.WHOLE));
    put.accept("RequestTime Timestamp", new CelValue("now()", CelValue.Kind.TIME));
    put.accept(
        "StubID RequestID",
        new CelValue(CelText.quote(conditions.stub.name()), CelValue.Kind.TEXT));
    put.accept("AttemptNumber AttemptIndex", new CelValue("attempt", CelValue.Kind.WHOLE));
    put.accept(
        "MaxAttempts TotalAttempts",
        new CelValue(Long.toString(conditions.stub.times()), CelValue.Kind.WHOLE));
    return data;
  }
}

package dev.understudy.stubs.contract;

import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Payload;
import dev.understudy.document.Documents;
import dev.understudy.document.FieldPaths;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.Words;
import dev.understudy.message.MessagePrinter;
import dev.understudy.message.Redaction;
import dev.understudy.schema.Schema;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Holds a real reply to a stub's, as a pattern: the fields that the stub lists must be equal, and
 * the others are free.
 */
final class ReplyDifferences {
  /** What such a template gives differs from call to call, so it can only be asked to be there. */
  private static final Pattern BY_CHANCE =
      Pattern.compile(
          "(?<!\\$)\\$\\{[^}]*(\\{[^{}]*\\}[^}]*){0,20}(?<![\\w.])((uuid|now|random|fake) *\\(|attempt\\b)");

  private final Schema schema;
  private final boolean shape;
  private final boolean isWhole;
  private final List<String> ignored;
  private final String place;
  private final List<String> lines = new ArrayList<>();

  /**
   * @param isWhole whether the stub has the whole reply, as a recording does, so that no field is
   *     free
   * @param place names the message of a stream, or is empty
   */
  ReplyDifferences(
      Schema schema, boolean shape, boolean isWhole, List<String> ignored, String place) {
    this.schema = schema;
    this.shape = shape;
    this.isWhole = isWhole;
    this.ignored = ignored;
    this.place = place;
  }

  static String show(Schema schema, DynamicMessage message) {
    return show(
        new MessagePrinter(schema)
            .withProtoNames()
            .toNode(new Redaction(schema, List.of()).mask(message)));
  }

  static String show(Schema schema, Payload reply) {
    try {
      return show(schema, reply.message());
    } catch (StatusRuntimeException e) {
      return "a message that does not decode";
    }
  }

  private static String show(@Nullable Node value) {
    return value == null ? "nothing" : Words.shorten(Documents.toJson(value), 300);
  }

  /** {@code written} is null if the stub lists just what its reply has set. */
  List<String> between(
      @Nullable Node written, DynamicMessage expected, Payload real, Redaction secrets) {
    DynamicMessage actual;
    try {
      actual = real.message();
    } catch (StatusRuntimeException e) {
      return List.of(label("") + ": it is " + e.getStatus().getDescription());
    }
    MessagePrinter printer = new MessagePrinter(schema).withProtoNames();
    Function<DynamicMessage, Printed> print =
        message ->
            new Printed(
                FieldPaths.put(printer.toNode(message), ignored, null),
                FieldPaths.put(printer.withDefaults().toNode(message), ignored, null));
    compare(written, print.apply(expected), print.apply(actual), "", shape);
    secrets.learn(List.of(expected, actual));
    return lines.stream().map(secrets::maskText).toList();
  }

  /** A value: as it is if it is set, and also if it has its default. */
  private record Printed(@Nullable Node set, @Nullable Node shown) {
    Printed at(String key) {
      return new Printed(Nodes.get(set, key), Nodes.get(shown, key));
    }

    Printed at(int index) {
      return new Printed(Nodes.items(set).get(index), Nodes.items(shown).get(index));
    }
  }

  private void compare(
      @Nullable Node written, Printed expected, Printed actual, String path, boolean loosely) {
    boolean onlyShape =
        loosely || (written instanceof Node.Scalar text && BY_CHANCE.matcher(text.text()).find());
    if (expected.set() instanceof Node.Mapping fields && actual.set() instanceof Node.Mapping) {
      listed(written, fields, expected, actual)
          .forEach(
              (key, inner) ->
                  compare(
                      inner,
                      expected.at(key),
                      actual.at(key),
                      path.isEmpty() ? key : path + "." + key,
                      onlyShape));
    } else if (expected.set() instanceof Node.Sequence list
        && actual.set() instanceof Node.Sequence real
        && (onlyShape || list.items().size() == real.items().size())) {
      for (int i = 0; i < Math.min(list.items().size(), real.items().size()); i++) {
        compare(
            Nodes.items(written).size() == list.items().size() ? Nodes.items(written).get(i) : null,
            expected.at(i),
            actual.at(i),
            path + "[" + i + "]",
            onlyShape);
      }
    } else if (onlyShape
        ? (expected.set() == null) != (actual.set() == null) && (shape || expected.set() != null)
        : !Objects.equals(json(expected), json(actual))) {
      String count =
          expected.set() instanceof Node.Sequence list && actual.set() instanceof Node.Sequence real
              ? " ("
                  + Words.count(real.items().size(), "item")
                  + ", not "
                  + list.items().size()
                  + ")"
              : "";
      lines.add(
          label(path)
              + ": expected "
              + (onlyShape && expected.set() != null ? "a value" : show(value(expected)))
              + ", got "
              + show(value(actual))
              + count);
    }
  }

  private static @Nullable Node value(Printed printed) {
    return printed.set() != null ? printed.set() : printed.shown();
  }

  private static @Nullable String json(Printed printed) {
    return printed.set() == null ? null : Documents.toJson(printed.set());
  }

  /** The keys to compare, each with what the stub wrote for it. */
  private Map<String, @Nullable Node> listed(
      @Nullable Node written, Node.Mapping set, Printed expected, Printed actual) {
    Map<String, @Nullable Node> keys = new LinkedHashMap<>();
    List<String> known =
        Stream.of(expected.shown(), actual.shown())
            .flatMap(
                node ->
                    node instanceof Node.Mapping fields
                        ? fields.entries().stream()
                        : Stream.empty())
            .map(entry -> entry.key().text())
            .toList();
    Set<String> exact = Set.copyOf(known);
    boolean isPlain = written instanceof Node.Mapping;
    for (Node.Entry entry :
        written instanceof Node.Mapping fields ? fields.entries() : List.<Node.Entry>of()) {
      String name = entry.key().text();
      String key =
          exact.contains(name)
              ? name
              : known.stream()
                  .filter(each -> FieldPaths.areSame(each, name))
                  .findFirst()
                  .orElse(null);
      if (key != null) {
        keys.put(key, entry.value());
      }
      // What a file, bytes, a template or a json_name stand for is not in the stub's text.
      isPlain &= key != null || entry.value().isNull() || isIgnored(name);
    }
    if (!isPlain) {
      set.entries().forEach(entry -> keys.putIfAbsent(entry.key().text(), null));
    }
    if (isWhole && actual.set() instanceof Node.Mapping real) {
      real.entries().forEach(entry -> keys.putIfAbsent(entry.key().text(), null));
    }
    return keys;
  }

  private boolean isIgnored(String name) {
    return ignored.stream()
        .anyMatch(path -> FieldPaths.areSame(name, path.substring(path.lastIndexOf('.') + 1)));
  }

  private String label(String path) {
    return place.isEmpty()
        ? (path.isEmpty() ? "reply" : path)
        : path.isEmpty() ? place : place + ", " + path;
  }
}

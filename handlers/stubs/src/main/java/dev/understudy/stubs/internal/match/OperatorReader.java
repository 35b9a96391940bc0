package dev.understudy.stubs.internal.match;

import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.understudy.call.MetadataValues;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.document.PlainScalars;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Suggestions;
import java.util.List;
import java.util.Locale;

/** Reads one {@code $operator: argument} entry, and checks that it suits the field. */
final class OperatorReader {
  private static final List<String> NAMES =
      List.of(
          "$regex",
          "$contains",
          "$in",
          "$not",
          "$gt",
          "$gte",
          "$lt",
          "$lte",
          "$present",
          "$unordered",
          "$exact");

  /** Matching takes time in proportion to the size of the compiled pattern times the text's. */
  private static final int MAX_UNORDERED = 1000;

  private final MatcherReader reader;
  private final Node.Entry entry;
  private final String name;
  private final Node argument;
  private final MatcherReader.Place place;
  private final Shape shape;

  OperatorReader(MatcherReader reader, Node.Entry entry, MatcherReader.Place place) {
    this.reader = reader;
    this.entry = entry;
    this.name = entry.key().text();
    this.argument = entry.value();
    this.place = place;
    this.shape = place.shape().unwrapped();
  }

  Matcher read() {
    return switch (name) {
      case "$present" -> new Operators.Present(Nodes.asBoolean(argument, name), place.blank());
      case "$not" -> new Operators.Not(reader.read(argument, place));
      case "$in" -> new Operators.In(reader.readAll(list(), place));
      case "$exact" -> exact();
      case "$unordered" -> unordered();
      case "$regex", "$contains", "$gt", "$gte", "$lt", "$lte" -> onOneValue();
      default -> {
        String hint = Suggestions.didYouMeanOrList(name, NAMES);
        boolean keyed = shape instanceof Shape.MapOf || shape.is(Form.VALUE);
        throw problem(
            entry.key(),
            "no operator \""
                + name
                + "\""
                + hint
                + (keyed ? " (a literal $ key goes inside $exact)" : ""));
      }
    };
  }

  private Matcher exact() {
    // On metadata, a lone value then means that there is no other.
    Node whole =
        shape instanceof Shape.Header
            ? new Node.Sequence(argument.position(), Nodes.asList(argument))
            : argument;
    return reader.read(whole, new MatcherReader.Place(place.shape(), place.blank(), true));
  }

  private Matcher unordered() {
    Shape element = shape.listElement();
    if (element == null) {
      throw unsuited("a list");
    }
    if (list().size() > MAX_UNORDERED) {
      throw problem(argument, "$unordered takes at most " + MAX_UNORDERED + " items");
    }
    return new Operators.Unordered(reader.readAll(list(), place.inner(element)));
  }

  private Matcher onOneValue() {
    if (shape instanceof Shape.Header header) {
      MatcherReader.Place value = place.inner(new Shape.HeaderValue(header.name()));
      return new Operators.SomeElement(new OperatorReader(reader, entry, value).read(), true);
    }
    return switch (name) {
      case "$regex" -> regex();
      case "$contains" -> contains();
      default -> bound();
    };
  }

  private Matcher regex() {
    if (!isText()
        && (!(shape instanceof Shape.Scalar)
            || shape.is(JavaType.BOOLEAN)
            || shape.is(JavaType.BYTE_STRING))) {
      throw unsuited("a string, a number or an enum");
    }
    String source = Nodes.asText(argument, name);
    try {
      Pattern pattern = Regexes.compile(source);
      if (pattern == null) {
        throw problem(argument, "this regular expression is too large; repeat less with {n}");
      }
      return new Operators.Regex(pattern);
    } catch (PatternSyntaxException e) {
      throw problem(
          argument,
          "bad regular expression: "
              + e.getDescription()
              + " at `"
              + e.getPattern()
              + "`; the syntax is RE2, which has no look-around or back-references");
    }
  }

  private Matcher contains() {
    if (shape.is(Form.VALUE)) {
      Matcher inList = new Operators.SomeElement(reader.read(argument, place.inner(shape)), false);
      return argument instanceof Node.Scalar text
          ? new Operators.In(List.of(new Operators.Substring(text.text()), inList))
          : inList;
    }
    if (shape instanceof Shape.ListOf list) {
      // A list as the argument asks for each of its items, unless an element can be a list.
      List<Node> sought =
          list.element().listElement() == null ? Nodes.asList(argument) : List.of(argument);
      return new Structure.All(
          reader.readAll(sought, place.inner(list.element())).stream()
              .<Matcher>map(element -> new Operators.SomeElement(element, false))
              .toList());
    }
    if (!isText() && !shape.is(JavaType.BYTE_STRING) && !(shape instanceof Shape.HeaderValue)) {
      throw unsuited("a string, bytes or a list");
    }
    return new Operators.Substring(reader.literal(argument, shape));
  }

  private Matcher bound() {
    Operators.Order order = Operators.Order.valueOf(name.substring(1).toUpperCase(Locale.ROOT));
    Object bound = null;
    if (shape instanceof Shape.HeaderValue
        && isText()
        && argument instanceof Node.Scalar scalar
        && scalar.kind() == Node.Kind.PLAIN) {
      bound = PlainScalars.toNumber(scalar.text());
    }
    if (bound == null && (shape instanceof Shape.Scalar || shape.is(Form.TIME) || isText())) {
      bound = reader.literal(argument, shape);
    }
    if (!(bound instanceof Comparable<?> comparable) || bound instanceof Boolean) {
      throw unsuited("a number, string, enum, Timestamp or Duration");
    }
    return new Operators.Bound(order, comparable);
  }

  private boolean isText() {
    return shape.is(JavaType.STRING)
        || shape.is(Form.VALUE)
        || (shape instanceof Shape.HeaderValue value && !MetadataValues.isBinary(value.name()));
  }

  private List<Node> list() {
    if (argument instanceof Node.Sequence list) {
      return list.items();
    }
    throw problem(argument, name + " takes a list, not " + Nodes.describe(argument));
  }

  private InvalidInputException unsuited(String suited) {
    return problem(
        entry.key(), name + " does not apply to " + shape.noun() + "; use it on " + suited);
  }

  private static InvalidInputException problem(Node node, String message) {
    return new InvalidInputException(node.position(), message);
  }
}

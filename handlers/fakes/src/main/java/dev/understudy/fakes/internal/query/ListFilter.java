package dev.understudy.fakes.internal.query;

import static java.util.stream.Collectors.joining;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads a filter in the syntax of AIP-160, where OR binds more tightly than AND. */
public final class ListFilter {
  private static final int MAX_DEPTH = 100;

  /** The longer first, where one begins with another. */
  private static final List<String> COMPARATORS = List.of("<=", ">=", "!=", "<", ">", "=", ":");

  /** Reads one thing that is not in brackets: a restriction, or inside a restriction a value. */
  private interface Simple extends Supplier<Predicate<Message>> {}

  private final Descriptor type;
  private final QueryText text;
  private int depth;

  private ListFilter(Descriptor type, String filter) {
    this.type = type;
    this.text = new QueryText("filter", filter);
  }

  /** Throws INVALID_ARGUMENT, with the column, for a filter that is wrong. */
  public static Predicate<Message> parse(String filter, Descriptor type) {
    ListFilter parser = new ListFilter(type, filter);
    if (parser.text.atEnd()) {
      return record -> true;
    }
    Predicate<Message> whole = parser.all(parser::restriction, true);
    if (!parser.text.atEnd()) {
      throw parser.text.expected("AND, OR or the end");
    }
    return whole;
  }

  /** A space between two terms means AND too. Before a value, a minus is a sign rather than NOT. */
  private Predicate<Message> all(Simple simple, boolean minusNegates) {
    List<Predicate<Message>> factors = new ArrayList<>();
    do {
      List<Predicate<Message>> terms = new ArrayList<>();
      do {
        boolean negated = text.takesWord("NOT") || (minusNegates && text.takes("-"));
        Predicate<Message> term = bracketed(simple, minusNegates);
        terms.add(negated ? term.negate() : term);
      } while (text.takesWord("OR"));
      factors.add(record -> terms.stream().anyMatch(term -> term.test(record)));
    } while (text.takesWord("AND") || !(text.atEnd() || text.sees(")")));
    return record -> factors.stream().allMatch(factor -> factor.test(record));
  }

  private Predicate<Message> bracketed(Simple simple, boolean minusNegates) {
    if (!text.takes("(")) {
      return simple.get();
    }
    if (++depth > MAX_DEPTH) {
      throw text.error(text.column(), "brackets are over the limit of " + MAX_DEPTH + " levels");
    }
    Predicate<Message> inner = all(simple, minusNegates);
    if (!text.takes(")")) {
      throw text.expected("\")\"");
    }
    depth--;
    return inner;
  }

  private Predicate<Message> restriction() {
    List<QueryText.Word> names = text.path();
    if (text.touches('(')) {
      throw text.error(names.get(0).column(), "there are no functions");
    }
    int column = text.column();
    String comparator = COMPARATORS.stream().filter(text::sees).findFirst().orElse(null);
    if (comparator == null) {
      return alone(names);
    }
    text.takes(comparator);
    QueryPath path = new QueryPath(type, names, text);
    return bracketed(() -> comparison(path, comparator, column), false);
  }

  private Predicate<Message> comparison(QueryPath path, String comparator, int column) {
    QueryText.Word word = text.value();
    boolean has = comparator.equals(":");
    if (has && !word.quoted() && word.pieces().equals(List.of("", ""))) {
      return record -> !path.values(record, true).isEmpty();
    }
    if (path.isMany() && !has) {
      throw text.error(
          column, path.name + " may have several values; use \":\" to ask whether it has one");
    }
    FieldDescriptor field = path.end();
    if (path.isMessage()) {
      throw text.error(
          column,
          path.name
              + " is a message; name one of its fields, or ask whether it is set with \":*\"");
    }
    boolean orders = !has && !comparator.equals("=") && !comparator.equals("!=");
    if (orders
        && (field.getJavaType() == FieldDescriptor.JavaType.ENUM
            || field.getJavaType() == FieldDescriptor.JavaType.BOOLEAN)) {
      throw text.error(column, path.name + " has no order; use = or !=");
    }
    Object wanted = QueryValues.of(path, word, text);
    Predicate<@Nullable Object> test;
    if (orders) {
      test =
          value ->
              wanted.getClass().isInstance(value)
                  && holds(comparator, QueryValues.compare(value, wanted));
    } else if (has && path.isPlain() && Kinds.isText(field)) {
      test = value -> containsAnyCase(String.valueOf(value), word);
    } else {
      Predicate<@Nullable Object> equal =
          value ->
              (value instanceof String given
                      && wanted instanceof String
                      && field.getJavaType() != FieldDescriptor.JavaType.BOOLEAN)
                  ? matches(given, word.pieces())
                  : QueryValues.compare(value, wanted) == 0;
      test = comparator.equals("!=") ? equal.negate() : equal;
    }
    return record ->
        path.values(record, false).stream()
            .anyMatch(value -> test.test(QueryValues.of(field, value)));
  }

  /** A word by itself is sought in all the record's text. What looks like a slip is refused. */
  private Predicate<Message> alone(List<QueryText.Word> names) {
    QueryText.Word first = names.get(0);
    String written = names.stream().map(QueryText.Word::text).collect(joining("."));
    if (!first.quoted() && Identifiers.field(type, any -> true, first.text()) != null) {
      QueryPath path = new QueryPath(type, names, text);
      if (path.end().getJavaType() != FieldDescriptor.JavaType.BOOLEAN) {
        throw text.expected("=, !=, <, <=, >, >= or : after " + written);
      }
      return record -> path.values(record, false).contains(true);
    }
    if (!first.quoted() && written.matches("(?i)and|or|not|[&|~^,;+].*")) {
      throw text.error(
          first.column(),
          "\"" + written + "\" has no meaning here; join terms with AND, OR and NOT, in capitals");
    }
    QueryText.Word sought =
        names.size() == 1
            ? first
            : new QueryText.Word(first.column(), List.of(written.split("\\*", -1)), false);
    return record -> mentions(record, sought);
  }

  private static boolean mentions(Object value, QueryText.Word word) {
    if (value instanceof Message message) {
      return message.getAllFields().values().stream().anyMatch(inner -> mentions(inner, word));
    }
    if (value instanceof List<?> items) {
      return items.stream().anyMatch(item -> mentions(item, word));
    }
    return (value instanceof String
            || value instanceof Number
            || value instanceof EnumValueDescriptor)
        && containsAnyCase(value.toString(), word);
  }

  private static boolean holds(String comparator, int order) {
    return order == 0 ? comparator.endsWith("=") : comparator.startsWith(order < 0 ? "<" : ">");
  }

  private static boolean containsAnyCase(String value, QueryText.Word word) {
    List<String> pieces = new ArrayList<>(List.of("", ""));
    pieces.addAll(1, word.pieces().stream().map(piece -> piece.toLowerCase(Locale.ROOT)).toList());
    return matches(value.toLowerCase(Locale.ROOT), pieces);
  }

  /** Whether a text is the pieces, with anything between them. */
  private static boolean matches(String value, List<String> pieces) {
    if (pieces.size() == 1) {
      return value.equals(pieces.get(0));
    }
    int at = value.startsWith(pieces.get(0)) ? pieces.get(0).length() : -1;
    for (int i = 1; i < pieces.size() - 1 && at >= 0; i++) {
      int found = value.indexOf(pieces.get(i), at);
      at = found < 0 ? -1 : found + pieces.get(i).length();
    }
    String last = pieces.get(pieces.size() - 1);
    return at >= 0 && value.length() - at >= last.length() && value.endsWith(last);
  }
}

package dev.understudy.imports.wiremock;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.collect.Lists;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.document.PlainScalars;
import dev.understudy.imports.common.Fitting;
import dev.understudy.imports.common.Sections;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.Suggestions;
import dev.understudy.message.MessagePrinter;
import dev.understudy.message.MessageReader;
import dev.understudy.message.WellKnownTypes;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.internal.match.Regexes;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Translates the matchers of a body into our patterns, as far as those reach. */
final class WirePatterns {
  private static final String PLACEHOLDER = "${json-unit.";
  private static final Pattern PLAIN_PATH = Pattern.compile("\\$((?:\\.\\w++(?:\\[\\*])?+)++)");
  private static final Pattern FILTER =
      Pattern.compile(
          "\\$((?:\\.\\w++)*+)\\.?+\\[\\?\\(@((?:\\.\\w++)++) *+== *+(?:'([^'\\\\]*+)'|\"([^\"\\\\]*+)\")\\)]");

  private final Descriptor request;
  private final Schema schema;

  WirePatterns(Descriptor request, Schema schema) {
    this.request = request;
    this.schema = schema;
  }

  Fitting body(Node matcher) {
    String kind = WireValues.kindOf(matcher);
    Node argument = requireNonNull(Nodes.get(matcher, kind));
    return switch (kind) {
      case "anything" -> Fitting.ANYTHING;
      case "and" -> Fitting.all(Sections.list(matcher, kind).stream().map(this::body).toList());
      case "or" ->
          Sections.list(matcher, kind).isEmpty()
              ? Fitting.never(matcher, "\"or\" is empty")
              : Fitting.any(Sections.list(matcher, kind).stream().map(this::body).toList());
      case "not" -> body(argument).negated();
      case "equalToJson" -> {
        Equality equality =
            new Equality(
                Sections.isOn(matcher, "ignoreArrayOrder"),
                Sections.isOn(matcher, "ignoreExtraElements"));
        Fitting message = equality.message(request, WireValues.json(argument));
        // What is left open is an operator, which $exact may take for a key.
        yield equality.allowsMore || message.pattern() == null || message.gap() != null
            ? message
            : message.under("$exact");
      }
      case "matchesJsonPath" -> path(argument);
      default -> Fitting.ANYTHING.leaving(matcher, "a body by \"" + kind + "\"");
    };
  }

  /** A matcher of a header, or of a field that is there. {@code literal} reads a value of it. */
  static Fitting text(Node matcher, Function<String, Fitting> literal, boolean isText) {
    String kind = WireValues.kindOf(matcher);
    String text = Nodes.get(matcher, kind) instanceof Node.Scalar scalar ? scalar.text() : "";
    Fitting open = Fitting.ANYTHING.leaving(matcher, "a value by \"" + kind + "\"");
    return switch (kind) {
      case "anything" -> Fitting.ANYTHING;
      case "absent" -> Fitting.of(Map.of("$present", !Sections.isOn(matcher, kind)));
      case "equalTo" ->
          !Sections.isOn(matcher, "caseInsensitive")
              ? literal.apply(text)
              : isText ? whole("(?i)" + com.google.re2j.Pattern.quote(text), open) : open;
      case "contains", "doesNotContain", "matches", "doesNotMatch" -> {
        Fitting found =
            !isText
                ? open
                : kind.matches(".*[cC]ontains?")
                    ? whole(".*" + com.google.re2j.Pattern.quote(text) + ".*", open)
                    : whole(text, open);
        found =
            isText && kind.matches(".*[cC]ontains?") && !text.contains("${")
                ? Fitting.all(List.of(Fitting.SET, Fitting.of(Map.of("$contains", text))))
                : found;
        yield kind.startsWith("doesNot") ? found.negated() : found;
      }
      case "not" -> text(requireNonNull(Nodes.get(matcher, kind)), literal, isText).negated();
      case "and", "or" -> {
        List<Fitting> parts =
            Sections.list(matcher, kind).stream().map(part -> text(part, literal, isText)).toList();
        yield parts.isEmpty() ? open : kind.equals("and") ? Fitting.all(parts) : Fitting.any(parts);
      }
      default -> open;
    };
  }

  /** A Java expression over a whole value, if RE2 reads it in the same way. */
  private static Fitting whole(String regex, Fitting otherwise) {
    String anchored = "(?s)^(?:" + regex + ")$";
    try {
      Pattern.compile(regex);
      boolean differs =
          regex.matches("(?s).*(&&|\\[[^\\]]*\\[|\\\\[pPvhRXZ]|\\$\\{).*")
              || (regex.contains("(?i") && !CharMatcher.ascii().matchesAllOf(regex));
      return differs || Regexes.compile(anchored) == null
          ? otherwise
          : Fitting.all(List.of(Fitting.SET, Fitting.of(Map.of("$regex", anchored))));
    } catch (IllegalArgumentException | com.google.re2j.PatternSyntaxException e) {
      return otherwise;
    }
  }

  private Fitting path(Node argument) {
    Node matcher =
        argument instanceof Node.Mapping keys && keys.entries().size() > 1
            ? Sections.without(keys, "expression")
            : null;
    String path =
        argument instanceof Node.Scalar text
            ? text.text()
            : Sections.text(argument, "expression", "");
    Matcher filter = FILTER.matcher(path);
    Fitting open = Fitting.ANYTHING.leaving(argument, "this JSONPath");
    if (matcher == null && filter.matches()) {
      Node equalTo =
          Nodes.from(
              Map.of("equalTo", requireNonNullElse(filter.group(3), filter.group(4))),
              argument.position());
      return along(
          request,
          steps(filter.group(1) + (filter.group(1).isEmpty() ? "" : "[?]") + filter.group(2)),
          equalTo,
          true,
          argument);
    }
    if (!PLAIN_PATH.matcher(path).matches()) {
      return open;
    }
    boolean isAbsent =
        matcher != null
            && WireValues.kindOf(matcher).equals("absent")
            && Sections.isOn(matcher, "absent");
    if (matcher != null
        && !isAbsent
        && !WireValues.kindOf(matcher).matches("equalTo|contains|matches")) {
      return open;
    }
    Fitting found =
        along(request, steps(path.substring(1)), isAbsent ? null : matcher, false, argument);
    return isAbsent ? found.negated() : found;
  }

  private static List<String> steps(String path) {
    return Splitter.on('.').omitEmptyStrings().splitToList(path);
  }

  /** That a path leads to a value, which meets any matcher. */
  private Fitting along(
      Descriptor type, List<String> steps, @Nullable Node matcher, boolean onlyText, Node place) {
    Fitting open = Fitting.ANYTHING.leaving(place, "this JSONPath");
    if (WellKnownTypes.hasJsonForm(type)) {
      return open;
    }
    String name = steps.get(0).replaceFirst("\\[.*", "");
    FieldDescriptor field = fieldOf(type, name);
    if (field == null) {
      return missing(type, name, place);
    }
    boolean isMessage = field.getJavaType() == FieldDescriptor.JavaType.MESSAGE;
    if (field.isMapField()
        || (steps.size() > 1
            ? !isMessage
                || (field.isRepeated() ? !steps.get(0).contains("[") : steps.get(0).contains("[*"))
            : steps.get(0).contains("[") && !field.isRepeated())) {
      return open;
    }
    Fitting value;
    if (steps.size() > 1) {
      value =
          along(field.getMessageType(), steps.subList(1, steps.size()), matcher, onlyText, place);
    } else if (matcher == null) {
      return isMessage && !field.isRepeated() ? open : Fitting.SET.under(field.getName());
    } else if (isMessage
        || (field.isRepeated() && (onlyText || !steps.get(0).contains("[")))
        || (onlyText
            && field.getJavaType() != FieldDescriptor.JavaType.STRING
            && field.getJavaType() != FieldDescriptor.JavaType.ENUM)) {
      return open;
    } else {
      boolean isFloat =
          field.getJavaType() == FieldDescriptor.JavaType.FLOAT
              || field.getJavaType() == FieldDescriptor.JavaType.DOUBLE;
      value =
          isFloat
              ? open
              : text(
                  matcher,
                  text -> leaf(field, Nodes.from(text, place.position()), false),
                  field.getJavaType() == FieldDescriptor.JavaType.STRING);
      // An item of a list is there even if it is empty.
      value =
          field.isRepeated() && !(value.pattern() instanceof Node.Scalar) && value.never() == null
              ? open
              : value;
    }
    return value.pattern() == null
        ? value
        : (field.isRepeated() ? value.under("$contains") : value).under(field.getName());
  }

  static @Nullable FieldDescriptor fieldOf(Descriptor type, String jsonName) {
    return type.getFields().stream()
        .filter(field -> field.getJsonName().equals(jsonName))
        .findFirst()
        .orElse(null);
  }

  private static Fitting missing(Descriptor type, String name, Node place) {
    FieldDescriptor meant = type.findFieldByName(name);
    return Fitting.never(
        place,
        meant != null
            ? "WireMock calls the field " + name + " \"" + meant.getJsonName() + "\""
            : "no field \""
                + name
                + "\" in "
                + type.getName()
                + Suggestions.didYouMean(
                    name, Lists.transform(type.getFields(), FieldDescriptor::getJsonName)));
  }

  /** A value that equals a field's only if it is written as protobuf's JSON prints it. */
  private Fitting leaf(FieldDescriptor field, Node written, boolean typed) {
    Object value =
        new Problems().attempt(() -> new MessageReader(schema).readElement(written, field));
    if (value == null) {
      return Fitting.never(
          written, Nodes.describe(written) + " is no value of the field " + field.getJsonName());
    }
    if (!field.isRepeated()
        && !field.hasPresence()
        && !field.getContainingType().getOptions().getMapEntry()
        && value.equals(field.getDefaultValue())) {
      return Fitting.never(
          written,
          "WireMock sees no " + field.getJsonName() + " when it has its default; leave it out");
    }
    Node printed = new MessagePrinter(schema).elementToNode(field, value);
    if (!(printed instanceof Node.Scalar seen) || !(written instanceof Node.Scalar given)) {
      return Fitting.ANYTHING.leaving(written, "a " + field.getMessageType().getName());
    }
    BigDecimal number =
        typed && seen.kind() == Node.Kind.PLAIN ? PlainScalars.toNumber(seen.text()) : null;
    boolean isSame =
        (!typed || seen.kind() == given.kind())
            && (number == null
                ? seen.text().equals(given.text())
                : number.compareTo(
                        requireNonNullElse(
                            PlainScalars.toNumber(given.text()), BigDecimal.ONE.add(number)))
                    == 0);
    return !isSame
        ? Fitting.never(
            written,
            "WireMock sees this value of "
                + field.getJsonName()
                + " as "
                + Documents.toJson(printed))
        : seen.kind() == Node.Kind.QUOTED
            ? Fitting.text(seen.text())
            : Fitting.of(Nodes.placedAt(Position.of(""), seen));
  }

  /** {@code equalToJson}. Unless it allows more, its pattern goes inside {@code $exact}. */
  private final class Equality {
    private final boolean anyOrder;
    private final boolean allowsMore;

    Equality(boolean anyOrder, boolean allowsMore) {
      this.anyOrder = anyOrder;
      this.allowsMore = allowsMore;
    }

    Fitting message(Descriptor type, Node written) {
      if ((WellKnownTypes.hasJsonForm(type) && !type.getName().equals("Empty"))
          || isPlaceholder(written)) {
        return Fitting.ANYTHING.leaving(written, "a " + type.getName());
      }
      if (!(written instanceof Node.Mapping fields)) {
        return Fitting.never(written, type.getName() + " is an object");
      }
      Map<String, Fitting> parts = new LinkedHashMap<>();
      for (Node.Entry entry : fields.entries()) {
        FieldDescriptor field = fieldOf(type, entry.key().text());
        boolean isOptional =
            entry.value() instanceof Node.Scalar text
                && text.text().equals(PLACEHOLDER + "ignore-element}");
        if (field == null && !isOptional) {
          return missing(type, entry.key().text(), entry.key());
        }
        if (field != null) {
          parts.put(field.getName(), isOptional ? Fitting.ANYTHING : field(field, entry.value()));
        }
      }
      return Fitting.keyed(parts);
    }

    private Fitting field(FieldDescriptor field, Node written) {
      if (!field.isRepeated()) {
        return element(field, written);
      }
      if (isPlaceholder(written)) {
        // Inside $exact, an operator would be taken for a map's key.
        return !field.isMapField() && Nodes.asText(written, "").equals(PLACEHOLDER + "ignore}")
            ? Fitting.SET
            : unknown(field, written);
      }
      if (field.isMapField()
          ? !(written instanceof Node.Mapping)
          : !(written instanceof Node.Sequence)) {
        return Fitting.never(
            written,
            field.getJsonName() + " is " + (field.isMapField() ? "an object" : "an array"));
      }
      if (Documents.toJson(written).length() == 2) {
        return allowsMore
            ? Fitting.SET
            : Fitting.never(
                written,
                "WireMock sees no " + field.getJsonName() + " when it is empty; leave it out");
      }
      if (written instanceof Node.Mapping entries) {
        Map<String, Fitting> parts = new LinkedHashMap<>();
        entries
            .entries()
            .forEach(
                entry ->
                    parts.put(
                        entry.key().text(),
                        element(field.getMessageType().findFieldByNumber(2), entry.value())));
        return parts.keySet().stream().anyMatch(key -> key.matches("(?s)[$@].*"))
            ? unknown(field, written)
            : Fitting.keyed(parts);
      }
      List<Fitting> items =
          Nodes.items(written).stream().map(item -> element(field, item)).toList();
      return !allowsMore
          ? (anyOrder ? Fitting.list(items).under("$unordered") : Fitting.list(items))
          : anyOrder
              ? Fitting.containing(items, written)
              : Fitting.containing(items, written).leaving(written, "the start of a list");
    }

    private Fitting element(FieldDescriptor field, Node written) {
      boolean isMessage = field.getJavaType() == FieldDescriptor.JavaType.MESSAGE;
      if (isMessage
          && field
              .getMessageType()
              .getFullName()
              .matches("google\\.protobuf\\.(Struct|Value|ListValue|Any)")) {
        return unknown(field, written);
      }
      if (!isPlaceholder(written)) {
        return isMessage && written instanceof Node.Mapping
            ? message(field.getMessageType(), written)
            : leaf(field, written, true);
      }
      String name = Nodes.asText(written, "").substring(PLACEHOLDER.length());
      boolean isText = field.getJavaType() == FieldDescriptor.JavaType.STRING;
      boolean isThere =
          name.equals("ignore}")
              || (name.equals("any-string}")
                  && (isText || field.getJavaType() == FieldDescriptor.JavaType.LONG))
              || (name.equals("any-number}") && field.getJavaType() == FieldDescriptor.JavaType.INT)
              || (name.equals("any-boolean}")
                  && field.getJavaType() == FieldDescriptor.JavaType.BOOLEAN);
      // JsonUnit's dot stops at the end of a line.
      return isThere
          ? Fitting.SET
          : isText && name.startsWith("regex}")
              ? whole("(?-s:" + name.substring("regex}".length()) + ")", unknown(field, written))
              : unknown(field, written);
    }

    private Fitting unknown(FieldDescriptor field, Node written) {
      return Fitting.ANYTHING.leaving(written, field.getJsonName());
    }

    private boolean isPlaceholder(Node written) {
      return written instanceof Node.Scalar text
          && text.text().matches("(?s)[$#]\\{json-unit\\..*");
    }
  }
}

package dev.understudy.imports.gripmock;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Lists;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.understudy.call.MetadataValues;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.imports.common.Fitting;
import dev.understudy.imports.go.GoValues;
import dev.understudy.imports.go.GoValues.Digits;
import dev.understudy.imports.go.GoValues.Nothing;
import dev.understudy.input.Position;
import dev.understudy.input.Suggestions;
import dev.understudy.message.WellKnownTypes;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Translates matcher blocks into our patterns. */
final class GripPatterns {
  private final GripWay way;
  private final boolean unordered;

  /**
   * For a person to read, a pattern leaves out the cases that only a test of GripMock would send.
   */
  private final boolean forReading;

  /** Inside {@code $exact}, a second one would be taken for a map's key. */
  private final boolean inExact;

  private GripPatterns(GripWay way, boolean unordered, boolean forReading, boolean inExact) {
    this.way = way;
    this.unordered = unordered;
    this.forReading = forReading;
    this.inExact = inExact;
  }

  static Fitting of(GripBlock block, Descriptor type, boolean forReading) {
    List<Fitting> parts = new ArrayList<>();
    for (GripBlock.Check check : block.checks()) {
      String name =
          check.way().spelling(check.key().text(), key -> type.findFieldByName(key) != null);
      Node.Entry entry =
          new Node.Entry(
              new Node.Scalar(check.key().position(), name, Node.Kind.QUOTED), check.written());
      parts.add(
          new GripPatterns(check.way(), block.ignoresOrder(check), forReading, false)
              .fields(type, new Node.Mapping(entry.key().position(), List.of(entry)), false));
    }
    if (!block.anyOf().isEmpty()) {
      parts.add(
          Fitting.any(block.anyOf().stream().map(choice -> of(choice, type, forReading)).toList()));
    }
    return Fitting.all(parts);
  }

  /** A pattern of {@code whenMetadata}, for a block's own checks. */
  static Fitting ofHeaders(GripBlock block, boolean forReading) {
    return Fitting.all(
        block.checks().stream()
            .map(check -> header(check, forReading).under(check.key().text()))
            .toList());
  }

  private static Fitting header(GripBlock.Check check, boolean forReading) {
    String name = check.key().text();
    if (RequestView.hidesHeader(name)) {
      return Fitting.never(check.key(), "GripMock hides the header " + name);
    }
    if (!(check.expected() instanceof String text)) {
      return Fitting.never(check.written(), "a header is text; put this in quotes");
    }
    boolean isPlain = check.way() == GripWay.EQUALS || check.way() == GripWay.CONTAINS;
    if (MetadataValues.isBinary(name)) {
      return isPlain && forReading
          ? Fitting.of(Base64.getEncoder().encodeToString(text.getBytes(UTF_8)))
          : Fitting.SET.leaving(check.key(), "a binary header");
    }
    if (isPlain) {
      return Fitting.any(
          Stream.of(List.of(text), Splitter.on(';').splitToList(text))
              .map(values -> Fitting.list(values.stream().map(Fitting::text).toList()))
              .toList());
    }
    // GripMock sees the values of a repeated header as one text.
    return forReading
        ? new GripPatterns(check.way(), false, true, false).textual(text, Fitting.text(text))
        : Fitting.SET.leaving(check.key(), "a repeated header");
  }

  /** {@code whole} says that no other field may be there. */
  private Fitting fields(Descriptor type, Node.Mapping written, boolean whole) {
    Map<String, Fitting> parts = new LinkedHashMap<>();
    for (Node.Entry entry : written.entries()) {
      String name = entry.key().text();
      FieldDescriptor field = type.findFieldByName(name);
      if (field == null) {
        return Fitting.never(
            entry.key(),
            "no field \""
                + name
                + "\" in "
                + type.getName()
                + Suggestions.didYouMean(
                    name, Lists.transform(type.getFields(), FieldDescriptor::getName)));
      }
      parts.put(name, field(field, entry.value()));
    }
    for (FieldDescriptor field : whole ? type.getFields() : List.<FieldDescriptor>of()) {
      if (!field.isRepeated() && !parts.containsKey(field.getName())) {
        return Fitting.never(
            written,
            "\"equals\" compares a message inside the request whole, and this lacks "
                + field.getName()
                + "; add it, or use \"contains\"");
      }
      parts.putIfAbsent(field.getName(), Fitting.UNSET);
    }
    Fitting plain = Fitting.keyed(parts);
    return plain.never() == null
            && WellKnownTypes.hasJsonForm(type)
            && !type.getName().equals("Empty")
        ? wellKnown(type, written, parts)
        : plain;
  }

  /** Our patterns see these types in their JSON forms. */
  private static Fitting wellKnown(
      Descriptor type, Node.Mapping written, Map<String, Fitting> parts) {
    Fitting only = parts.get(type.getFields().get(0).getName());
    if (parts.isEmpty() || (only != null && only.pattern() == null)) {
      return only == null ? Fitting.SET : new Fitting(Fitting.SET.pattern(), only.gap(), null);
    }
    if (only != null
        && type.getFields().size() == 1
        && !type.getName().matches("Struct|ListValue|FieldMask")) {
      return only;
    }
    boolean isPlain =
        parts.values().stream().allMatch(part -> part.pattern() instanceof Node.Scalar);
    if (only != null && isPlain && type.getName().matches("Timestamp|Duration")) {
      Node seconds = requireNonNull(only.pattern());
      if (parts.size() == 2) {
        return Fitting.keyed(parts);
      }
      int sign = Long.signum(Nodes.asLong(seconds, "seconds", Long.MIN_VALUE, Long.MAX_VALUE));
      boolean isTime = type.getName().equals("Timestamp");
      return Fitting.of(
          ImmutableMap.of(
              "$gte",
              ImmutableMap.of("seconds", seconds, "nanos", isTime || sign > 0 ? 0 : -999_999_999),
              "$lte",
              ImmutableMap.of("seconds", seconds, "nanos", isTime || sign >= 0 ? 999_999_999 : 0)));
    }
    return Fitting.ANYTHING.leaving(written, "the fields of a " + type.getName());
  }

  private Fitting field(FieldDescriptor field, Node written) {
    if (!field.isRepeated()) {
      Object unset =
          field.getJavaType() == FieldDescriptor.JavaType.MESSAGE
              ? Nothing.NIL
              : RequestView.valueOf(field, field.getDefaultValue());
      boolean takesUnset = way.holds(GoValues.of(written), unset, false);
      if (unset == Nothing.NIL && takesUnset) {
        return field.getJavaType() == FieldDescriptor.JavaType.MESSAGE
            ? Fitting.UNSET
            : Fitting.ANYTHING;
      }
      Fitting set = element(field, written);
      return takesUnset && field.hasPresence() ? Fitting.any(List.of(set, Fitting.UNSET)) : set;
    }
    if (field.isMapField()
        ? !(written instanceof Node.Mapping)
        : !(written instanceof Node.Sequence) || way == GripWay.GLOB) {
      return Fitting.never(
          written,
          field.getName()
              + " is a "
              + (field.isMapField() ? "map" : "list")
              + ", which this cannot match");
    }
    return written instanceof Node.Mapping entries ? map(field, entries) : list(field, written);
  }

  private Fitting list(FieldDescriptor field, Node written) {
    List<Fitting> items = Nodes.items(written).stream().map(item -> element(field, item)).toList();
    if (way == GripWay.CONTAINS) {
      return Fitting.containing(items, written);
    }
    return items.isEmpty()
        ? Fitting.never(written, "GripMock sees no key for an empty list")
        : way == GripWay.MATCHES || unordered
            ? Fitting.list(items).under("$unordered")
            : Fitting.list(items);
  }

  private Fitting map(FieldDescriptor field, Node.Mapping written) {
    boolean ofText =
        field.getMessageType().findFieldByNumber(1).getJavaType()
            == FieldDescriptor.JavaType.STRING;
    if (written.entries().isEmpty()) {
      return way == GripWay.EQUALS && ofText
          ? Fitting.never(written, "GripMock sees no key for an empty map")
          : Fitting.SET;
    }
    if (!ofText) {
      return Fitting.never(written, "GripMock sees no entries in a map whose keys are not text");
    }
    if (written.entries().stream().anyMatch(entry -> entry.key().text().matches("(?s)[$@].*"))) {
      return Fitting.SET.leaving(written, "a key that begins with $ or @");
    }
    GripPatterns inner =
        new GripPatterns(way, unordered, forReading, inExact || way == GripWay.EQUALS);
    Map<String, Fitting> entries = new LinkedHashMap<>();
    written
        .entries()
        .forEach(
            entry ->
                entries.put(
                    entry.key().text(),
                    inner.element(field.getMessageType().findFieldByNumber(2), entry.value())));
    return way == GripWay.EQUALS && !inExact
        ? Fitting.keyed(entries).under("$exact")
        : Fitting.keyed(entries);
  }

  private Fitting element(FieldDescriptor field, Node written) {
    if (field.getJavaType() == FieldDescriptor.JavaType.MESSAGE) {
      return written instanceof Node.Mapping fields
          ? fields(field.getMessageType(), fields, way == GripWay.EQUALS)
          : Fitting.never(
              written,
              "GripMock sees "
                  + field.getName()
                  + " as the fields of a "
                  + field.getMessageType().getName()
                  + ", not as "
                  + Nodes.describe(written));
    }
    Object expected = GoValues.of(written);
    Fitting equal = equal(field, written, expected);
    boolean isText =
        Set.of(
                FieldDescriptor.JavaType.STRING,
                FieldDescriptor.JavaType.ENUM,
                FieldDescriptor.JavaType.BYTE_STRING)
            .contains(field.getJavaType());
    if (way == GripWay.GLOB && !(isText && expected instanceof String)) {
      return Fitting.never(written, "a glob is text, and matches only text");
    }
    if ((way != GripWay.MATCHES && way != GripWay.GLOB)
        || !(expected instanceof String text)
        || field.getJavaType() == FieldDescriptor.JavaType.BOOLEAN) {
      return equal;
    }
    return field.getJavaType() == FieldDescriptor.JavaType.BYTE_STRING
        ? Fitting.ANYTHING.leaving(written, "the base64 of bytes")
        : textual(text, equal);
  }

  private Fitting textual(String text, Fitting equal) {
    String regex = way == GripWay.GLOB ? GripWay.regexOfGlob(text) : text;
    if (GripWay.compiled(regex) == null) {
      return way == GripWay.GLOB
          ? Fitting.never(Nodes.from(text), "the glob " + text + " is malformed")
          : equal;
    }
    Fitting found = Fitting.of(Map.of("$regex", regex));
    boolean isMeantAsText =
        way == GripWay.MATCHES
            && !GripWay.finds(regex, text)
            && !(forReading && text.matches("(?s)\\^.*|.*\\\\[dwsb].*|.*\\[.*].*|.*\\$"));
    return isMeantAsText ? Fitting.any(List.of(found, equal)) : found;
  }

  private static Fitting equal(FieldDescriptor field, Node written, Object expected) {
    Object value = null;
    try {
      if (expected instanceof String text) {
        value =
            switch (field.getJavaType()) {
              case STRING -> text;
              case ENUM -> field.getEnumType().findValueByName(text);
              case BYTE_STRING -> ByteString.copyFrom(Base64.getDecoder().decode(text));
              default -> null;
            };
      } else if (expected instanceof Digits digits) {
        value =
            switch (field.getJavaType()) {
              case INT -> (Object) new BigInteger(digits.text()).intValue();
              case LONG -> (Object) new BigInteger(digits.text()).longValue();
              case FLOAT -> (Object) Float.valueOf(digits.text());
              case DOUBLE -> (Object) Double.valueOf(digits.text());
              default -> null;
            };
      } else if (field.getJavaType() == FieldDescriptor.JavaType.BOOLEAN
          && expected instanceof Boolean) {
        value = expected;
      }
    } catch (IllegalArgumentException misspelt) {
      value = null;
    }
    // Only the one spelling that GripMock gives a value is equal to it.
    Object seen = value == null ? null : RequestView.valueOf(field, value);
    if (seen == null || !GripWay.EQUALS.holds(expected, seen, false)) {
      return Fitting.never(
          written,
          "GripMock finds "
              + Nodes.describe(written)
              + (written instanceof Node.Scalar scalar && scalar.kind() == Node.Kind.QUOTED
                  ? ", in quotes,"
                  : "")
              + " equal to no value of the "
              + field.getType().name().toLowerCase(Locale.ROOT)
              + " field "
              + field.getName());
    }
    return seen instanceof String text
        ? Fitting.text(text)
        : Fitting.of(
            new Node.Scalar(
                Position.of(""),
                requireNonNullElse(GripWay.textOf(seen), seen.toString()),
                Node.Kind.PLAIN));
  }
}

package dev.understudy.fakes.internal.rules;

import build.buf.validate.FieldRules;
import build.buf.validate.MessageRules;
import build.buf.validate.OneofRules;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.RawOptions;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rules of one field, message or oneof, read by name so that one piece of code serves the
 * sixteen kinds of ordered value. Where there are none, no class of protovalidate is loaded.
 */
public final class Rules {
  public static final Rules NONE = new Rules(null);

  /** The number of {@code buf.validate.field}, {@code .message} and {@code .oneof} alike. */
  static final int OPTION = 1159;

  private final @Nullable Message rules;

  private Rules(@Nullable Message rules) {
    this.rules = rules;
  }

  public static Rules of(FieldDescriptor field) {
    return new Rules(
            RawOptions.read(
                OlderRules.of(field), field.getOptions(), OPTION, () -> FieldRules.parser()))
        .unlessIgnored();
  }

  public static Rules of(Descriptor type) {
    return new Rules(
        RawOptions.read(
            OlderRules.of(type), type.getOptions(), OPTION, () -> MessageRules.parser()));
  }

  public static Rules of(OneofDescriptor oneof) {
    return new Rules(
        RawOptions.read(
            OlderRules.of(oneof), oneof.getOptions(), OPTION, () -> OneofRules.parser()));
  }

  public boolean isEmpty() {
    return rules == null;
  }

  /** The part of a field's rules that is for its type, such as {@code string} or {@code map}. */
  public Rules ofType() {
    String type = chosen("type");
    return type == null ? NONE : part(type);
  }

  /** The name of the member that is set in one of the rules' oneofs, unless it is false. */
  public @Nullable String chosen(String oneofName) {
    if (rules == null) {
      return null;
    }
    for (OneofDescriptor oneof : rules.getDescriptorForType().getOneofs()) {
      FieldDescriptor member = rules.getOneofFieldDescriptor(oneof);
      if (oneof.getName().equals(oneofName) && member != null) {
        return rules.getField(member).equals(false) ? null : member.getName();
      }
    }
    return null;
  }

  /** Nested rules, such as {@code items}. */
  public Rules part(String name) {
    return get(name) instanceof Message part ? new Rules(part).unlessIgnored() : NONE;
  }

  /** A list of nested rules, such as a message's {@code oneof}. */
  public List<Rules> parts(String name) {
    return all(name).stream().map(part -> new Rules((Message) part)).toList();
  }

  /** The value of a rule, or null if it is not set. */
  public @Nullable Object get(String name) {
    FieldDescriptor field = find(name);
    return rules != null && field != null && Kinds.isSet(rules, field)
        ? rules.getField(field)
        : null;
  }

  public boolean is(String name) {
    return Boolean.TRUE.equals(get(name));
  }

  public String text(String name) {
    return get(name) instanceof String text ? text : "";
  }

  public List<?> all(String name) {
    return get(name) instanceof List<?> list ? list : List.of();
  }

  /** The greatest of some lower limits on a size, or 0. */
  public int atLeast(String... names) {
    return sizes(names).max(Integer::compare).orElse(0);
  }

  /** The least of some upper limits on a size. */
  public int atMost(String... names) {
    return sizes(names).min(Integer::compare).orElse(Integer.MAX_VALUE);
  }

  /** The source of the custom rules, by the id that their violations have. */
  public Map<String, String> expressions() {
    Map<String, String> sources = new LinkedHashMap<>();
    all("cel_expression").forEach(source -> sources.put((String) source, (String) source));
    parts("cel")
        .forEach(
            rule ->
                sources.merge(
                    rule.text("id"), rule.text("expression"), (one, other) -> one + " " + other));
    return sources;
  }

  private Stream<Integer> sizes(String... names) {
    return Stream.of(names)
        .map(this::get)
        .filter(Objects::nonNull)
        .map(size -> (Long) size)
        .map(size -> size < 0 || size > Integer.MAX_VALUE ? Integer.MAX_VALUE : size.intValue());
  }

  private Rules unlessIgnored() {
    return get("ignore") instanceof EnumValueDescriptor ignore
            && ignore.getName().equals("IGNORE_ALWAYS")
        ? NONE
        : this;
  }

  private @Nullable FieldDescriptor find(String name) {
    return rules == null ? null : rules.getDescriptorForType().findFieldByName(name);
  }
}

package dev.understudy.message;

import static java.util.stream.Collectors.joining;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.Internal;
import dev.understudy.document.Documents;
import dev.understudy.document.FieldPaths;
import dev.understudy.schema.Schema;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Masks fields that are marked {@code debug_redact}, or that a user has named, and text that
 * repeats them. Text and bytes become {@value #MASK}, and other values are cleared. For one call,
 * on one thread.
 */
@Internal
public final class Redaction {
  /** What stands in a secret's place. */
  public static final String MASK = "REDACTED";

  /** A shorter one would be found by chance in text that has nothing to do with it. */
  private static final int MIN_LENGTH = 6;

  private static final int MAX_SOUGHT = 100;

  private final Schema schema;
  private final List<List<String>> endings;
  private final Set<String> secrets =
      new TreeSet<>(
          Comparator.comparing(String::length).reversed().thenComparing(Comparator.naturalOrder()));
  private Set<String> masked = new TreeSet<>();

  /** Each of {@code paths} counts at any depth. */
  public Redaction(Schema schema, List<String> paths) {
    this.schema = schema;
    this.endings = paths.stream().map(FieldPaths::split).toList();
  }

  /** Notes the secrets in some messages, so that they are masked wherever else they stand. */
  public void learn(List<DynamicMessage> messages) {
    messages.forEach(this::mask);
  }

  /** The message itself, if it has nothing to mask. */
  public DynamicMessage mask(DynamicMessage message) {
    masked = new TreeSet<>();
    return message(message, List.of());
  }

  /** The paths that the last {@link #mask} changed. */
  public Set<String> maskedPaths() {
    return masked;
  }

  /** Text without the secrets seen so far. */
  public String maskText(String text) {
    String result = text;
    for (String secret : secrets) {
      result = result.replace(secret, MASK);
    }
    return result;
  }

  /** Whether bytes hold one of those secrets. */
  public boolean isIn(ByteString bytes) {
    if (secrets.isEmpty()) {
      return false;
    }
    String text = bytes.toStringUtf8();
    return secrets.stream().anyMatch(text::contains);
  }

  private DynamicMessage message(DynamicMessage message, List<String> path) {
    Descriptor type = message.getDescriptorForType();
    if (type.getFullName().equals("google.protobuf.Any")) {
      DynamicMessage packed =
          path.size() > Documents.MAX_DEPTH / 4 ? null : WellKnownTypes.unpack(message, schema);
      DynamicMessage clean =
          packed == null
              ? null
              : message(
                  packed, packed.getDescriptorForType().equals(type) ? with(path, "value") : path);
      return clean == null || clean.equals(packed)
          ? message
          : message.toBuilder()
              .setField(type.findFieldByNumber(2), clean.toByteString())
              .buildPartial();
    }
    DynamicMessage.Builder result = message.toBuilder();
    message
        .getAllFields()
        .forEach(
            (field, value) -> {
              // JSON has no names for the parts of these types, nor for those of a map's entry.
              List<String> inner =
                  type.getOptions().getMapEntry()
                      ? with(
                          path,
                          maskText(String.valueOf(message.getField(type.findFieldByNumber(1)))))
                      : WellKnownTypes.hasJsonForm(type)
                          ? path
                          : with(path, FieldNames.nameOf(field));
              if (type.getOptions().getMapEntry() && field.getNumber() == 1) {
                result.setField(field, element(value, path));
                return;
              }
              boolean isSecret =
                  field.getOptions().getDebugRedact()
                      || (inner.size() > path.size()
                          && endings.stream().anyMatch(ending -> endsWith(inner, ending)));
              if (isSecret) {
                note(inner);
                remember(value);
              }
              boolean isText =
                  field.getJavaType() == FieldDescriptor.JavaType.STRING
                      || field.getJavaType() == FieldDescriptor.JavaType.BYTE_STRING;
              Function<Object, Object> change =
                  item ->
                      isSecret
                          ? (item instanceof String ? MASK : ByteString.copyFromUtf8(MASK))
                          : element(item, inner);
              if (isSecret && !isText) {
                result.clearField(field);
                if (field.isRequired() && field.getJavaType() != FieldDescriptor.JavaType.MESSAGE) {
                  result.setField(field, field.getDefaultValue());
                }
                // A Struct's value has to be of some kind.
                if (value instanceof DynamicMessage inside
                    && inside
                        .getDescriptorForType()
                        .getFullName()
                        .equals("google.protobuf.Value")) {
                  result.setField(
                      field,
                      inside
                          .newBuilderForType()
                          .setField(
                              inside.getDescriptorForType().findFieldByName("string_value"), MASK)
                          .build());
                }
              } else {
                Object changed =
                    value instanceof List<?> items
                        ? items.stream().map(change).toList()
                        : change.apply(value);
                if (!changed.equals(value)) {
                  result.setField(field, changed);
                }
              }
            });
    return masked.isEmpty() ? message : result.buildPartial();
  }

  private Object element(Object value, List<String> path) {
    if (value instanceof String text && !maskText(text).equals(text)) {
      note(path);
      return maskText(text);
    }
    if (value instanceof ByteString bytes && isIn(bytes)) {
      note(path);
      return ByteString.copyFromUtf8(MASK);
    }
    return value instanceof DynamicMessage inner ? message(inner, path) : value;
  }

  private void remember(Object value) {
    if (value instanceof String text
        && text.length() >= MIN_LENGTH
        && !MASK.contains(text)
        && secrets.size() < MAX_SOUGHT) {
      secrets.add(text);
    } else if (value instanceof Long || value instanceof Integer) {
      remember(value.toString());
    } else if (value instanceof ByteString bytes && bytes.isValidUtf8()) {
      remember(bytes.toStringUtf8());
    } else if (value instanceof List<?> items) {
      items.forEach(this::remember);
    } else if (value instanceof Message inner) {
      inner
          .getAllFields()
          .forEach(
              (field, part) -> {
                if (!inner.getDescriptorForType().getOptions().getMapEntry()
                    || field.getNumber() == 2) {
                  remember(part);
                }
              });
    }
  }

  /** A key with a dot in it cannot be part of a path, so its whole map stands for it. */
  private void note(List<String> path) {
    masked.add(path.stream().takeWhile(name -> !name.contains(".")).collect(joining(".")));
  }

  private static boolean endsWith(List<String> path, List<String> ending) {
    return path.size() >= ending.size()
        && IntStream.range(0, ending.size())
            .allMatch(
                i -> FieldPaths.areSame(path.get(path.size() - ending.size() + i), ending.get(i)));
  }

  private static List<String> with(List<String> path, String name) {
    return Stream.concat(path.stream(), Stream.of(name)).toList();
  }
}

package dev.understudy.stubs.internal.template;

import com.google.common.primitives.UnsignedLong;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.cel.common.exceptions.CelAttributeNotFoundException;
import dev.cel.common.exceptions.CelInvalidArgumentException;
import dev.cel.common.types.CelType;
import dev.cel.common.types.SimpleType;
import dev.cel.common.types.StructTypeReference;
import dev.cel.common.values.CelByteString;
import dev.cel.common.values.CelValue;
import dev.cel.common.values.NullValue;
import dev.cel.common.values.SelectableValue;
import dev.understudy.message.WellKnownTypes;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.internal.match.Effort;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The way from messages into CEL, which never sees a message itself. A value that CEL has no exact
 * form for (a message, an enum, a well-known type, an unset field) travels through an expression in
 * one of these, and so reaches {@link ResultWriter} as it was. Only where CEL computes with it does
 * {@link Rerouting} ask for its {@link #plain} form.
 */
@SuppressWarnings("Immutable") // What it holds is immutable, though not annotated.
final class FieldValue extends CelValue implements SelectableValue<String> {
  private static final Set<Object> ZEROES =
      Set.of(
          0L,
          UnsignedLong.ZERO,
          0.0,
          false,
          "",
          CelByteString.EMPTY,
          NullValue.NULL_VALUE,
          Instant.EPOCH,
          Duration.ZERO,
          List.of(),
          Map.of());

  /** A message, an enum's value, or else what is plain already. */
  final Object original;

  /** False for the default of a field that can tell that it was not sent. */
  final boolean isSet;

  private final Schema schema;

  FieldValue(Object original, Schema schema) {
    this(original, true, schema);
  }

  private FieldValue(Object original, boolean isSet, Schema schema) {
    this.original = original;
    this.isSet = isSet;
    this.schema = schema;
  }

  /** A value as CEL's own functions take it. What a list or a map holds stays as it is. */
  static Object plain(Object value) {
    if (value instanceof Optional<?> optional) {
      return optional.map(FieldValue::plain);
    }
    return value instanceof FieldValue held ? held.plain() : value;
  }

  /** A message that has no other form gives this very object. */
  Object plain() {
    if (original instanceof EnumValueDescriptor constant) {
      return (long) constant.getNumber();
    }
    if (!(original instanceof Message message)) {
      return original;
    }
    Descriptor type = message.getDescriptorForType();
    if (!WellKnownTypes.hasJsonForm(type)) {
      return this;
    }
    FieldDescriptor first = type.findFieldByNumber(1);
    return switch (type.getName()) {
      case "FieldMask" -> this;
      case "Any" -> message.getAllFields().isEmpty() ? NullValue.NULL_VALUE : unpacked();
      case "Timestamp", "Duration" -> time(message);
      case "Struct", "ListValue" -> read(message, first);
      case "Value" -> {
        FieldDescriptor kind = message.getOneofFieldDescriptor(type.getOneofs().get(0));
        yield kind == null || kind.equals(first)
            ? NullValue.NULL_VALUE
            : plain(read(message, kind));
      }
      default -> isSet ? plain(read(message, first)) : NullValue.NULL_VALUE;
    };
  }

  @Override
  public Object select(String name) {
    Object plain = plain();
    if (plain instanceof FieldValue held && held.original instanceof Message message) {
      return read(message, field(message, name));
    }
    return find(name)
        .orElseThrow(
            () ->
                plain instanceof Map
                    ? CelAttributeNotFoundException.forMissingMapKey(name)
                    : CelAttributeNotFoundException.forFieldResolution(name));
  }

  @Override
  public Optional<Object> find(String name) {
    Object plain = plain();
    if (plain instanceof FieldValue held && held.original instanceof Message message) {
      FieldDescriptor field = field(message, name);
      boolean present =
          field.isRepeated() ? message.getRepeatedFieldCount(field) > 0 : message.hasField(field);
      return present ? Optional.of(read(message, field)) : Optional.empty();
    }
    return Optional.ofNullable(plain instanceof Map<?, ?> map ? map.get(name) : null);
  }

  /** CEL puts this in the place of a value after each step, so it must be the value itself. */
  @Override
  public Object value() {
    return this;
  }

  @Override
  public boolean isZeroValue() {
    Object plain = plain();
    return plain instanceof FieldValue held
        ? ((Message) held.original).getAllFields().isEmpty()
        : ZEROES.contains(plain);
  }

  @Override
  public CelType celType() {
    return original instanceof Message message
        ? StructTypeReference.create(message.getDescriptorForType().getFullName())
        : SimpleType.DYN;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FieldValue held && original.equals(held.original);
  }

  @Override
  public int hashCode() {
    return original.hashCode();
  }

  private Object read(Message owner, FieldDescriptor field) {
    Object raw = owner.getField(field);
    if (!field.isRepeated()) {
      Object value = element(raw, field);
      return field.hasPresence() && !owner.hasField(field)
          ? new FieldValue(value instanceof FieldValue held ? held.original : value, false, schema)
          : value;
    }
    List<?> items = (List<?>) raw;
    Effort.current().spend(items.size());
    if (!field.isMapField()) {
      return items.stream().map(item -> element(item, field)).toList();
    }
    FieldDescriptor key = field.getMessageType().findFieldByNumber(1);
    FieldDescriptor value = field.getMessageType().findFieldByNumber(2);
    Map<Object, Object> map = new LinkedHashMap<>();
    for (Object item : items) {
      Message entry = (Message) item;
      map.put(element(entry.getField(key), key), element(entry.getField(value), value));
    }
    return map;
  }

  private Object element(Object raw, FieldDescriptor field) {
    return switch (field.getType()) {
      case INT32, SINT32, SFIXED32 -> Long.valueOf((Integer) raw);
      case UINT32, FIXED32 -> UnsignedLong.fromLongBits(Integer.toUnsignedLong((Integer) raw));
      case UINT64, FIXED64 -> UnsignedLong.fromLongBits((Long) raw);
      // A fraction goes by its digits, so that the float 0.1 equals 0.1, and is written so.
      case FLOAT ->
          (Float) raw % 1 == 0 && Math.abs((Float) raw) < 0x1p64
              ? Double.valueOf((Float) raw)
              : Double.valueOf(raw.toString());
      case BYTES -> CelByteString.of(((ByteString) raw).toByteArray());
      case ENUM, MESSAGE, GROUP -> new FieldValue(raw, schema);
      case INT64, SINT64, SFIXED64, DOUBLE, BOOL, STRING -> raw;
    };
  }

  private FieldDescriptor field(Message message, String name) {
    Descriptor type = message.getDescriptorForType();
    FieldDescriptor field = SchemaTypes.field(type, name, schema);
    if (field == null) {
      throw new CelInvalidArgumentException(
          isAny(message)
              ? "this Any holds \"%s\", which is not loaded or does not decode; it can only be copied"
                  .formatted(part(message, 1))
              : "no field \"" + name + "\" in " + type.getFullName());
    }
    return field;
  }

  /** An Any that cannot be opened stays an Any. */
  private Object unpacked() {
    Message message = (Message) original;
    while (isAny(message)) {
      Effort.current().spend(message.getSerializedSize());
      Message content = WellKnownTypes.unpack(message, schema);
      if (content == null) {
        return this;
      }
      message = content;
    }
    return new FieldValue(message, schema).plain();
  }

  private static Object time(Message message) {
    String type = message.getDescriptorForType().getName();
    long seconds = (Long) part(message, 1);
    int nanos = (Integer) part(message, 2);
    try {
      return type.equals("Duration")
          ? Duration.ofSeconds(seconds, nanos)
          : Instant.ofEpochSecond(seconds, nanos);
    } catch (DateTimeException | ArithmeticException e) {
      throw new CelInvalidArgumentException(
          "a " + type + " of " + seconds + " seconds is out of range");
    }
  }

  private static boolean isAny(Message message) {
    Descriptor type = message.getDescriptorForType();
    return type.getName().equals("Any") && WellKnownTypes.hasJsonForm(type);
  }

  private static Object part(Message message, int number) {
    return message.getField(message.getDescriptorForType().findFieldByNumber(number));
  }
}

package dev.understudy.message;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import com.google.protobuf.MessageLite;
import dev.understudy.message.WellKnownTypes.Form;
import java.lang.reflect.Array;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.lang.reflect.WildcardType;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Works out, once, how a message type becomes a Java type, or why it cannot. */
final class Converters {
  private final FieldNames names;
  private final UntypedValues untyped;
  private final Map<Pairing, Converter> records = new HashMap<>();
  private final List<String> faults = new ArrayList<>();

  Converters(FieldNames names, UntypedValues untyped) {
    this.names = names;
    this.untyped = untyped;
  }

  Converter whole(Class<?> javaType, Descriptor type) {
    try {
      Converter converter = message(javaType, type);
      if (converter == null) {
        faults.add("use a record, a generated message, DynamicMessage, JsonNode or Map");
      } else if (faults.isEmpty()) {
        return converter;
      }
    } catch (IllegalArgumentException e) {
      faults.add(e.getMessage());
    }
    String separator = faults.size() == 1 ? " " : "\n  ";
    throw new IllegalArgumentException(
        "%s does not fit %s:%s%s"
            .formatted(
                javaType.getSimpleName(),
                type.getFullName(),
                separator,
                String.join(separator, faults)));
  }

  /** The types that can stand for a whole message, or null. */
  private @Nullable Converter message(Type target, Descriptor type) {
    Class<?> raw = raw(target);
    Form form = WellKnownTypes.formOf(type);
    if (raw.isAssignableFrom(DynamicMessage.class)) {
      return value -> value;
    }
    if (Message.class.isAssignableFrom(raw)) {
      return GeneratedClasses.converter(raw, type);
    }
    if (MessageLite.class.isAssignableFrom(raw)) {
      throw new IllegalArgumentException(
          "it is a class of protobuf's lite runtime; take a DynamicMessage, and give its"
              + " toByteString() to the class's parseFrom");
    }
    if (raw.isRecord()) {
      return record(raw, type);
    }
    if (raw == Map.class
        && raw(argument(target, 0)).isAssignableFrom(String.class)
        && raw(argument(target, 1)) == Object.class) {
      return value -> untyped.map((Message) value);
    }
    if ((raw == Instant.class && form == Form.TIMESTAMP)
        || (raw == Duration.class && form == Form.DURATION)) {
      return value -> valid(raw, (Message) value);
    }
    if (JsonNodes.is(raw, "JsonNode")) {
      return value -> JsonNodes.of(raw, untyped.message((Message) value));
    }
    return JsonNodes.is(raw, "ObjectNode")
        ? value -> JsonNodes.of(raw, untyped.map((Message) value))
        : null;
  }

  private Object valid(Class<?> target, Message message) {
    Object value = untyped.message(message);
    if (value == null || !target.isInstance(value)) {
      throw new IllegalArgumentException(
          value + " is not a valid " + message.getDescriptorForType().getName());
    }
    return value;
  }

  private Converter record(Class<?> record, Descriptor type) {
    Converter known = records.get(new Pairing(record, type));
    if (known != null) {
      return known;
    }
    RecordConverter converter = new RecordConverter(record);
    records.put(new Pairing(record, type), converter);
    for (RecordComponent component : record.getRecordComponents()) {
      String name = component.getName();
      String place = record.getSimpleName() + "." + name + ": ";
      FieldDescriptor field = names.find(type, name);
      if (field == null) {
        faults.add(
            place + "no field \"" + name + "\" in " + type.getName() + names.advice(type, name));
        continue;
      }
      try {
        converter.add(component(component.getGenericType(), field));
      } catch (IllegalArgumentException e) {
        faults.add(place + e.getMessage());
      }
    }
    return converter;
  }

  /** A converter from the message that holds the field. */
  private Converter component(Type target, FieldDescriptor field) {
    boolean optional = raw(target) == Optional.class;
    Converter converter = field(optional ? argument(target, 0) : target, field);
    boolean nullable = optional || !(raw(target).isPrimitive() || field.hasDefaultValue());
    return value -> {
      Message message = (Message) value;
      boolean absent = nullable && field.hasPresence() && !message.hasField(field);
      Object converted = absent ? null : converter.convert(message.getField(field));
      return optional ? Optional.ofNullable(converted) : converted;
    };
  }

  private Converter field(Type target, FieldDescriptor field) {
    Class<?> raw = raw(target);
    if (!field.isRepeated()) {
      return element(target, field);
    }
    if (raw == Object.class) {
      return value -> untyped.field(field, value);
    }
    if (JsonNodes.is(raw, "JsonNode")) {
      return value -> JsonNodes.of(raw, untyped.field(field, value));
    }
    if (field.isMapField()) {
      if (raw != Map.class) {
        throw misfit(target, "a map", "a Map");
      }
      return map(target, field.getMessageType());
    }
    if (!raw.isArray() && raw != Set.class && !raw.isAssignableFrom(List.class)) {
      throw misfit(target, GeneratedClasses.declaration(field), "a List");
    }
    Converter item = element(raw.isArray() ? raw.getComponentType() : argument(target, 0), field);
    return value -> collect(((List<?>) value).stream().map(item::convert).toList(), raw);
  }

  private static Object collect(List<?> items, Class<?> target) {
    if (!target.isArray()) {
      return target == Set.class ? Collections.unmodifiableSet(new LinkedHashSet<>(items)) : items;
    }
    Object array = Array.newInstance(target.getComponentType(), items.size());
    for (int i = 0; i < items.size(); i++) {
      Array.set(array, i, items.get(i));
    }
    return array;
  }

  private Converter map(Type target, Descriptor entryType) {
    Converter key = element(argument(target, 0), entryType.findFieldByNumber(1));
    Converter item = element(argument(target, 1), entryType.findFieldByNumber(2));
    return value -> {
      Map<@Nullable Object, @Nullable Object> map = new LinkedHashMap<>();
      for (Object pair : (List<?>) value) {
        map.put(
            key.convert(WellKnownTypes.get((Message) pair, 1)),
            item.convert(WellKnownTypes.get((Message) pair, 2)));
      }
      return Collections.unmodifiableMap(map);
    };
  }

  private Converter element(Type target, FieldDescriptor field) {
    Class<?> raw = raw(target);
    if (raw == Object.class) {
      return value -> untyped.element(field, value);
    }
    if (field.getJavaType() != FieldDescriptor.JavaType.MESSAGE) {
      Converter scalar = ScalarConverters.find(raw, field);
      if (scalar == null) {
        throw misfit(target, GeneratedClasses.declaration(field), ScalarConverters.advice(field));
      }
      return scalar;
    }
    Descriptor type = field.getMessageType();
    Converter whole = message(target, type);
    if (whole != null) {
      return whole;
    }
    Form form = WellKnownTypes.formOf(type);
    FieldDescriptor inner = type.findFieldByNumber(1);
    if (form == Form.WRAPPER || form == Form.FIELD_MASK || form == Form.LIST) {
      Converter content = field(target, inner);
      return value -> content.convert(((Message) value).getField(inner));
    }
    String advice =
        switch (form) {
          case TIMESTAMP -> "Instant";
          case DURATION -> "Duration";
          case VALUE -> "Object or JsonNode";
          case STRUCT, ANY -> "Map<String, Object> or JsonNode";
          default -> ScalarConverters.advice(field);
        };
    throw misfit(target, type.getFullName(), advice);
  }

  private static IllegalArgumentException misfit(Type target, String held, String advice) {
    return new IllegalArgumentException(
        raw(target).getSimpleName() + " cannot hold " + held + "; use " + advice);
  }

  private static Class<?> raw(Type type) {
    if (type instanceof ParameterizedType generic) {
      return raw(generic.getRawType());
    }
    if (type instanceof Class<?> plain) {
      return plain;
    }
    throw new IllegalArgumentException(
        "the class behind " + type.getTypeName() + " is not known at run time; name a class");
  }

  private static Type argument(Type type, int index) {
    Type argument =
        type instanceof ParameterizedType generic
            ? generic.getActualTypeArguments()[index]
            : Object.class;
    return argument instanceof WildcardType wildcard ? wildcard.getUpperBounds()[0] : argument;
  }
}

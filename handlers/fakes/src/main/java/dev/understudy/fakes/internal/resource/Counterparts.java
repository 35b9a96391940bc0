package dev.understudy.fakes.internal.resource;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import io.grpc.Status;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds the field of a record that a field of a request stands for, and carries values over. They
 * go by name, also between two types of message, as from a LineInput to a Line. Safe from any
 * thread.
 */
public final class Counterparts {
  /** The name of a field that the settings say to ignore. */
  static final String NONE = "none";

  private record Pair(Descriptor from, Descriptor to) {}

  private final Map<String, String> aliases;
  private final Map<Pair, Map<FieldDescriptor, FieldDescriptor>> paired = new ConcurrentHashMap<>();

  /** {@code aliases} has the names that the settings give to fields of requests. */
  Counterparts(Map<String, String> aliases) {
    this.aliases = aliases;
  }

  boolean isSwitchedOff(String path) {
    return NONE.equals(aliases.get(path.substring(path.lastIndexOf('.') + 1)));
  }

  String nameOf(FieldDescriptor field) {
    return aliases.getOrDefault(field.getName(), field.getName());
  }

  /** As {@link Identifiers#field}, by the names that the settings give. */
  @Nullable FieldDescriptor field(
      Descriptor request, Predicate<FieldDescriptor> fits, String... names) {
    return Identifiers.field(request, this::nameOf, fits, names);
  }

  /** The field of a type that can take the value of another, or null. */
  @Nullable FieldDescriptor in(Descriptor type, FieldDescriptor from) {
    String name = nameOf(from);
    return name.equals(NONE)
        ? null
        : Identifiers.field(type, to -> canTake(from, to), name, from.getName());
  }

  /** Whether values of the two can be compared as they are, apart from a wrapper. */
  static boolean areComparable(FieldDescriptor from, FieldDescriptor to) {
    return Kinds.areAlike(from, to)
        || (!from.isRepeated() && Kinds.areAlike(Kinds.unwrapped(from), to));
  }

  /** The value of a message's field, as its counterpart takes it. Throws if that cannot hold it. */
  Object value(Message source, FieldDescriptor from, FieldDescriptor to) {
    if (Kinds.areAlike(from, to)) {
      return Kinds.valueFor(to, source, from);
    }
    return from.isRepeated()
        ? ((List<?>) source.getField(from)).stream().map(item -> element(item, from, to)).toList()
        : element(source.getField(from), from, to);
  }

  /** The paths below a field that its counterpart has no place for. */
  List<String> lostBelow(FieldDescriptor from, FieldDescriptor to) {
    List<String> lost = new ArrayList<>();
    addLost(from, to, from.getName(), new HashSet<>(), lost);
    return lost;
  }

  private void addLost(
      FieldDescriptor outer,
      FieldDescriptor target,
      String path,
      Set<Pair> seen,
      List<String> lost) {
    FieldDescriptor from = Kinds.elementOf(outer);
    FieldDescriptor to = Kinds.elementOf(target);
    if (!Kinds.holdsPlainMessages(from)
        || Kinds.holds(to, from.getMessageType())
        || !seen.add(new Pair(from.getMessageType(), to.getMessageType()))) {
      return;
    }
    for (FieldDescriptor inner : from.getMessageType().getFields()) {
      FieldDescriptor place = pairs(from.getMessageType(), to.getMessageType()).get(inner);
      if (place == null) {
        lost.add(path + "." + inner.getName());
      } else {
        addLost(inner, place, path + "." + inner.getName(), seen, lost);
      }
    }
  }

  private Object element(Object value, FieldDescriptor from, FieldDescriptor to) {
    if (value instanceof Message message && Kinds.unwrapped(from).equals(from)) {
      if (Kinds.holds(to, message.getDescriptorForType())) {
        return message;
      }
      DynamicMessage.Builder copy = DynamicMessage.newBuilder(to.getMessageType());
      pairs(message.getDescriptorForType(), to.getMessageType())
          .forEach(
              (inner, place) -> {
                if (from.isMapField() || Kinds.isSet(message, inner)) {
                  copy.setField(place, value(message, inner, place));
                }
              });
      return copy.buildPartial();
    }
    Object plain =
        value instanceof Message wrapper ? wrapper.getField(Kinds.unwrapped(from)) : value;
    Object taken = scalar(plain, Kinds.unwrapped(from), Kinds.unwrapped(to));
    if (taken == null) {
      throw Status.INVALID_ARGUMENT
          .withDescription(
              from.getName() + " is " + plain + ", which " + to.getFullName() + " cannot hold")
          .asRuntimeException();
    }
    return Kinds.wrapped(to, taken);
  }

  private static @Nullable Object scalar(Object value, FieldDescriptor from, FieldDescriptor to) {
    if (value instanceof EnumValueDescriptor constant) {
      EnumValueDescriptor named = to.getEnumType().findValueByName(constant.getName());
      return named == null && constant.getNumber() == 0
          ? to.getEnumType().getValues().get(0)
          : named;
    }
    if (value instanceof Integer || value instanceof Long) {
      BigInteger exact = Kinds.wholeNumber(from, (Number) value);
      Number taken = (Number) Kinds.integer(to, exact.longValue());
      return Kinds.wholeNumber(to, taken).equals(exact) ? taken : null;
    }
    return value instanceof Float single && to.getJavaType() == JavaType.DOUBLE
        ? (Object) Double.valueOf(single.toString())
        : value;
  }

  private Map<FieldDescriptor, FieldDescriptor> pairs(Descriptor from, Descriptor to) {
    return paired.computeIfAbsent(
        new Pair(from, to),
        pair -> {
          Map<FieldDescriptor, FieldDescriptor> fields = new LinkedHashMap<>();
          for (FieldDescriptor field : from.getFields()) {
            FieldDescriptor place =
                from.getOptions().getMapEntry()
                    ? to.findFieldByNumber(field.getNumber())
                    : in(to, field);
            if (place != null) {
              fields.put(field, place);
            }
          }
          return fields;
        });
  }

  boolean canTake(FieldDescriptor from, FieldDescriptor to) {
    return canTake(from, to, true);
  }

  /** Two messages fit if any of their fields do. That is asked only one level down. */
  private boolean canTake(FieldDescriptor outer, FieldDescriptor target, boolean lookInside) {
    if (Kinds.areAlike(outer, target)) {
      return true;
    }
    if (outer.isRepeated() != target.isRepeated()
        || outer.isMapField() != target.isMapField()
        || (outer.isMapField() && !Kinds.areAlike(Kinds.keyOf(outer), Kinds.keyOf(target)))) {
      return false;
    }
    FieldDescriptor from = Kinds.unwrapped(Kinds.elementOf(outer));
    FieldDescriptor to = Kinds.unwrapped(Kinds.elementOf(target));
    return switch (from.getJavaType()) {
      case INT, LONG -> to.getJavaType() == JavaType.INT || to.getJavaType() == JavaType.LONG;
      case FLOAT -> to.getJavaType() == JavaType.FLOAT || to.getJavaType() == JavaType.DOUBLE;
      case ENUM ->
          to.getJavaType() == JavaType.ENUM
              && from.getEnumType().getValues().stream()
                  .anyMatch(
                      value ->
                          value.getNumber() != 0
                              && to.getEnumType().findValueByName(value.getName()) != null);
      case MESSAGE ->
          Kinds.holdsPlainMessages(from)
              && Kinds.holdsPlainMessages(to)
              && (!lookInside
                  || from.getMessageType().getFields().stream()
                      .anyMatch(
                          inner ->
                              Identifiers.field(
                                      to.getMessageType(),
                                      place -> canTake(inner, place, false),
                                      nameOf(inner),
                                      inner.getName())
                                  != null));
      default -> from.getJavaType() == to.getJavaType();
    };
  }
}

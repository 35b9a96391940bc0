package dev.understudy.fakes.internal.crud;

import com.google.api.FieldBehavior;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.fakes.internal.convention.Annotations;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.input.Words;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** Holds records to their fields' declared behaviours, at every depth, as in AIP-203. */
final class Behaviours {
  private final Descriptor resource;
  private final Map<FieldDescriptor, Set<FieldBehavior>> declared = new ConcurrentHashMap<>();

  Behaviours(Descriptor resource) {
    this.resource = resource;
  }

  /** Without what a client may send but never read back. */
  DynamicMessage visible(DynamicMessage record) {
    return without(record, FieldBehavior.INPUT_ONLY);
  }

  /** Without what only the server may set. */
  DynamicMessage written(DynamicMessage record) {
    return without(record, FieldBehavior.OUTPUT_ONLY);
  }

  /** Throws if a new message, or one inside it, lacks a required field. */
  void checkRequired(DynamicMessage message, String path) {
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      if (isMissing(message, field)) {
        throw refusal(path + field.getName(), "is required");
      }
      if (holdsMessages(field) && Kinds.isSet(message, field)) {
        for (DynamicMessage inner : messagesIn(message, field)) {
          checkRequired(
              field.isMapField() ? valueOf(inner, field) : inner,
              path + field.getName() + "." + (field.isMapField() ? keyOf(inner, field) + "." : ""));
        }
      }
    }
  }

  /**
   * A changed message, with the output-only and immutable fields that it had. Throws if the change
   * is not allowed.
   *
   * @param masked the paths that an update's mask names
   */
  DynamicMessage changed(DynamicMessage now, DynamicMessage old, String path, Set<String> masked) {
    if (now.equals(old)) {
      return old;
    }
    DynamicMessage.Builder result = now.toBuilder();
    for (FieldDescriptor field : now.getDescriptorForType().getFields()) {
      String place = path + field.getName();
      boolean set = Kinds.isSet(now, field);
      boolean displaced =
          !set
              && field.getRealContainingOneof() != null
              && now.hasOneof(field.getRealContainingOneof());
      if (is(field, FieldBehavior.OUTPUT_ONLY)) {
        if (!displaced) {
          Patch.copy(result, old, field);
        }
        continue;
      }
      if (set && holdsMessages(field)) {
        result.setField(field, changedInside(now, old, field, place + ".", masked));
      } else if (!displaced
          && !field.isRepeated()
          && holdsMessages(field)
          && !is(field, FieldBehavior.IMMUTABLE)) {
        DynamicMessage kept = immutablePart((DynamicMessage) old.getField(field));
        if (!kept.getAllFields().isEmpty()) {
          if (masked.contains(place)) {
            throw refusal(place, "has a field that cannot be changed");
          }
          result.setField(field, kept);
        }
      }
      if (is(field, FieldBehavior.IMMUTABLE)) {
        if (set
            ? !looksTheSame(result.buildPartial(), old, field)
            : Kinds.isSet(old, field) && (displaced || masked.contains(place))) {
          throw refusal(place, "cannot be changed");
        }
        if (!displaced) {
          Patch.copy(result, old, field);
        }
      } else if (isMissing(now, field)
          && !isMissing(old, field)
          && (masked.contains(place) || !is(field, FieldBehavior.INPUT_ONLY))) {
        throw refusal(place, "is required");
      }
    }
    return result.buildPartial();
  }

  private DynamicMessage immutablePart(DynamicMessage message) {
    DynamicMessage.Builder part = message.newBuilderForType();
    message
        .getAllFields()
        .forEach(
            (field, value) -> {
              if (is(field, FieldBehavior.IMMUTABLE)) {
                part.setField(field, value);
              } else if (!field.isRepeated() && holdsMessages(field)) {
                DynamicMessage inner = immutablePart((DynamicMessage) value);
                if (!inner.getAllFields().isEmpty()) {
                  part.setField(field, inner);
                }
              }
            });
    return part.buildPartial();
  }

  private Object changedInside(
      DynamicMessage now,
      DynamicMessage old,
      FieldDescriptor field,
      String path,
      Set<String> masked) {
    if (!field.isRepeated()) {
      DynamicMessage inner = (DynamicMessage) now.getField(field);
      return old.hasField(field)
          ? changed(inner, (DynamicMessage) old.getField(field), path, masked)
          : added(inner, path);
    }
    // An entry of a map is known by its key. An item of a list is new unless it is as it was.
    Function<DynamicMessage, Object> identity =
        item -> field.isMapField() ? keyOf(item, field) : visible(written(item));
    Map<Object, DynamicMessage> before = new HashMap<>();
    messagesIn(old, field).forEach(item -> before.putIfAbsent(identity.apply(item), item));
    List<DynamicMessage> items = new ArrayList<>();
    for (DynamicMessage item : messagesIn(now, field)) {
      DynamicMessage earlier = before.get(identity.apply(item));
      if (field.isMapField()) {
        String place = path + keyOf(item, field) + ".";
        DynamicMessage value =
            earlier == null
                ? added(valueOf(item, field), place)
                : changed(valueOf(item, field), valueOf(earlier, field), place, masked);
        items.add(item.toBuilder().setField(Kinds.elementOf(field), value).buildPartial());
      } else {
        items.add(earlier == null ? added(item, path) : changed(item, earlier, path, masked));
      }
    }
    return items;
  }

  private DynamicMessage added(DynamicMessage message, String path) {
    DynamicMessage own = written(message);
    checkRequired(own, path);
    return own;
  }

  /** In a message, so that the order of a map does not count. */
  private boolean looksTheSame(DynamicMessage one, DynamicMessage other, FieldDescriptor field) {
    Function<DynamicMessage, DynamicMessage> alone =
        message -> {
          DynamicMessage.Builder holder = message.newBuilderForType();
          Patch.copy(holder, message, field);
          return is(field, FieldBehavior.INPUT_ONLY)
              ? holder.buildPartial()
              : visible(holder.buildPartial());
        };
    return alone.apply(one).equals(alone.apply(other));
  }

  private DynamicMessage without(DynamicMessage message, FieldBehavior behaviour) {
    DynamicMessage.Builder rest = message.toBuilder();
    message
        .getAllFields()
        .forEach(
            (field, value) -> {
              if (is(field, behaviour)) {
                rest.clearField(field);
              } else if (holdsMessages(field)) {
                List<DynamicMessage> inner =
                    messagesIn(message, field).stream()
                        .map(item -> without(item, behaviour))
                        .toList();
                rest.setField(field, field.isRepeated() ? inner : inner.get(0));
              }
            });
    return rest.buildPartial();
  }

  private boolean isMissing(DynamicMessage message, FieldDescriptor field) {
    // A zero or a false cannot be told from a field that was left out.
    boolean mayBeZero =
        !field.hasPresence()
            && !field.isRepeated()
            && (field.getDefaultValue() instanceof Number || Kinds.isFlag(field));
    OneofDescriptor oneof = field.getRealContainingOneof();
    return is(field, FieldBehavior.REQUIRED)
        && !is(field, FieldBehavior.OUTPUT_ONLY)
        && !mayBeZero
        && !(oneof == null ? Kinds.isSet(message, field) : message.hasOneof(oneof));
  }

  private boolean is(FieldDescriptor field, FieldBehavior behaviour) {
    return declared.computeIfAbsent(field, Behaviours::read).contains(behaviour);
  }

  /** The name of a resource inside another is how a client refers to it, so it is the client's. */
  private static Set<FieldBehavior> read(FieldDescriptor field) {
    Set<FieldBehavior> behaviours = Annotations.behaviours(field);
    return behaviours.isEmpty() || field.equals(Annotations.nameField(field.getContainingType()))
        ? Set.of()
        : behaviours;
  }

  private static boolean holdsMessages(FieldDescriptor field) {
    return Kinds.holdsPlainMessages(Kinds.elementOf(field));
  }

  private static List<DynamicMessage> messagesIn(DynamicMessage message, FieldDescriptor field) {
    Object value = message.getField(field);
    return (field.isRepeated() ? (List<?>) value : List.of(value))
        .stream().map(DynamicMessage.class::cast).toList();
  }

  private static Object keyOf(DynamicMessage entry, FieldDescriptor map) {
    return entry.getField(Kinds.keyOf(map));
  }

  private static DynamicMessage valueOf(DynamicMessage entry, FieldDescriptor map) {
    return (DynamicMessage) entry.getField(Kinds.elementOf(map));
  }

  private StatusRuntimeException refusal(String path, String what) {
    return CrudStatuses.invalid(
        "the " + Words.shorten(path, 200) + " of the " + resource.getName() + " " + what);
  }
}

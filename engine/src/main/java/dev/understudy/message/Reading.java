package dev.understudy.message;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import com.google.protobuf.Descriptors.OneofDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problem;
import dev.understudy.message.WellKnownTypes.Form;
import dev.understudy.schema.Schema;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One walk over a node, which goes on after a problem. A method that gives null recorded one. */
final class Reading {
  private static final int MAX_PROBLEMS = 100;

  private final Schema schema;
  private final FieldNames names;
  private final boolean fromClients;
  private final Mode mode;
  private final List<Problem> problems = new ArrayList<>();

  /** What a reading insists on. */
  enum Mode {
    /** Every key is a field, and required fields are there. */
    COMPLETE,
    /** Every key is a field. */
    PARTIAL,
    /** Neither. */
    LENIENT
  }

  Reading(Schema schema, FieldNames names, boolean fromClients, Mode mode) {
    this.fromClients = fromClients;
    this.schema = schema;
    this.names = names;
    this.mode = mode;
  }

  <T> T result(@Nullable T value) {
    if (value == null || !problems.isEmpty()) {
      throw new InvalidInputException(problems.stream().distinct().toList());
    }
    return value;
  }

  /** Reads a message of any form; {@code holder} is the field that it is for, if there is one. */
  @Nullable DynamicMessage message(Node node, Descriptor type, @Nullable FieldDescriptor holder) {
    if (node instanceof Node.Value typed
        && typed.value() instanceof Message given
        && given.getDescriptorForType().getFullName().equals(type.getFullName())) {
      return given instanceof DynamicMessage same && given.getDescriptorForType().equals(type)
          ? checked(same, node)
          : decoded(given.toByteString(), type, node);
    }
    Form form = WellKnownTypes.formOf(type);
    if (node instanceof Node.Mapping mapping
        && mapping.entries().size() == 1
        && !(fromClients && (form == Form.STRUCT || form == Form.VALUE))) {
      Node wire = mapping.get(WellKnownTypes.WIRE_KEY);
      if (wire != null) {
        ByteString bytes = wireBytes(wire);
        return bytes == null ? null : decoded(bytes, type, wire);
      }
    }
    if (form != Form.FIELDS) {
      return new WellKnownReading(this, schema).read(node, type, form, holder);
    }
    return node instanceof Node.Mapping mapping
        ? fields(mapping, type)
        : mismatch(node, type, holder, "a mapping of the fields of " + type.getName());
  }

  /** Reads a mapping of field names to values. */
  DynamicMessage fields(Node.Mapping mapping, Descriptor type) {
    DynamicMessage.Builder builder = DynamicMessage.newBuilder(type);
    // Keyed by field, and by oneof too.
    Map<Object, Node.Scalar> given = new HashMap<>();
    int problemsBefore = problems.size();
    for (Node.Entry entry : mapping.entries()) {
      Node.Scalar key = entry.key();
      FieldDescriptor field =
          mode == Mode.LENIENT
              ? names.find(type, key.text())
              : attempt(() -> names.require(type, key));
      if (field == null) {
        continue;
      }
      Node.Scalar twin = given.putIfAbsent(field, key);
      OneofDescriptor oneof = field.getContainingOneof();
      if (twin != null) {
        clash(key, twin, "are the same field");
      } else if (oneof != null && !leavesUnset(entry.value(), field)) {
        Node.Scalar rival = given.putIfAbsent(oneof, key);
        if (rival != null) {
          clash(key, rival, "are both in the oneof \"" + oneof.getName() + "\"");
        }
      }
      field(entry.value(), field, builder);
    }
    if (mode == Mode.COMPLETE) {
      checkRequired(mapping, builder, problems.size() > problemsBefore ? given : Map.of());
    }
    return builder.buildPartial();
  }

  void field(Node node, FieldDescriptor field, Message.Builder builder) {
    if (leavesUnset(node, field)) {
      return;
    }
    if (!field.isRepeated()) {
      Object value = element(node, field);
      if (value != null) {
        builder.setField(field, value);
      }
    } else if (field.isMapField() && node instanceof Node.Mapping mapping) {
      map(mapping, field, builder);
    } else if (!field.isMapField() && node instanceof Node.Sequence sequence) {
      for (Node item : sequence.items()) {
        Object value = element(item, field);
        if (value != null) {
          builder.addRepeatedField(field, value);
        }
      }
    } else {
      String expected = field.isMapField() ? "a mapping of keys to values" : "a list";
      mismatch(node, field.getContainingType(), field, expected);
    }
  }

  @Nullable Object element(Node node, FieldDescriptor field) {
    if (field.getJavaType() == JavaType.MESSAGE) {
      return message(node, field.getMessageType(), field);
    }
    // As a key, "null" is a word like any other.
    Node value =
        node.isNull()
                && field.getNumber() == 1
                && field.getContainingType().getOptions().getMapEntry()
            ? Nodes.from(Scalars.text(node), node.position())
            : node;
    return attempt(() -> Scalars.read(value, field, field));
  }

  @Nullable ByteString wireBytes(Node node) {
    ByteString bytes = Scalars.base64(node);
    if (bytes == null) {
      report(node, "\"@wire\" must be bytes in base64, not " + Nodes.describe(node));
    }
    return bytes;
  }

  /** Runs a step that does not itself use this reading. */
  <T> @Nullable T attempt(Supplier<T> step) {
    try {
      return step.get();
    } catch (InvalidInputException e) {
      e.problems().forEach(this::add);
      return null;
    }
  }

  @Nullable DynamicMessage mismatch(
      Node node, Descriptor type, @Nullable FieldDescriptor holder, String expected) {
    String subject = holder == null ? "the " + type.getName() : FieldNames.label(holder);
    Nodes.mismatch(node, subject, expected).problems().forEach(this::add);
    return null;
  }

  void report(Node node, String message) {
    add(new Problem(node.position(), message));
  }

  private void add(Problem problem) {
    if (problems.size() == MAX_PROBLEMS) {
      String last = "stopped reading this message here, after " + MAX_PROBLEMS + " problems";
      problems.add(new Problem(problem.position(), last));
      throw new InvalidInputException(problems.stream().distinct().toList());
    }
    problems.add(problem);
  }

  private void map(Node.Mapping mapping, FieldDescriptor field, Message.Builder builder) {
    Descriptor entryType = field.getMessageType();
    FieldDescriptor keyField = entryType.findFieldByNumber(1);
    FieldDescriptor valueField = entryType.findFieldByNumber(2);
    Map<Object, Node.Scalar> given = new HashMap<>();
    for (Node.Entry entry : mapping.entries()) {
      Object key = element(entry.key(), keyField);
      Object value = element(entry.value(), valueField);
      Node.Scalar twin = key == null ? null : given.putIfAbsent(key, entry.key());
      if (twin != null) {
        clash(entry.key(), twin, "are the same key");
      } else if (key != null && value != null) {
        builder.addRepeatedField(
            field,
            DynamicMessage.newBuilder(entryType)
                .setField(keyField, key)
                .setField(valueField, value)
                .buildPartial());
      }
    }
  }

  private static boolean leavesUnset(Node node, FieldDescriptor field) {
    if (!node.isNull() || field.isRepeated()) {
      return node.isNull();
    }
    return switch (field.getJavaType()) {
      case ENUM -> !Enums.takesNull(field, node);
      case MESSAGE -> WellKnownTypes.formOf(field.getMessageType()) != Form.VALUE;
      default -> true;
    };
  }

  private void clash(Node.Scalar key, Node.Scalar first, String how) {
    String place = first.position().equals(key.position()) ? "" : " at " + first.position();
    report(
        key,
        Nodes.describe(key) + " and " + Nodes.describe(first) + place + " " + how + "; keep one");
  }

  /** A field that was given, though wrongly, has its problem already and is {@code excused}. */
  private void checkRequired(Node node, Message.Builder builder, Map<Object, ?> excused) {
    for (FieldDescriptor field : builder.getDescriptorForType().getFields()) {
      if (field.isRequired() && !builder.hasField(field) && !excused.containsKey(field)) {
        report(node, FieldNames.label(field) + " is required; give it a value");
      }
    }
  }

  private @Nullable DynamicMessage decoded(ByteString bytes, Descriptor type, Node node) {
    DynamicMessage message = Anys.decode(bytes, type, schema);
    if (message == null) {
      report(node, "this does not decode as the " + type.getFullName() + " that is loaded");
      return null;
    }
    return checked(message, node);
  }

  private DynamicMessage checked(DynamicMessage message, Node node) {
    if (mode == Mode.COMPLETE && !message.isInitialized()) {
      String type = message.getDescriptorForType().getName();
      for (String path : message.findInitializationErrors()) {
        report(node, "\"" + path + "\" in " + type + " is required; give it a value");
      }
    }
    return message;
  }
}

package dev.understudy.message;

import static dev.understudy.message.WellKnownTypes.TYPE_KEY;
import static dev.understudy.message.WellKnownTypes.WIRE_KEY;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import com.google.protobuf.MessageOrBuilder;
import dev.understudy.Internal;
import dev.understudy.document.Documents;
import dev.understudy.document.Durations;
import dev.understudy.document.Node;
import dev.understudy.input.Position;
import dev.understudy.schema.Schema;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Prints messages as canonical proto3 JSON. Immutable and safe from any thread.
 *
 * <p>It never throws. What JSON has no form for is printed so that {@link MessageReader} reads it
 * back: a Timestamp, Duration or FieldMask by its fields, and the rest as {@code {"@wire":
 * base64}}. As in all protobuf JSON, unknown fields are left out.
 */
public final class MessagePrinter {
  // Protobuf's own limit, which an Any inside an Any gets around.
  static final int MAX_DEPTH = 100;

  private static final Position NOWHERE = Position.of("");
  private static final Node NULL = new Node.Scalar(NOWHERE, "null", Node.Kind.NULL);

  private final Schema schema;
  private final FieldNames names;
  private final boolean protoNames;
  private final boolean defaults;
  private final boolean readsBack;

  /** The schema supplies the types that an Any can hold. */
  public MessagePrinter(Schema schema) {
    this(schema, new FieldNames(schema), false, false, true);
  }

  private MessagePrinter(
      Schema schema, FieldNames names, boolean protoNames, boolean defaults, boolean readsBack) {
    this.readsBack = readsBack;
    this.schema = schema;
    this.names = names;
    this.protoNames = protoNames;
    this.defaults = defaults;
  }

  /** A printer that spells fields as the .proto file does. */
  public MessagePrinter withProtoNames() {
    return new MessagePrinter(schema, names, true, defaults, readsBack);
  }

  /** A printer that also prints zeros, empty lists and the like, for fields without presence. */
  public MessagePrinter withDefaults() {
    return new MessagePrinter(schema, names, protoNames, true, readsBack);
  }

  /** A printer for other programs, to which {@code @wire} in a Struct is a key like any other. */
  @Internal
  public MessagePrinter forClients() {
    return new MessagePrinter(schema, names, protoNames, defaults, false);
  }

  /** The message as a tree. */
  @Internal
  public Node toNode(MessageOrBuilder message) {
    return message(message, 0);
  }

  /** The message as JSON on one line. */
  public String toJson(MessageOrBuilder message) {
    return Documents.toJson(toNode(message));
  }

  /** One singular value or one element of a list, as {@link DynamicMessage#getField} gives it. */
  @Internal
  public Node elementToNode(FieldDescriptor field, Object value) {
    return element(field, value, 0);
  }

  private Node message(MessageOrBuilder message, int depth) {
    if (depth > MAX_DEPTH) {
      return wire(message);
    }
    Node ownForm = ownForm(message, depth);
    return ownForm != null ? ownForm : new Node.Mapping(NOWHERE, fields(message, depth));
  }

  private @Nullable Node ownForm(MessageOrBuilder message, int depth) {
    return switch (WellKnownTypes.formOf(message.getDescriptorForType())) {
      case FIELDS -> null;
      case ANY -> any(message, depth);
      case VALUE -> value(message, depth);
      case WRAPPER, LIST -> firstField(message, depth);
      case STRUCT -> unambiguous(firstField(message, depth), message);
      case TIMESTAMP -> {
        Instant time = Times.toInstant(message);
        yield time == null ? null : quoted(time.toString());
      }
      case DURATION -> {
        Duration length = Times.toDuration(message);
        yield length == null ? null : quoted(Durations.format(length));
      }
      case FIELD_MASK -> {
        String paths = FieldMasks.format(message);
        yield paths == null ? null : quoted(paths);
      }
    };
  }

  private List<Node.Entry> fields(MessageOrBuilder message, int depth) {
    List<Node.Entry> entries = new ArrayList<>();
    (defaults ? Fields.withDefaults(message) : message.getAllFields())
        .forEach(
            (field, value) ->
                entries.add(entry(names.keyOf(field, protoNames), field(field, value, depth))));
    return entries;
  }

  private Node firstField(MessageOrBuilder message, int depth) {
    FieldDescriptor field = message.getDescriptorForType().findFieldByNumber(1);
    return field(field, message.getField(field), depth);
  }

  private Node field(FieldDescriptor field, Object value, int depth) {
    if (!field.isRepeated()) {
      return element(field, value, depth);
    }
    if (!field.isMapField()) {
      List<Node> items = new ArrayList<>();
      ((List<?>) value).forEach(item -> items.add(element(field, item, depth)));
      return new Node.Sequence(NOWHERE, items);
    }
    // The wire may repeat a key, and then the last value counts.
    Map<Object, Node.Entry> entries = new LinkedHashMap<>();
    for (Object item : (List<?>) value) {
      Message pair = (Message) item;
      FieldDescriptor keyField = pair.getDescriptorForType().findFieldByNumber(1);
      FieldDescriptor valueField = pair.getDescriptorForType().findFieldByNumber(2);
      String key = Scalars.text(element(keyField, pair.getField(keyField), depth));
      Node.Kind kind =
          keyField.getType() == FieldDescriptor.Type.STRING ? Node.Kind.QUOTED : Node.Kind.PLAIN;
      Node printed = element(valueField, pair.getField(valueField), depth);
      entries.put(key, new Node.Entry(new Node.Scalar(NOWHERE, key, kind), printed));
    }
    return new Node.Mapping(NOWHERE, List.copyOf(entries.values()));
  }

  private Node element(FieldDescriptor field, Object value, int depth) {
    return switch (field.getType()) {
      case INT32, SINT32, SFIXED32, BOOL -> plain(value.toString());
      case UINT32, FIXED32 -> plain(Integer.toUnsignedString((Integer) value));
      case INT64, SINT64, SFIXED64 -> quoted(value.toString());
      case UINT64, FIXED64 -> quoted(Long.toUnsignedString((Long) value));
      case FLOAT, DOUBLE -> floating((Number) value);
      case STRING -> quoted(asSent((String) value));
      case BYTES -> quoted(Scalars.base64((ByteString) value));
      case ENUM -> enumValue(field, (EnumValueDescriptor) value);
      case MESSAGE, GROUP -> message((MessageOrBuilder) value, depth + 1);
    };
  }

  private Node any(MessageOrBuilder any, int depth) {
    String url = (String) WellKnownTypes.get(any, 1);
    ByteString bytes = (ByteString) WellKnownTypes.get(any, 2);
    if (url.isEmpty() && bytes.isEmpty()) {
      return new Node.Mapping(NOWHERE, List.of());
    }
    List<Node.Entry> entries = new ArrayList<>(List.of(entry(TYPE_KEY, quoted(url))));
    DynamicMessage content = Anys.unpack(any, schema);
    if (content == null) {
      entries.add(entry(WIRE_KEY, quoted(Scalars.base64(bytes))));
    } else if (WellKnownTypes.hasJsonForm(content.getDescriptorForType())) {
      entries.add(entry("value", message(content, depth + 1)));
    } else {
      entries.addAll(fields(content, depth));
    }
    return new Node.Mapping(NOWHERE, entries);
  }

  private Node value(MessageOrBuilder value, int depth) {
    for (Map.Entry<FieldDescriptor, Object> kind : value.getAllFields().entrySet()) {
      Object held = kind.getValue();
      if (held instanceof MessageOrBuilder container) {
        return unambiguous(firstField(container, depth), value);
      }
      boolean hasForm =
          held instanceof Double number
              ? Double.isFinite(number)
              : !(held instanceof EnumValueDescriptor nothing) || nothing.getNumber() == 0;
      if (hasForm) {
        return element(kind.getKey(), held, depth);
      }
    }
    return wire(value);
  }

  /** A Struct whose only key is "@wire" would be read back as an encoding. */
  private Node unambiguous(Node printed, MessageOrBuilder message) {
    return readsBack
            && printed instanceof Node.Mapping mapping
            && mapping.entries().size() == 1
            && mapping.get(WIRE_KEY) != null
        ? wire(message)
        : printed;
  }

  private static Node wire(MessageOrBuilder message) {
    Message built = message instanceof Message.Builder b ? b.buildPartial() : (Message) message;
    return new Node.Mapping(
        NOWHERE, List.of(entry(WIRE_KEY, quoted(Scalars.base64(built.toByteString())))));
  }

  private static Node enumValue(FieldDescriptor field, EnumValueDescriptor value) {
    if (!Enums.isDeclared(value)) {
      return plain(Integer.toString(value.getNumber()));
    }
    return WellKnownTypes.isNullValue(field) ? NULL : quoted(value.getName());
  }

  private static Node floating(Number number) {
    String text = number.toString();
    if (!Double.isFinite(number.doubleValue())) {
      return quoted(text);
    }
    // Some parsers read -0 as the integer 0, so that one keeps its fraction.
    boolean whole = text.endsWith(".0") && !text.equals("-0.0");
    return plain(whole ? text.substring(0, text.length() - 2) : text);
  }

  private static String asSent(String text) {
    return Scalars.isUnicode(text) ? text : new String(text.getBytes(UTF_8), UTF_8);
  }

  private static Node.Entry entry(String key, Node value) {
    return new Node.Entry(quoted(key), value);
  }

  private static Node.Scalar quoted(String text) {
    return new Node.Scalar(NOWHERE, text, Node.Kind.QUOTED);
  }

  private static Node plain(String text) {
    return new Node.Scalar(NOWHERE, text, Node.Kind.PLAIN);
  }
}

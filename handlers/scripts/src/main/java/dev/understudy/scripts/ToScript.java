package dev.understudy.scripts;

import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import dev.understudy.call.MetadataValues;
import dev.understudy.document.Node;
import dev.understudy.document.PlainScalars;
import dev.understudy.message.MessagePrinter;
import dev.understudy.message.WellKnownTypes;
import dev.understudy.schema.Schema;
import io.grpc.Metadata;
import io.grpc.Status;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.graalvm.polyglot.Value;
import org.jspecify.annotations.Nullable;

/**
 * Makes JavaScript values, at one crossing for each object or list. For the loop's thread alone.
 */
final class ToScript {
  private static final long MAX_SAFE_INTEGER = (1L << 53) - 1;

  /** Protobuf's own limit, which an Any inside an Any gets around. */
  private static final int MAX_DEPTH = 100;

  /** How to make the messages of one type; no maker for types with a JSON form of their own. */
  private record Shape(List<FieldDescriptor> fields, @Nullable Value maker) {}

  private final Schema schema;
  private final Guest guest;
  private final MessagePrinter printer;
  private final Map<Descriptor, Shape> shapes = new HashMap<>();
  private final Value undefined;
  private final Value nothing;
  private final Value list;
  private final Value record;
  private final Value bytes;

  ToScript(Schema schema, Guest guest) {
    this.schema = schema;
    this.guest = guest;
    printer = new MessagePrinter(schema);
    undefined = guest.makers.getMember("undefined");
    nothing = guest.makers.getMember("null");
    list = guest.makers.getMember("list");
    record = guest.makers.getMember("record");
    bytes = guest.makers.getMember("bytes");
  }

  Object orUndefined(@Nullable Object value) {
    return value == null ? undefined : value;
  }

  Object message(Message message) {
    return message(message, 0);
  }

  Value list(List<?> items) {
    return list.execute(items.toArray());
  }

  /** A {@code Uint8Array} over the array, which now belongs to the script. */
  Value bytes(byte[] array) {
    return bytes.execute(ByteBuffer.wrap(array));
  }

  Value metadata(Metadata metadata) {
    List<Object> pairs = new ArrayList<>();
    MetadataValues.toMap(metadata)
        .forEach(
            (name, texts) -> {
              List<Object> values = new ArrayList<>(texts);
              if (MetadataValues.isBinary(name)) {
                values.replaceAll(text -> bytes(MetadataValues.decodeBinary(name, (String) text)));
              }
              pairs.add(name);
              pairs.add(values.size() == 1 ? values.get(0) : list(values));
            });
    return record.execute(pairs.toArray());
  }

  /** An {@code RpcError}. */
  Value error(Status status, List<Any> details, Metadata trailers) {
    return guest.call(
        "rpcError",
        status.getCode().name(),
        Objects.requireNonNullElse(status.getDescription(), ""),
        list(details.stream().map(this::message).toList()),
        metadata(trailers));
  }

  private Object message(Message message, int depth) {
    Descriptor type = message.getDescriptorForType();
    Shape shape = shapes.computeIfAbsent(type, this::shape);
    List<FieldDescriptor> fields = shape.fields();
    Value maker = shape.maker();
    if (depth > MAX_DEPTH) {
      return json(printer.toNode(message));
    }
    if (maker == null) {
      return wellKnown(message, fields, depth);
    }
    Object[] values = new Object[fields.size()];
    for (int i = 0; i < values.length; i++) {
      FieldDescriptor field = fields.get(i);
      boolean unset = field.hasPresence() && !message.hasField(field);
      values[i] = unset ? undefined : field(field, message.getField(field), depth);
    }
    Value object = maker.execute(values);
    if (type.isExtendable()) {
      message
          .getAllFields()
          .forEach(
              (field, value) -> {
                if (field.isExtension()) {
                  object.putMember("[" + field.getFullName() + "]", field(field, value, depth));
                }
              });
    }
    return object;
  }

  private Shape shape(Descriptor type) {
    List<FieldDescriptor> fields = type.getFields();
    if (WellKnownTypes.hasJsonForm(type)) {
      return new Shape(fields, null);
    }
    Value names = list(fields.stream().map(FieldDescriptor::getName).toList());
    Value aliases = list(fields.stream().map(FieldDescriptor::getJsonName).toList());
    return new Shape(fields, guest.makers.invokeMember("shape", names, aliases));
  }

  /** Wrappers and Any hold ordinary values, which follow scripts' rules rather than JSON's. */
  private Object wellKnown(Message message, List<FieldDescriptor> fields, int depth) {
    FieldDescriptor first = fields.get(0);
    if (first.getName().equals("value")) {
      return element(first, message.getField(first), depth);
    }
    if (first.getName().equals("type_url")) {
      String url = (String) message.getField(first);
      Message content = unpack(url, (ByteString) message.getField(fields.get(1)));
      if (content != null) {
        Object value = message(content, depth + 1);
        return WellKnownTypes.hasJsonForm(content.getDescriptorForType())
            ? record.execute("@type", url, "value", value)
            : guest.makers.invokeMember("any", url, value);
      }
    }
    return json(printer.toNode(message));
  }

  private @Nullable Message unpack(String url, ByteString content) {
    Descriptor type = schema.findMessage(url.substring(url.lastIndexOf('/') + 1));
    try {
      return type == null ? null : DynamicMessage.parseFrom(type, content, schema.extensions());
    } catch (InvalidProtocolBufferException e) {
      return null;
    }
  }

  private Object field(FieldDescriptor field, Object value, int depth) {
    if (!field.isRepeated()) {
      return element(field, value, depth);
    }
    List<Object> items = new ArrayList<>();
    for (Object item : (List<?>) value) {
      if (field.isMapField()) {
        for (FieldDescriptor part : field.getMessageType().getFields()) {
          items.add(element(part, ((Message) item).getField(part), depth));
        }
      } else {
        items.add(element(field, item, depth));
      }
    }
    return (field.isMapField() ? record : list).execute(items.toArray());
  }

  private Object element(FieldDescriptor field, Object value, int depth) {
    return switch (field.getType()) {
      case STRING, BOOL, DOUBLE, INT32, SINT32, SFIXED32 -> value;
      case UINT32, FIXED32 -> integer(Integer.toUnsignedLong((Integer) value), true);
      case INT64, SINT64, SFIXED64 -> integer((Long) value, true);
      case UINT64, FIXED64 -> integer((Long) value, false);
      // By way of its text, so that 0.1f is 0.1 and not 0.10000000149011612.
      case FLOAT -> Double.valueOf(value.toString());
      case BYTES -> bytes(((ByteString) value).toByteArray());
      case ENUM -> json(printer.elementToNode(field, value));
      case MESSAGE, GROUP -> message((Message) value, depth + 1);
    };
  }

  private Object integer(long value, boolean signed) {
    if (value > MAX_SAFE_INTEGER || value < (signed ? -MAX_SAFE_INTEGER : 0)) {
      String digits = signed ? Long.toString(value) : Long.toUnsignedString(value);
      return guest.makers.invokeMember("bigint", digits);
    }
    return (double) value;
  }

  private Object json(Node node) {
    if (node instanceof Node.Sequence sequence) {
      return list(sequence.items().stream().map(this::json).toList());
    }
    if (node instanceof Node.Mapping mapping) {
      return record.execute(
          mapping.entries().stream()
              .flatMap(entry -> Stream.of(entry.key().text(), json(entry.value())))
              .toArray());
    }
    Node.Scalar scalar = (Node.Scalar) node;
    return switch (scalar.kind()) {
      case NULL -> nothing;
      case QUOTED -> scalar.text();
      case PLAIN -> plain(scalar.text());
    };
  }

  private static Object plain(String text) {
    Boolean truth = PlainScalars.toBoolean(text);
    return truth != null ? truth : Double.valueOf(text);
  }
}

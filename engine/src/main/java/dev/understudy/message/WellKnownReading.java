package dev.understudy.message;

import static dev.understudy.message.WellKnownTypes.TYPE_KEY;
import static dev.understudy.message.WellKnownTypes.WIRE_KEY;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.input.SourceText;
import dev.understudy.message.WellKnownTypes.Form;
import dev.understudy.schema.Schema;
import org.jspecify.annotations.Nullable;

/** The part of a {@link Reading} for types with a form of their own. */
final class WellKnownReading {
  private final Reading reading;
  private final Schema schema;

  WellKnownReading(Reading reading, Schema schema) {
    this.reading = reading;
    this.schema = schema;
  }

  @Nullable DynamicMessage read(
      Node node, Descriptor type, Form form, @Nullable FieldDescriptor holder) {
    if (node instanceof Node.Mapping mapping && !isOwnFormAMapping(form)) {
      return reading.fields(mapping, type);
    }
    if (form == Form.VALUE) {
      return value(node, type);
    }
    if (form == Form.ANY) {
      return any(node, type, holder);
    }
    if (form == Form.WRAPPER) {
      FieldDescriptor field = type.findFieldByNumber(1);
      FieldDescriptor shown = holder == null ? field : holder;
      return holding(field, reading.attempt(() -> Scalars.read(node, field, shown)));
    }
    DynamicMessage message =
        switch (form) {
          case TIMESTAMP -> Times.readTimestamp(node, type);
          case DURATION -> Times.readDuration(node, type);
          case FIELD_MASK -> FieldMasks.read(node, type);
          case STRUCT -> node instanceof Node.Mapping ? container(node, type) : null;
          default -> node instanceof Node.Sequence ? container(node, type) : null;
        };
    String expected = expected(form);
    if (message == null && form == Form.TIMESTAMP && Scalars.text(node).matches("-?\\d{1,12}")) {
      expected += ", or {seconds: " + Scalars.text(node) + "}";
    }
    return message != null ? message : reading.mismatch(node, type, holder, expected);
  }

  private static boolean isOwnFormAMapping(Form form) {
    return form == Form.ANY || form == Form.STRUCT || form == Form.VALUE;
  }

  private static String expected(Form form) {
    return switch (form) {
      case TIMESTAMP -> "a time such as 2026-01-02T15:04:05Z, in the years 1 to 9999";
      case DURATION -> "a length of time such as 150ms or 1.5s, within 10,000 years";
      case FIELD_MASK -> "field paths such as \"title,author.name\"";
      case STRUCT -> "a mapping";
      default -> "a list";
    };
  }

  private DynamicMessage container(Node node, Descriptor type) {
    DynamicMessage.Builder builder = DynamicMessage.newBuilder(type);
    reading.field(node, type.findFieldByNumber(1), builder);
    return builder.buildPartial();
  }

  private @Nullable DynamicMessage value(Node node, Descriptor type) {
    if (node instanceof Node.Value typed) {
      Node spelt =
          typed.value() instanceof Message message
              ? new MessagePrinter(schema).toNode(message)
              : Documents.parseOne(new SourceText("value.json", Documents.toJson(typed)));
      return reading.message(spelt, type, null);
    }
    FieldDescriptor kind = reading.attempt(() -> type.findFieldByNumber(Values.kindOf(node)));
    return kind == null ? null : holding(kind, reading.element(node, kind));
  }

  private @Nullable DynamicMessage any(
      Node node, Descriptor type, @Nullable FieldDescriptor holder) {
    if (node instanceof Node.Value typed && typed.value() instanceof Message given) {
      Descriptor content = given.getDescriptorForType();
      return pack(type, content.getFullName(), reading.message(node, content, null));
    }
    if (!(node instanceof Node.Mapping mapping)) {
      return reading.mismatch(node, type, holder, "a mapping with \"@type\"");
    }
    Node url = mapping.get(TYPE_KEY);
    if (url == null) {
      if (mapping.entries().isEmpty()
          || mapping.get("type_url") != null
          || mapping.get("typeUrl") != null) {
        return reading.fields(mapping, type);
      }
      reading.report(node, "this Any does not name its type; add \"@type\": pkg.Message");
      return null;
    }
    Node.Mapping rest =
        new Node.Mapping(
            node.position(),
            mapping.entries().stream().filter(e -> !e.key().text().equals(TYPE_KEY)).toList());
    Node wire = rest.entries().size() == 1 ? rest.get(WIRE_KEY) : null;
    if (wire != null && url instanceof Node.Scalar verbatim) {
      ByteString bytes = reading.wireBytes(wire);
      return bytes == null ? null : Anys.pack(type, verbatim.text(), bytes);
    }
    Descriptor content = reading.attempt(() -> Anys.type(url, schema));
    return content == null ? null : pack(type, Scalars.text(url), content(rest, content));
  }

  /** Inside an Any, a type's own form goes under "value". Some printers put Empty there too. */
  private @Nullable DynamicMessage content(Node.Mapping rest, Descriptor type) {
    Form form = WellKnownTypes.formOf(type);
    Node value = rest.entries().size() == 1 ? rest.get("value") : null;
    if (value != null
        && (form != Form.FIELDS || type.getFullName().equals("google.protobuf.Empty"))) {
      return reading.message(value, type, null);
    }
    if (isOwnFormAMapping(form)) {
      reading.report(rest, "inside an Any, put the " + type.getName() + " under the key \"value\"");
      return null;
    }
    return reading.fields(rest, type);
  }

  private static @Nullable DynamicMessage pack(
      Descriptor any, String url, @Nullable DynamicMessage content) {
    return content == null ? null : Anys.pack(any, Anys.url(url), content.toByteString());
  }

  private static @Nullable DynamicMessage holding(FieldDescriptor field, @Nullable Object value) {
    return value == null
        ? null
        : DynamicMessage.newBuilder(field.getContainingType())
            .setField(field, value)
            .buildPartial();
  }
}

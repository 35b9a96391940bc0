package dev.understudy.fakes.internal.convention;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import java.util.List;
import java.util.stream.Stream;

/** A field of a message, or of a message inside it. With no fields, the message itself. */
public record NestedField(List<FieldDescriptor> fields) {
  public static NestedField of(FieldDescriptor... fields) {
    return new NestedField(List.of(fields));
  }

  public NestedField then(FieldDescriptor field) {
    return new NestedField(Stream.concat(fields.stream(), Stream.of(field)).toList());
  }

  public FieldDescriptor last() {
    return fields.get(fields.size() - 1);
  }

  /** The value, or its default if anything on the way is unset. */
  public Object get(Message message) {
    Object value = message;
    for (FieldDescriptor field : fields) {
      value = ((Message) value).getField(field);
    }
    return value;
  }

  public void set(Message.Builder message, Object value) {
    FieldDescriptor first = fields.get(0);
    if (fields.size() == 1) {
      message.setField(first, value);
      return;
    }
    Message.Builder inner = ((Message) message.getField(first)).toBuilder();
    new NestedField(fields.subList(1, fields.size())).set(inner, value);
    message.setField(first, inner.buildPartial());
  }

  @Override
  public String toString() {
    return String.join(".", fields.stream().map(FieldDescriptor::getName).toList());
  }
}

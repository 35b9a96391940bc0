package dev.understudy.client;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Payload;
import dev.understudy.message.Messages;
import dev.understudy.schema.Schema;

/** A schema, and the means to turn Java values into its messages and back. */
record SchemaMessages(Schema schema, Messages messages) {
  SchemaMessages(Schema schema) {
    this(schema, new Messages(schema));
  }

  Payload request(Object value, MethodDescriptor method) {
    Descriptor type = method.getInputType();
    return Payload.of(
        value instanceof DynamicMessage message && message.getDescriptorForType().equals(type)
            ? message
            : messages.from(value, type));
  }
}

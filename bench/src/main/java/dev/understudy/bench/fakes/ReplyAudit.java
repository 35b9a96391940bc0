package dev.understudy.bench.fakes;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.TypeRegistry;
import com.google.protobuf.util.JsonFormat;
import dev.understudy.message.GoodNews;
import dev.understudy.schema.Schema;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Judges a reply with protobuf's own library, and nothing of the code that made it. */
final class ReplyAudit {
  private static final int MAX_BYTES = 64 << 10;

  private final TypeRegistry types;

  ReplyAudit(Schema schema) {
    TypeRegistry.Builder registry = TypeRegistry.newBuilder();
    schema.files().forEach(file -> registry.add(file.getMessageTypes()));
    Stream.of("google.protobuf.StringValue", "google.protobuf.Empty")
        .forEach(name -> registry.add(requireNonNull(schema.findMessage(name))));
    types = registry.build();
  }

  /** What is wrong with a reply; nothing if it is valid. */
  List<String> faults(Descriptor type, ByteString bytes) {
    List<String> faults = new ArrayList<>();
    try {
      DynamicMessage reply = DynamicMessage.parseFrom(type, bytes);
      // Printing checks the ranges of times, and that each Any holds a known type.
      JsonFormat.printer().usingTypeRegistry(types).print(reply);
      inspect(reply, faults);
    } catch (InvalidProtocolBufferException | IllegalArgumentException e) {
      faults.add(e.toString());
    }
    if (bytes.size() > MAX_BYTES) {
      faults.add("it has " + bytes.size() + " bytes");
    }
    return faults;
  }

  private void inspect(Message message, List<String> faults) throws InvalidProtocolBufferException {
    Descriptor type = message.getDescriptorForType();
    if (type.getFullName().equals("google.protobuf.Any")) {
      String url = (String) message.getField(type.findFieldByNumber(1));
      ByteString value = (ByteString) message.getField(type.findFieldByNumber(2));
      inspect(DynamicMessage.parseFrom(types.getDescriptorForTypeUrl(url), value), faults);
    }
    if (!message.getUnknownFields().asMap().isEmpty()) {
      faults.add(type.getFullName() + " has unknown fields");
    }
    type.getRealOneofs().stream()
        .filter(oneof -> !message.hasOneof(oneof))
        .forEach(oneof -> faults.add(oneof.getFullName() + " has no member set"));
    for (FieldDescriptor field : type.getFields()) {
      if (field.isRepeated() || !field.hasPresence() || message.hasField(field)) {
        Object value = message.getField(field);
        for (Object item : value instanceof List<?> list ? list : List.of(value)) {
          if (item instanceof Message inner) {
            inspect(inner, faults);
          } else if (item instanceof EnumValueDescriptor constant
              && isAvoidable(constant)
              && !GoodNews.tellsOfTrouble(field)) {
            faults.add(field.getFullName() + " is " + constant.getName());
          }
        }
      }
    }
  }

  private static boolean isAvoidable(EnumValueDescriptor constant) {
    return constant.getName().endsWith("UNSPECIFIED")
        && constant.getType().getValues().stream()
            .anyMatch(other -> !other.getName().endsWith("UNSPECIFIED"));
  }
}

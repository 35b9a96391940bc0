package dev.understudy.fakes.internal.rules;

import com.google.common.collect.ImmutableSet;
import com.google.protobuf.ByteString;
import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldOptions;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.MessageOptions;
import com.google.protobuf.DescriptorProtos.OneofOptions;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.DescriptorValidationException;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.WrappersProto;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Copies of types with their rules restated, as protovalidate reads rules only from a message's own
 * descriptor. {@link OlderRules} are restated in every copy. Safe from any thread.
 */
final class RestatedTypes {
  private static final Set<String> LIBRARIES =
      Set.of("google.protobuf", "buf.validate", "validate");

  private final boolean widens;
  private final Map<FileDescriptor, FileDescriptor> files = new HashMap<>();
  private final Map<Descriptor, Descriptor> types = new ConcurrentHashMap<>();

  /** {@code widens} says whether they also undergo {@link Widening}. */
  RestatedTypes(boolean widens) {
    this.widens = widens;
  }

  /** The same message, of a type that has all its rules. */
  Message of(Message message) {
    return copy(message, types.computeIfAbsent(message.getDescriptorForType(), this::type));
  }

  private static Message copy(Message message, Descriptor type) {
    if (type.equals(message.getDescriptorForType())) {
      return message;
    }
    DynamicMessage.Builder copy = DynamicMessage.newBuilder(type);
    message
        .getAllFields()
        .forEach(
            (field, value) -> {
              // Widening makes two fields of a list: one has its number, and one its name.
              for (FieldDescriptor twin :
                  field.isExtension()
                      ? List.<FieldDescriptor>of()
                      : ImmutableSet.of(
                          type.findFieldByNumber(field.getNumber()),
                          type.findFieldByName(field.getName()))) {
                copy.setField(
                    twin,
                    field.isRepeated()
                        ? ((List<?>) value).stream().map(item -> copy(item, twin)).toList()
                        : copy(value, twin));
              }
            });
    return copy.buildPartial();
  }

  private static Object copy(Object value, FieldDescriptor twin) {
    return switch (twin.getJavaType()) {
      case ENUM ->
          twin.getEnumType()
              .findValueByNumberCreatingIfUnknown(((EnumValueDescriptor) value).getNumber());
      case LONG ->
          value instanceof Integer narrow ? (Object) Integer.toUnsignedLong(narrow) : value;
      case MESSAGE -> {
        if (value instanceof Message message) {
          yield copy(message, twin.getMessageType());
        }
        FieldDescriptor wrapped = twin.getMessageType().findFieldByNumber(1);
        yield DynamicMessage.newBuilder(twin.getMessageType())
            .setField(wrapped, copy(value, wrapped))
            .build();
      }
      default -> value;
    };
  }

  private Descriptor type(Descriptor type) {
    Descriptor outer = type.getContainingType();
    return (outer == null ? file(type.getFile()).getMessageTypes() : type(outer).getNestedTypes())
        .get(type.getIndex());
  }

  private synchronized FileDescriptor file(FileDescriptor file) {
    FileDescriptor known = files.get(file);
    if (known == null) {
      List<FileDescriptor> imports = file.getDependencies().stream().map(this::file).toList();
      boolean affected =
          !widens
              ? !imports.equals(file.getDependencies())
                  || imports.stream().anyMatch(imported -> imported.getPackage().equals("validate"))
              : !LIBRARIES.contains(file.getPackage());
      known = affected ? restate(file, new ArrayList<>(imports)) : file;
      files.put(file, known);
    }
    return known;
  }

  private FileDescriptor restate(FileDescriptor file, List<FileDescriptor> imports) {
    FileDescriptorProto.Builder proto = file.toProto().toBuilder();
    FileDescriptor wrappers = WrappersProto.getDescriptor();
    if (widens && !proto.getDependencyList().contains(wrappers.getName())) {
      proto.addDependency(wrappers.getName());
      imports.add(wrappers);
    }
    try {
      for (Descriptor type : file.getMessageTypes()) {
        restate(type, proto.getMessageTypeBuilder(type.getIndex()));
      }
      return FileDescriptor.buildFrom(proto.build(), imports.toArray(FileDescriptor[]::new));
    } catch (InvalidProtocolBufferException | DescriptorValidationException e) {
      throw new IllegalStateException("options cannot make " + file.getName() + " invalid", e);
    }
  }

  private void restate(Descriptor type, DescriptorProto.Builder proto)
      throws InvalidProtocolBufferException {
    proto.setOptions(MessageOptions.parseFrom(with(OlderRules.of(type), type.getOptions())));
    for (FieldDescriptor field : type.getFields()) {
      FieldDescriptorProto.Builder copy = proto.getFieldBuilder(field.getIndex());
      copy.setOptions(FieldOptions.parseFrom(with(OlderRules.of(field), field.getOptions())));
      if (widens && Widening.changes(field)) {
        Widening.widen(field, proto);
      }
    }
    for (OneofDescriptor oneof : type.getOneofs()) {
      proto
          .getOneofDeclBuilder(oneof.getIndex())
          .setOptions(OneofOptions.parseFrom(with(OlderRules.of(oneof), oneof.getOptions())));
    }
    for (Descriptor nested : type.getNestedTypes()) {
      restate(nested, proto.getNestedTypeBuilder(nested.getIndex()));
    }
  }

  /** The older rules come first, so that where both kinds set one, the newer counts. */
  private static ByteString with(ByteString older, Message options) {
    return (older.isEmpty() ? older : OlderRules.delimited(Rules.OPTION, older))
        .concat(options.toByteString());
  }
}

package dev.understudy.fakes.internal.rules;

import com.google.protobuf.ByteString;
import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldOptions;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.MessageOptions;
import com.google.protobuf.DescriptorProtos.OneofOptions;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.DescriptorValidationException;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Copies of types with their {@link OlderRules} restated, as protovalidate reads rules only from a
 * message's own descriptor. Safe from any thread.
 */
final class RestatedTypes {
  private final Map<FileDescriptor, FileDescriptor> files = new HashMap<>();
  private final Map<Descriptor, Descriptor> types = new ConcurrentHashMap<>();

  /** The same message, of a type that has all its rules. */
  Message of(Message message) {
    Descriptor type = types.computeIfAbsent(message.getDescriptorForType(), this::type);
    try {
      return type.equals(message.getDescriptorForType())
          ? message
          : DynamicMessage.newBuilder(type).mergeFrom(message.toByteString()).buildPartial();
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException("protobuf cannot read what it wrote", e);
    }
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
          !imports.equals(file.getDependencies())
              || imports.stream().anyMatch(imported -> imported.getPackage().equals("validate"));
      known = affected ? restate(file, imports) : file;
      files.put(file, known);
    }
    return known;
  }

  private static FileDescriptor restate(FileDescriptor file, List<FileDescriptor> imports) {
    FileDescriptorProto.Builder proto = file.toProto().toBuilder();
    try {
      for (Descriptor type : file.getMessageTypes()) {
        restate(type, proto.getMessageTypeBuilder(type.getIndex()));
      }
      return FileDescriptor.buildFrom(proto.build(), imports.toArray(FileDescriptor[]::new));
    } catch (InvalidProtocolBufferException | DescriptorValidationException e) {
      throw new IllegalStateException("options cannot make " + file.getName() + " invalid", e);
    }
  }

  private static void restate(Descriptor type, DescriptorProto.Builder proto)
      throws InvalidProtocolBufferException {
    proto.setOptions(MessageOptions.parseFrom(with(OlderRules.of(type), type.getOptions())));
    for (FieldDescriptor field : type.getFields()) {
      proto
          .getFieldBuilder(field.getIndex())
          .setOptions(FieldOptions.parseFrom(with(OlderRules.of(field), field.getOptions())));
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

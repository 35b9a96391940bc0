package dev.understudy.schema.internal.descriptor;

import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumValueDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.MethodDescriptorProto;
import com.google.protobuf.DescriptorProtos.OneofDescriptorProto;
import com.google.protobuf.DescriptorProtos.ServiceDescriptorProto;
import dev.understudy.schema.internal.tree.EnumDecl;
import dev.understudy.schema.internal.tree.EnumValueDecl;
import dev.understudy.schema.internal.tree.ExtensionRangeDecl;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.MessageDecl;
import dev.understudy.schema.internal.tree.MethodDecl;
import dev.understudy.schema.internal.tree.OneofDecl;
import dev.understudy.schema.internal.tree.Range;
import dev.understudy.schema.internal.tree.ServiceDecl;
import dev.understudy.schema.internal.tree.Syntax;
import dev.understudy.schema.internal.tree.Token;
import dev.understudy.schema.internal.tree.TypeDecl;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Writes a linked file's declarations as the descriptor that protoc would. */
final class Emitter {

  private Emitter() {}

  /** Everything but the file's name and imports. */
  static FileDescriptorProto.Builder emit(FileDecl file) {

    FileDescriptorProto.Builder proto = FileDescriptorProto.newBuilder();
    if (!file.fullName().isEmpty()) {
      proto.setPackage(file.fullName());
    }
    if (file.syntax.isEdition()) {
      EditionProtos.setEdition(proto, file.syntax);
    } else if (file.syntax == Syntax.PROTO3) {
      proto.setSyntax("proto3");
    }
    if (file.options != null) {
      proto.setOptions(file.options());
    }
    proto.addAllMessageType(map(file.messages, Emitter::message));
    proto.addAllEnumType(map(file.enums, Emitter::enumeration));
    proto.addAllService(map(file.services, Emitter::service));
    proto.addAllExtension(map(file.extensions, Emitter::field));
    return file.sourceInfo == null ? proto : proto.setSourceCodeInfo(file.sourceInfo);
  }

  private static DescriptorProto message(MessageDecl message) {
    DescriptorProto.Builder proto = DescriptorProto.newBuilder().setName(message.name());
    if (message.options != null) {
      proto.setOptions(message.options());
    }
    if (!message.visibility.isEmpty()) {
      EditionProtos.setVisibility(proto, message.visibility);
    }
    proto.addAllField(map(message.fields, Emitter::field));
    proto.addAllOneofDecl(map(message.oneofs, Emitter::oneof));
    proto.addAllNestedType(map(message.messages, Emitter::message));
    proto.addAllEnumType(map(message.enums, Emitter::enumeration));
    proto.addAllExtension(map(message.extensions, Emitter::field));
    for (ExtensionRangeDecl decl : message.extensionRanges) {
      DescriptorProto.ExtensionRange.Builder range =
          DescriptorProto.ExtensionRange.newBuilder()
              .setStart(decl.range().first())
              .setEnd(decl.range().last() + 1);
      proto.addExtensionRange(decl.options == null ? range : range.setOptions(decl.options()));
    }
    for (Range range : message.reservedRanges) {
      proto.addReservedRange(
          DescriptorProto.ReservedRange.newBuilder()
              .setStart(range.first())
              .setEnd(message.closed(range).last() + 1));
    }
    for (Token name : message.reservedNames) {
      proto.addReservedName(name.text());
    }
    return proto.build();
  }

  private static FieldDescriptorProto field(FieldDecl field) {
    FieldDescriptorProto.Builder proto =
        FieldDescriptorProto.newBuilder()
            .setName(field.name())
            .setNumber(field.number)
            .setLabel(field.label)
            .setType(requireNonNullElse(field.type, FieldDescriptorProto.Type.TYPE_MESSAGE))
            .setJsonName(field.jsonName());
    if (field.typeDecl != null) {
      proto.setTypeName(field.typeDecl.absoluteName());
    } else if (field.type == null) {
      proto.setTypeName(nameOf(null, field.typeName));
    }
    if (field.extendeeName != null) {
      proto.setExtendee(nameOf(field.extendee, field.extendeeName));
    }
    if (field.defaultValue != null) {
      proto.setDefaultValueBytes(field.defaultValue);
    }
    if (field.oneof != null) {
      proto.setOneofIndex(field.oneof.index);
    }
    if (field.proto3Optional) {
      proto.setProto3Optional(true);
    }
    return (field.options == null ? proto : proto.setOptions(field.options())).build();
  }

  private static OneofDescriptorProto oneof(OneofDecl oneof) {
    OneofDescriptorProto.Builder proto = OneofDescriptorProto.newBuilder().setName(oneof.name());
    return (oneof.options == null ? proto : proto.setOptions(oneof.options())).build();
  }

  private static EnumDescriptorProto enumeration(EnumDecl type) {
    EnumDescriptorProto.Builder proto = EnumDescriptorProto.newBuilder().setName(type.name());
    if (!type.visibility.isEmpty()) {
      EditionProtos.setVisibility(proto, type.visibility);
    }
    proto.addAllValue(map(type.values, Emitter::value));
    for (Range range : type.reservedRanges) {
      proto.addReservedRange(
          EnumDescriptorProto.EnumReservedRange.newBuilder()
              .setStart(range.first())
              .setEnd(range.last()));
    }
    for (Token name : type.reservedNames) {
      proto.addReservedName(name.text());
    }
    return (type.options == null ? proto : proto.setOptions(type.options())).build();
  }

  private static EnumValueDescriptorProto value(EnumValueDecl value) {
    EnumValueDescriptorProto.Builder proto =
        EnumValueDescriptorProto.newBuilder().setName(value.name()).setNumber(value.number);
    return (value.options == null ? proto : proto.setOptions(value.options())).build();
  }

  private static ServiceDescriptorProto service(ServiceDecl service) {
    ServiceDescriptorProto.Builder proto =
        ServiceDescriptorProto.newBuilder().setName(service.name());
    proto.addAllMethod(map(service.methods, Emitter::method));
    return (service.options == null ? proto : proto.setOptions(service.options())).build();
  }

  private static MethodDescriptorProto method(MethodDecl method) {
    MethodDescriptorProto.Builder proto =
        MethodDescriptorProto.newBuilder()
            .setName(method.name())
            .setInputType(nameOf(method.input, method.inputName))
            .setOutputType(nameOf(method.output, method.outputName));
    if (method.clientStreaming) {
      proto.setClientStreaming(true);
    }
    if (method.serverStreaming) {
      proto.setServerStreaming(true);
    }
    return (method.options == null ? proto : proto.setOptions(method.options())).build();
  }

  private static String nameOf(@Nullable TypeDecl type, Token written) {
    return type == null ? Pruner.UNLINKED + written.text() : type.absoluteName();
  }

  private static <D, P> List<P> map(List<D> decls, Function<D, P> convert) {
    if (decls.isEmpty()) {
      return List.of();
    }
    List<P> protos = new ArrayList<>(decls.size());
    for (D decl : decls) {
      protos.add(convert.apply(decl));
    }
    return protos;
  }
}

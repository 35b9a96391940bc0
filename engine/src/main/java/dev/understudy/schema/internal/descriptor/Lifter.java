package dev.understudy.schema.internal.descriptor;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumValueDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.OneofDescriptorProto;
import com.google.protobuf.DescriptorProtos.ServiceDescriptorProto;
import com.google.protobuf.Descriptors.FileDescriptor;
import dev.understudy.input.SourceText;
import dev.understudy.schema.internal.tree.ContainerDecl;
import dev.understudy.schema.internal.tree.EnumDecl;
import dev.understudy.schema.internal.tree.EnumValueDecl;
import dev.understudy.schema.internal.tree.ExtensionRangeDecl;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.Import;
import dev.understudy.schema.internal.tree.MessageDecl;
import dev.understudy.schema.internal.tree.OneofDecl;
import dev.understudy.schema.internal.tree.Range;
import dev.understudy.schema.internal.tree.ServiceDecl;
import dev.understudy.schema.internal.tree.Syntax;
import dev.understudy.schema.internal.tree.Token;
import java.util.List;

/** Makes declarations from a ready-made descriptor, so that source files can link against it. */
public final class Lifter {
  private final FileDecl file;

  private Lifter(FileDecl file) {
    this.file = file;
  }

  /** The declarations of a descriptor, which problems will call {@code label}. */
  public static FileDecl lift(String label, FileDescriptorProto proto) {
    FileDecl file = new FileDecl(new SourceText(label, ""));
    file.proto = proto;
    file.importName = proto.getName();
    file.packageName = token(proto.getPackage());
    file.options = proto.getOptions();
    file.syntax =
        switch (proto.getSyntax()) {
          case "proto3" -> Syntax.PROTO3;
          case "editions" -> Syntax.HAS_EDITIONS ? EditionProtos.syntaxOf(proto) : Syntax.PROTO2;
          default -> Syntax.PROTO2;
        };
    for (int i = 0; i < proto.getDependencyCount(); i++) {
      Import.Kind kind =
          proto.getPublicDependencyList().contains(i)
              ? Import.Kind.PUBLIC
              : proto.getWeakDependencyList().contains(i) ? Import.Kind.WEAK : Import.Kind.PLAIN;
      file.imports.add(new Import(proto.getDependency(i), kind, Token.NOWHERE));
    }
    if (proto.getSyntax().equals("editions") && !Syntax.HAS_EDITIONS) {
      file.error("editions need protobuf-java 4.31 or newer; put that on the class path");
    }
    Lifter lifter = new Lifter(file);
    lifter.members(
        file, proto.getMessageTypeList(), proto.getEnumTypeList(), proto.getExtensionList());
    for (ServiceDescriptorProto service : proto.getServiceList()) {
      file.services.add(file.declare(new ServiceDecl(file, token(service.getName()))));
    }
    return file;
  }

  /** The declarations of a descriptor that is used as it is, unless its imports change. */
  public static FileDecl lift(String label, FileDescriptor descriptor) {
    FileDecl file = lift(label, descriptor.toProto());
    file.descriptor = descriptor;
    return file;
  }

  private void members(
      ContainerDecl scope,
      List<DescriptorProto> messages,
      List<EnumDescriptorProto> enums,
      List<FieldDescriptorProto> extensions) {
    for (DescriptorProto message : messages) {
      scope.messages.add(message(scope, message));
    }
    for (EnumDescriptorProto type : enums) {
      scope.enums.add(enumeration(scope, type));
    }
    for (FieldDescriptorProto extension : extensions) {
      scope.extensions.add(field(scope, extension));
    }
  }

  private MessageDecl message(ContainerDecl scope, DescriptorProto proto) {
    MessageDecl message = file.declare(new MessageDecl(scope, token(proto.getName())));
    message.options = proto.getOptions();
    message.visibility = file.syntax.isEdition() ? EditionProtos.visibilityOf(proto) : "";
    for (OneofDescriptorProto oneof : proto.getOneofDeclList()) {
      message.oneofs.add(new OneofDecl(message, token(oneof.getName())));
    }
    for (FieldDescriptorProto fieldProto : proto.getFieldList()) {
      FieldDecl field = field(message, fieldProto);
      int oneof = fieldProto.hasOneofIndex() ? fieldProto.getOneofIndex() : -1;
      field.oneof = oneof >= 0 && oneof < message.oneofs.size() ? message.oneofs.get(oneof) : null;
      message.fields.add(field);
    }
    for (DescriptorProto.ExtensionRange range : proto.getExtensionRangeList()) {
      ExtensionRangeDecl decl =
          new ExtensionRangeDecl(
              message, new Range(range.getStart(), range.getEnd() - 1, Token.NOWHERE));
      decl.options = range.getOptions();
      message.extensionRanges.add(decl);
    }
    for (String name : proto.getReservedNameList()) {
      message.reservedNames.add(token(name));
    }
    members(message, proto.getNestedTypeList(), proto.getEnumTypeList(), proto.getExtensionList());
    return message;
  }

  private EnumDecl enumeration(ContainerDecl scope, EnumDescriptorProto proto) {
    EnumDecl type = file.declare(new EnumDecl(scope, token(proto.getName())));
    type.options = proto.getOptions();
    type.visibility = file.syntax.isEdition() ? EditionProtos.visibilityOf(proto) : "";
    for (EnumValueDescriptorProto valueProto : proto.getValueList()) {
      EnumValueDecl value =
          new EnumValueDecl(
              type, token(valueProto.getName()), valueProto.getNumber(), Token.NOWHERE);
      value.options = valueProto.getOptions();
      type.values.add(file.declare(value));
    }
    return type;
  }

  private FieldDecl field(ContainerDecl scope, FieldDescriptorProto proto) {
    FieldDecl field = new FieldDecl(scope, token(proto.getName()));
    field.number = proto.getNumber();
    field.label = proto.getLabel();
    field.type = proto.hasType() ? proto.getType() : null;
    field.typeName = token(proto.getTypeName());
    field.extendeeName = proto.hasExtendee() ? token(proto.getExtendee()) : null;
    field.options = proto.getOptions();
    return file.declare(field);
  }

  private static Token token(String text) {
    return Token.NOWHERE.with(Token.Kind.NAME, text);
  }
}

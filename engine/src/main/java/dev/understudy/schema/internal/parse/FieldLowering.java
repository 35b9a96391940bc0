package dev.understudy.schema.internal.parse;

import static com.google.protobuf.DescriptorProtos.FieldDescriptorProto.Type.TYPE_ENUM;
import static com.google.protobuf.DescriptorProtos.FieldDescriptorProto.Type.TYPE_MESSAGE;

import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto.Label;
import com.google.protobuf.DescriptorProtos.MessageOptions;
import com.squareup.wire.schema.internal.parser.FieldElement;
import dev.understudy.schema.internal.tree.ContainerDecl;
import dev.understudy.schema.internal.tree.Cursor;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.MessageDecl;
import dev.understudy.schema.internal.tree.Mistake;
import dev.understudy.schema.internal.tree.OneofDecl;
import dev.understudy.schema.internal.tree.Option;
import dev.understudy.schema.internal.tree.Syntax;
import dev.understudy.schema.internal.tree.Token;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Declares fields, and the messages and oneofs that groups, maps and optional fields imply. */
final class FieldLowering {
  private static final Map<String, FieldDescriptorProto.Type> SCALARS = new HashMap<>();

  static {
    for (FieldDescriptorProto.Type type : FieldDescriptorProto.Type.values()) {
      if (type != TYPE_MESSAGE && type != TYPE_ENUM) {
        SCALARS.put(type.name().substring("TYPE_".length()).toLowerCase(Locale.ROOT), type);
      }
    }
  }

  private final FileDecl file;
  private final Lowering lowering;

  FieldLowering(FileDecl file, Lowering lowering) {
    this.file = file;
    this.lowering = lowering;
  }

  static FieldDescriptorProto.@Nullable Type scalar(String name) {
    return SCALARS.get(name);
  }

  static Token type(Statement statement, int index) {
    Token word = statement.word(index);
    int dot = word.text().indexOf('.');
    boolean valid =
        word.kind() == Token.Kind.NAME
            || (word.kind() == Token.Kind.DOTTED_NAME
                && scalar(word.text().substring(0, dot)) == null);
    if (!valid) {
      throw Expectations.expected("a type", word, statement);
    }
    return word;
  }

  void lower(
      Statement statement,
      FieldElement element,
      ContainerDecl scope,
      @Nullable OneofDecl oneof,
      @Nullable Token extendee) {
    int typeIndex = statement.typeIndex();
    Token typeName = type(statement, typeIndex);
    Token name = Lowering.name(statement, typeIndex + (statement.isMap() ? 6 : 1));
    if (typeName.text().startsWith("map.")) {
      throw new Mistake(typeName, "a field's type cannot start with \"map.\"; put a dot before it");
    }
    boolean isGroup = statement.isGroup();
    if (isGroup) {
      checkGroup(typeName, name);
    }
    FieldDecl field =
        new FieldDecl(
            scope,
            isGroup ? name.with(Token.Kind.NAME, name.text().toLowerCase(Locale.ROOT)) : name);
    field.number = element.getTag();
    field.numberAt = Lowering.number(statement);
    field.typeName = isGroup ? name : typeName;
    field.type = scalar(typeName.text());
    field.oneof = oneof;
    field.extendeeName = extendee;
    field.docs = isGroup ? null : statement.docs;
    setOptions(field, statement.options);
    if (statement.isMap()) {
      declareMapEntry(statement, field);
    } else {
      setLabel(field, statement.word(0));
    }
    file.declare(field);
    (extendee == null ? ((MessageDecl) scope).fields : scope.extensions).add(field);
    if (isGroup) {
      field.typeDecl = lowering.message(statement, name, scope);
    }
  }

  private void setLabel(FieldDecl field, Token first) {
    if (first.is("repeated")) {
      field.label = Label.LABEL_REPEATED;
    } else if (!Statement.isLabel(first)) {
      if (file.syntax == Syntax.PROTO2 && field.oneof == null) {
        file.error(
            first,
            "a proto2 field needs a label; write optional, repeated or required before it,"
                + " or start the file with syntax = \"proto3\";");
      }
    } else if (file.syntax.isEdition()) {
      file.error(
          first,
          first.is("optional")
              ? "editions have no \"optional\"; remove it, as fields have presence by default"
              : "editions have no \"required\"; use [features.field_presence = LEGACY_REQUIRED]");
    } else if (first.is("optional")) {
      field.proto3Optional = file.syntax == Syntax.PROTO3;
    } else if (file.syntax == Syntax.PROTO3) {
      file.error(first, "proto3 has no required fields; remove \"required\"");
    } else {
      field.label = Label.LABEL_REQUIRED;
    }
  }

  /** {@code default} and {@code json_name} look like options, but are parts of the field. */
  private void setOptions(FieldDecl field, List<Option> options) {
    if (options.isEmpty()) {
      return;
    }
    List<Option> others = new ArrayList<>(options.size());
    for (Option option : options) {
      boolean isDefault = option.sets("default");
      if (option.name().size() > 1 || (!isDefault && !option.sets("json_name"))) {
        others.add(option);
      } else if (isDefault ? field.writtenDefault != null : field.customJsonName != null) {
        file.error(option.at(), "option " + option.nameText() + " is already set; keep one");
      } else if (isDefault) {
        field.writtenDefault = option;
      } else {
        field.customJsonName = new Cursor(option.value()).string("a quoted name").toStringUtf8();
      }
    }
    field.written = List.copyOf(others);
  }

  private void checkGroup(Token keyword, Token name) {
    if (file.syntax != Syntax.PROTO2) {
      file.error(keyword, "only proto2 has groups; declare a message and a field of that type");
    } else if (!Character.isUpperCase(name.text().charAt(0))) {
      throw new Mistake(name, "a group's name must start with a capital letter; rename it");
    }
  }

  private void declareMapEntry(Statement statement, FieldDecl field) {
    if (field.oneof != null || field.isExtension()) {
      throw new Mistake(
          statement.word(0),
          "a map cannot be %s; wrap it in a message"
              .formatted(field.isExtension() ? "an extension" : "in a oneof"));
    }
    List<Token> types = List.of(type(statement, 2), type(statement, 4));
    String name = FieldDecl.camelCase(field.name(), true) + "Entry";
    MessageDecl entry = new MessageDecl(field.scope(), field.at.with(Token.Kind.NAME, name));
    entry.options = MessageOptions.newBuilder().setMapEntry(true).build();
    field.scope().messages.add(file.declare(entry));
    field.label = Label.LABEL_REPEATED;
    field.type = TYPE_MESSAGE;
    field.typeDecl = entry;
    for (Token type : types) {
      String part = entry.fields.isEmpty() ? "key" : "value";
      FieldDecl member = new FieldDecl(entry, type.with(Token.Kind.NAME, part));
      member.number = entry.fields.size() + 1;
      member.typeName = type;
      member.type = type.is("group") ? null : scalar(type.text());
      if (!field.written.isEmpty()) {
        member.written = field.written.stream().filter(o -> o.sets("features")).toList();
      }
      entry.fields.add(file.declare(member));
    }
  }

  /** Descriptors mark a proto3 optional field's presence with a oneof of its own. */
  void addOneofsOfOptionalFields(MessageDecl message) {
    for (FieldDecl field : message.fields) {
      if (field.proto3Optional) {
        String name = field.name().startsWith("_") ? field.name() : "_" + field.name();
        while (message.members.get(name) instanceof OneofDecl
            || (message.members.get(name) instanceof FieldDecl other && !other.isExtension())) {
          name = "X" + name;
        }
        OneofDecl oneof = new OneofDecl(message, field.at.with(Token.Kind.NAME, name));
        field.oneof = oneof;
        message.oneofs.add(file.declare(oneof));
      }
    }
  }
}

package dev.understudy.schema.internal.tree;

import static com.google.protobuf.DescriptorProtos.FieldDescriptorProto.Type.TYPE_BYTES;
import static com.google.protobuf.DescriptorProtos.FieldDescriptorProto.Type.TYPE_GROUP;
import static com.google.protobuf.DescriptorProtos.FieldDescriptorProto.Type.TYPE_MESSAGE;
import static com.google.protobuf.DescriptorProtos.FieldDescriptorProto.Type.TYPE_STRING;

import com.google.protobuf.ByteString;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto.Label;
import com.google.protobuf.DescriptorProtos.FieldOptions;
import org.jspecify.annotations.Nullable;

/** A field or an extension. */
public final class FieldDecl extends Decl {
  public int number;
  public Token numberAt = Token.NOWHERE;
  public Label label = Label.LABEL_OPTIONAL;
  public boolean proto3Optional;
  public @Nullable OneofDecl oneof;

  /** The type as written. */
  public Token typeName = Token.NOWHERE;

  /** Null for a named type until it is linked, and if that fails. */
  public FieldDescriptorProto.@Nullable Type type;

  /** The message or enum that {@link #typeName} means. */
  public @Nullable TypeDecl typeDecl;

  /** The name after {@code extend}; null unless this is an extension. */
  public @Nullable Token extendeeName;

  public @Nullable MessageDecl extendee;
  public @Nullable String customJsonName;

  /** The {@code default} option as written, and as a descriptor spells it. */
  public @Nullable Option writtenDefault;

  public @Nullable ByteString defaultValue;

  private final String defaultJsonName;

  public FieldDecl(ContainerDecl parent, Token at) {
    super(parent, at);
    defaultJsonName = camelCase(at.text(), false);
  }

  public boolean isExtension() {
    return extendeeName != null;
  }

  public boolean isRepeated() {
    return label == Label.LABEL_REPEATED;
  }

  public boolean isMessage() {
    return type == TYPE_MESSAGE || type == TYPE_GROUP;
  }

  public boolean isMap() {
    return typeDecl instanceof MessageDecl message && message.isMapEntry();
  }

  /** Whether this is the key or value that a map field implies. */
  public boolean isInMapEntry() {
    return parent() instanceof MessageDecl message && message.isMapEntry();
  }

  public boolean isPackable() {
    return isRepeated() && !isMessage() && type != TYPE_STRING && type != TYPE_BYTES;
  }

  public String jsonName() {
    return customJsonName != null ? customJsonName : defaultJsonName();
  }

  public String defaultJsonName() {
    return defaultJsonName;
  }

  /** Drops each underscore and raises the letter after it. */
  public static String camelCase(String name, boolean raiseFirst) {
    if (!raiseFirst && name.indexOf('_') < 0) {
      return name;
    }
    StringBuilder result = new StringBuilder(name.length());
    boolean raise = raiseFirst;
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      if (c != '_') {
        result.append(raise ? Character.toUpperCase(c) : c);
      }
      raise = c == '_';
    }
    return result.toString();
  }

  @Override
  public String kind() {
    return isExtension() ? "extension" : "field";
  }

  @Override
  public FieldOptions options() {
    return options instanceof FieldOptions set ? set : FieldOptions.getDefaultInstance();
  }
}

package dev.understudy.schema.internal.tree;

import static com.google.protobuf.DescriptorProtos.FieldDescriptorProto.Type.TYPE_GROUP;

import com.google.protobuf.DescriptorProtos.FeatureSet;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto.Label;

/** How a declaration behaves, whether its file says so by syntax or by an edition's features. */
public final class FeatureValues {
  private FeatureValues() {}

  public static boolean isClosed(EnumDecl type) {
    Syntax syntax = type.file().syntax;
    return syntax.isEdition()
        ? EditionFeatures.of(type).getEnumType() == FeatureSet.EnumType.CLOSED
        : syntax == Syntax.PROTO2;
  }

  public static boolean isRequired(FieldDecl field) {
    return field.file().syntax.isEdition()
        ? EditionFeatures.of(field).getFieldPresence() == FeatureSet.FieldPresence.LEGACY_REQUIRED
        : field.label == Label.LABEL_REQUIRED;
  }

  /** Whether a singular field tells its default value from no value. */
  public static boolean hasPresence(FieldDecl field) {
    Syntax syntax = field.file().syntax;
    if (field.isMessage() || field.oneof != null || field.isExtension()) {
      return true;
    }
    return syntax.isEdition()
        ? EditionFeatures.of(field).getFieldPresence() != FeatureSet.FieldPresence.IMPLICIT
        : syntax == Syntax.PROTO2;
  }

  public static boolean isPacked(FieldDecl field) {
    Syntax syntax = field.file().syntax;
    if (!field.isPackable()) {
      return false;
    }
    if (syntax.isEdition()) {
      return EditionFeatures.of(field).getRepeatedFieldEncoding()
          != FeatureSet.RepeatedFieldEncoding.EXPANDED;
    }
    return field.options().hasPacked() ? field.options().getPacked() : syntax == Syntax.PROTO3;
  }

  /** Whether a message field is encoded as a group. */
  public static boolean isDelimited(FieldDecl field) {
    if (!field.file().syntax.isEdition()) {
      return field.type == TYPE_GROUP;
    }
    return field.isMessage()
        && !field.isMap()
        && !field.isInMapEntry()
        && EditionFeatures.of(field).getMessageEncoding() == FeatureSet.MessageEncoding.DELIMITED;
  }

  /** Whether a message's fields must all have different JSON names. */
  public static boolean needsJson(MessageDecl message) {
    Syntax syntax = message.file().syntax;
    return syntax.isEdition()
        ? EditionFeatures.of(message).getJsonFormat() != FeatureSet.JsonFormat.LEGACY_BEST_EFFORT
        : syntax == Syntax.PROTO3;
  }
}

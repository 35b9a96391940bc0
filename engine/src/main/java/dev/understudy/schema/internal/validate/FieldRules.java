package dev.understudy.schema.internal.validate;

import static com.google.protobuf.DescriptorProtos.FieldDescriptorProto.Type.TYPE_BYTES;
import static com.google.protobuf.DescriptorProtos.FieldDescriptorProto.Type.TYPE_DOUBLE;
import static com.google.protobuf.DescriptorProtos.FieldDescriptorProto.Type.TYPE_FLOAT;
import static com.google.protobuf.DescriptorProtos.FieldDescriptorProto.Type.TYPE_MESSAGE;

import com.google.protobuf.DescriptorProtos.FieldOptions;
import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.EnumDecl;
import dev.understudy.schema.internal.tree.FeatureValues;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.Range;
import dev.understudy.schema.internal.tree.Syntax;
import dev.understudy.schema.internal.tree.Token;
import dev.understudy.schema.internal.tree.TypeDecl;

/** The rules about one field or extension. */
final class FieldRules {
  private static final Range PROTOBUFS_OWN = new Range(19_000, 19_999, Token.NOWHERE);

  private FieldRules() {}

  static void check(FieldDecl field) {
    checkNumber(field);
    if (field.customJsonName != null && field.customJsonName.indexOf(0) >= 0) {
      field.error("json_name cannot hold a null character; remove it");
    }
    if (field.type == null) {
      return;
    }
    if (field.options != null) {
      checkOptions(field, field.options());
    }
    if (field.isInMapEntry()) {
      checkMapPart(field);
    }
    if (field.isMap() && field.typeDecl != null && !impliesEntry(field, field.typeDecl)) {
      field.error(
          field.typeName,
          field.typeName.describe() + " is the entry type of a map; declare a message of your own");
    }
    if (field.typeDecl instanceof EnumDecl type && FeatureValues.isClosed(type)) {
      checkClosedEnum(field, type);
    }
  }

  private static boolean impliesEntry(FieldDecl field, TypeDecl entry) {
    return entry.at.line() == field.at.line()
        && entry.at.column() == field.at.column()
        && entry.parent().equals(field.parent());
  }

  private static void checkNumber(FieldDecl field) {
    // An extension's number is bounded by its message's ranges instead.
    if (field.number < 1 || (field.number > Range.MAX_FIELD && !field.isExtension())) {
      field.error(
          field.numberAt, field.number + " is no field number; use 1 to " + Range.MAX_FIELD);
    } else if (PROTOBUFS_OWN.contains(field.number)) {
      field.error(
          field.numberAt,
          "numbers " + PROTOBUFS_OWN + " are kept for protobuf itself; use another");
    }
  }

  private static void checkOptions(FieldDecl field, FieldOptions options) {
    if (options.getPacked() && !field.isPackable()) {
      misplaced(field, "packed", "repeated fields of numbers, booleans or enums");
    }
    boolean isLazyKind = field.type == TYPE_MESSAGE && !FeatureValues.isDelimited(field);
    if (options.getLazy() && !isLazyKind) {
      misplaced(field, "lazy", "message fields");
    }
    if (options.getUnverifiedLazy() && (!isLazyKind || field.isExtension())) {
      misplaced(field, "unverified_lazy", "message fields that are not extensions");
    }
    if (options.getJstype() != FieldOptions.JSType.JS_NORMAL
        && !String.valueOf(field.type).endsWith("64")) {
      misplaced(field, "jstype", "64-bit integer fields");
    }
  }

  static void misplaced(Decl decl, String option, String where) {
    int dot = option.indexOf('.');
    decl.error(
        decl.placeOf(dot < 0 ? option : option.substring(0, dot)),
        option + " is only for " + where + "; remove it");
  }

  private static void checkMapPart(FieldDecl field) {
    boolean validKey =
        field.typeDecl == null
            && field.type != TYPE_FLOAT
            && field.type != TYPE_DOUBLE
            && field.type != TYPE_BYTES;
    if (field.number == 1 && !validKey) {
      field.error(
          field.typeName.describe()
              + " cannot be a map's key; use an integer type, bool or string");
    } else if (field.typeDecl instanceof EnumDecl type
        && !type.values.isEmpty()
        && type.values.get(0).number != 0
        && FeatureValues.isClosed(type)) {
      field.error("an enum in a map must start with 0; add such a value to " + type.fullName());
    }
  }

  private static void checkClosedEnum(FieldDecl field, EnumDecl type) {
    if (field.file().syntax == Syntax.PROTO3) {
      field.error(
          field.typeName,
          "proto3 cannot use the closed (proto2) enum %s; wrap it in a proto2 message"
              .formatted(type.fullName()));
    } else if (!field.isRepeated() && !FeatureValues.hasPresence(field)) {
      field.error(
          field.typeName,
          "a field with implicit presence cannot use the closed enum %s; give it explicit presence"
              .formatted(type.fullName()));
    }
  }
}

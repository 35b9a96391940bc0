package dev.understudy.stubs.internal.match;

import com.google.protobuf.Descriptors.Descriptor;

/** How a message type is written, and so how it is matched. */
enum Form {
  FIELDS,
  ANY,
  WRAPPER,
  TIME,
  FIELD_MASK,
  STRUCT,
  LIST_VALUE,
  VALUE;

  static Form of(Descriptor type) {
    if (!type.getFullName().startsWith("google.protobuf.") || type.getContainingType() != null) {
      return FIELDS;
    }
    return switch (type.getName()) {
      case "Any" -> ANY;
      case "Timestamp", "Duration" -> TIME;
      case "FieldMask" -> FIELD_MASK;
      case "Struct" -> STRUCT;
      case "ListValue" -> LIST_VALUE;
      case "Value" -> VALUE;
      case "DoubleValue",
          "FloatValue",
          "Int64Value",
          "UInt64Value",
          "Int32Value",
          "UInt32Value",
          "BoolValue",
          "StringValue",
          "BytesValue" ->
          WRAPPER;
      default -> FIELDS;
    };
  }
}

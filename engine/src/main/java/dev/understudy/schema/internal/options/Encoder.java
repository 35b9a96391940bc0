package dev.understudy.schema.internal.options;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.WireFormat;
import dev.understudy.schema.internal.tree.EnumValueDecl;
import dev.understudy.schema.internal.tree.FeatureValues;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.MessageDecl;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;

/**
 * Writes option values, as {@link OptionScalars} gives them or as encoded messages, in wire format.
 */
final class Encoder {
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
  private final CodedOutputStream out = CodedOutputStream.newInstance(bytes, 32);

  private Encoder() {}

  /** One field, never packed, which is how protoc stores an option. */
  static ByteString field(FieldDecl field, Object value) {
    try {
      Encoder encoder = new Encoder();
      encoder.write(field, value);
      return encoder.finish();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A whole message, given its fields in the order of their numbers. */
  static ByteString message(MessageDecl type, Map<FieldDecl, List<Object>> fields) {
    try {
      Encoder encoder = new Encoder();
      for (Map.Entry<FieldDecl, List<Object>> field : fields.entrySet()) {
        encoder.writeAll(type, field.getKey(), field.getValue());
      }
      return encoder.finish();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static boolean isZero(Object value) {
    return value instanceof ByteString string
        ? string.isEmpty()
        : value instanceof Double number ? number.equals(0.0) : asLong(value) == 0;
  }

  /** The value that a field has when it is not set. */
  static Object zero(FieldDecl field) {
    return switch (requireNonNull(field.type)) {
      case TYPE_STRING, TYPE_BYTES, TYPE_MESSAGE, TYPE_GROUP -> ByteString.EMPTY;
      case TYPE_FLOAT, TYPE_DOUBLE -> (Object) 0.0;
      default -> (Object) 0L;
    };
  }

  private void writeAll(MessageDecl type, FieldDecl field, List<Object> values) throws IOException {
    if (FeatureValues.isPacked(field)) {
      Encoder packed = new Encoder();
      for (Object value : values) {
        packed.writeNumber(field, value);
      }
      out.writeBytes(field.number, packed.finish());
      return;
    }
    for (Object value : values) {
      if (type.options().getMessageSetWireFormat() && value instanceof ByteString item) {
        out.writeRawMessageSetExtension(field.number, item);
      } else {
        write(field, value);
      }
    }
  }

  private void write(FieldDecl field, Object value) throws IOException {
    if (!(value instanceof ByteString payload)) {
      out.writeTag(field.number, wireType(requireNonNull(field.type)));
      writeNumber(field, value);
    } else if (FeatureValues.isDelimited(field)) {
      out.writeTag(field.number, WireFormat.WIRETYPE_START_GROUP);
      out.writeRawBytes(payload);
      out.writeTag(field.number, WireFormat.WIRETYPE_END_GROUP);
    } else {
      out.writeBytes(field.number, payload);
    }
  }

  private static int wireType(FieldDescriptorProto.Type type) {
    return switch (type) {
      case TYPE_FLOAT, TYPE_FIXED32, TYPE_SFIXED32 -> WireFormat.WIRETYPE_FIXED32;
      case TYPE_DOUBLE, TYPE_FIXED64, TYPE_SFIXED64 -> WireFormat.WIRETYPE_FIXED64;
      default -> WireFormat.WIRETYPE_VARINT;
    };
  }

  private void writeNumber(FieldDecl field, Object value) throws IOException {
    switch (requireNonNull(field.type)) {
      case TYPE_FLOAT -> out.writeFloatNoTag(((Double) value).floatValue());
      case TYPE_DOUBLE -> out.writeDoubleNoTag((Double) value);
      case TYPE_FIXED32, TYPE_SFIXED32 -> out.writeFixed32NoTag((int) asLong(value));
      case TYPE_FIXED64, TYPE_SFIXED64 -> out.writeFixed64NoTag(asLong(value));
      case TYPE_SINT32, TYPE_SINT64 -> out.writeSInt64NoTag(asLong(value));
      default -> out.writeInt64NoTag(asLong(value));
    }
  }

  private static long asLong(Object value) {
    return value instanceof EnumValueDecl constant ? constant.number : (Long) value;
  }

  private ByteString finish() throws IOException {
    out.flush();
    return ByteString.copyFrom(bytes.toByteArray());
  }
}

package dev.understudy.schema.internal.options;

import static com.google.protobuf.DescriptorProtos.FieldDescriptorProto.Type.TYPE_STRING;

import com.google.protobuf.ByteString;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import dev.understudy.schema.internal.tree.Cursor;
import dev.understudy.schema.internal.tree.EnumValueDecl;
import dev.understudy.schema.internal.tree.FeatureValues;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.Mistake;
import dev.understudy.schema.internal.tree.Option;
import dev.understudy.schema.internal.tree.Syntax;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Reads a field's default value, and spells it as protoc does in a descriptor. */
final class Defaults {
  private Defaults() {}

  static void interpret(FieldDecl field, Option option) {
    String refusal = refusal(field);
    if (refusal != null) {
      field.error(option.at(), refusal + "; remove the default");
    } else if (field.type != null) {
      try {
        Object value =
            OptionScalars.read(new Cursor(option.value()), field, OptionScalars.Dialect.DEFAULT);
        field.defaultValue =
            field.type == TYPE_STRING
                ? (ByteString) value
                : ByteString.copyFromUtf8(spell(value, field.type));
      } catch (Mistake mistake) {
        mistake.reportIn(field);
      } catch (AlreadyReported e) {
        // The value may be one of those that could not be read.
      }
    }
  }

  private static @Nullable String refusal(FieldDecl field) {
    if (field.file().syntax == Syntax.PROTO3) {
      return "proto3 has no default values";
    }
    if (field.isRepeated() || field.isMessage()) {
      return "a " + (field.isRepeated() ? "repeated" : "message") + " field cannot have a default";
    }
    return FeatureValues.hasPresence(field)
        ? null
        : "a field with implicit presence cannot have a default";
  }

  private static String spell(Object value, FieldDescriptorProto.Type type) {
    return switch (type) {
      case TYPE_BYTES -> escape((ByteString) value);
      case TYPE_ENUM -> ((EnumValueDecl) value).name();
      case TYPE_BOOL -> value.equals(1L) ? "true" : "false";
      case TYPE_UINT64, TYPE_FIXED64 -> Long.toUnsignedString((Long) value);
      case TYPE_DOUBLE -> spellDouble((Double) value);
      case TYPE_FLOAT -> spellFloat(((Double) value).floatValue());
      default -> value.toString();
    };
  }

  private static String escape(ByteString bytes) {
    StringBuilder text = new StringBuilder();
    for (byte b : bytes.toByteArray()) {
      int named = "\n\r\t\"'\\".indexOf(b);
      if (named >= 0) {
        text.append('\\').append("nrt\"'\\".charAt(named));
      } else if (b >= ' ' && b < 127) {
        text.append((char) b);
      } else {
        text.append('\\').append(b >> 6 & 3).append(b >> 3 & 7).append(b & 7);
      }
    }
    return text.toString();
  }

  /** The shorter of two precisions that reads back as the same number. */
  private static String spellDouble(double value) {
    String brief = general(value, 15);
    return !Double.isFinite(value) || Double.parseDouble(brief) == value
        ? brief
        : general(value, 17);
  }

  private static String spellFloat(float value) {
    String brief = general(value, 6);
    // C reports an underflow on reading a subnormal number, so protoc gives those in full.
    boolean subnormal = value != 0 && Math.abs(value) < Float.MIN_NORMAL;
    return !Float.isFinite(value) || (!subnormal && Float.parseFloat(brief) == value)
        ? brief
        : general(value, 9);
  }

  /** C's {@code %g}, which unlike Java's drops trailing zeros. */
  private static String general(double value, int digits) {
    if (Double.isNaN(value)) {
      return "nan";
    }
    String sign = Math.copySign(1, value) < 0 ? "-" : "";
    if (Double.isInfinite(value)) {
      return sign + "inf";
    }
    BigDecimal rounded =
        new BigDecimal(Math.abs(value), new MathContext(digits, RoundingMode.HALF_EVEN))
            .stripTrailingZeros();
    int exponent = rounded.precision() - rounded.scale() - 1;
    return exponent >= -4 && exponent < digits
        ? sign + rounded.toPlainString()
        : String.format(
            Locale.ROOT,
            "%s%se%+03d",
            sign,
            rounded.movePointLeft(exponent).stripTrailingZeros().toPlainString(),
            exponent);
  }
}

package dev.understudy.schema.internal.options;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import dev.understudy.schema.internal.tree.Cursor;
import dev.understudy.schema.internal.tree.EnumDecl;
import dev.understudy.schema.internal.tree.EnumValueDecl;
import dev.understudy.schema.internal.tree.FeatureValues;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.Literals;
import dev.understudy.schema.internal.tree.Mistake;
import dev.understudy.schema.internal.tree.Token;
import java.math.BigInteger;
import java.util.Locale;

/**
 * Reads one value of a field that is not a message: a {@link Long} for integers and booleans, a
 * {@link Double}, a {@link ByteString}, or an {@link EnumValueDecl}.
 */
final class OptionScalars {
  /** Where a value stands. Each place allows slightly different spellings. */
  enum Dialect {
    OPTION,
    AGGREGATE,
    DEFAULT
  }

  private OptionScalars() {}

  static Object read(Cursor in, FieldDecl field, Dialect dialect) {
    if (field.typeDecl instanceof EnumDecl type) {
      return enumValue(in, type, dialect);
    }
    return switch (requireNonNull(field.type)) {
      case TYPE_STRING, TYPE_BYTES -> in.string("a quoted string for " + field.name());
      case TYPE_BOOL -> bool(in.next(), dialect);
      case TYPE_FLOAT, TYPE_DOUBLE -> decimal(in, dialect);
      case TYPE_UINT32, TYPE_FIXED32 -> integer(in, 32, false);
      case TYPE_UINT64, TYPE_FIXED64 -> integer(in, 64, false);
      case TYPE_INT64, TYPE_SINT64, TYPE_SFIXED64 -> integer(in, 64, true);
      default -> integer(in, 32, true);
    };
  }

  private static Object enumValue(Cursor in, EnumDecl type, Dialect dialect) {
    Token word = in.peek();
    if (dialect == Dialect.AGGREGATE && word.kind() != Token.Kind.NAME) {
      long number = integer(in, 32, true);
      for (EnumValueDecl value : type.values) {
        if (value.number == number) {
          return value;
        }
      }
      if (FeatureValues.isClosed(type)) {
        throw new Mistake(word, type.noSuchValue(Long.toString(number)));
      }
      return number;
    }
    in.expect(Token.Kind.NAME, "the unquoted name of a value of " + type.name());
    EnumValueDecl value = type.value(word.text());
    if (value == null) {
      throw type.damaged ? new AlreadyReported() : new Mistake(word, type.noSuchValue(word.text()));
    }
    return value;
  }

  private static long bool(Token word, Dialect dialect) {
    if (word.is("true") || word.is("false")) {
      return word.is("true") ? 1 : 0;
    }
    if (dialect == Dialect.AGGREGATE) {
      BigInteger number = word.kind() == Token.Kind.INTEGER ? Literals.integer(word.text()) : null;
      if (word.is("True") || word.is("t") || BigInteger.ONE.equals(number)) {
        return 1;
      }
      if (word.is("False") || word.is("f") || BigInteger.ZERO.equals(number)) {
        return 0;
      }
    }
    throw Mistake.expected("true or false", word);
  }

  private static long integer(Cursor in, int bits, boolean signed) {
    Token start = in.peek();
    boolean negative = in.take("-");
    BigInteger size = Literals.integer(in.expect(Token.Kind.INTEGER, "an integer").text());
    BigInteger value = size != null && negative ? size.negate() : size;
    int magnitude = signed ? bits - 1 : bits;
    if (value == null || value.bitLength() > magnitude || (negative && !signed)) {
      BigInteger limit = BigInteger.ONE.shiftLeft(magnitude);
      throw new Mistake(
          start,
          "this number is out of range; use %s to %s"
              .formatted(signed ? limit.negate() : "0", limit.subtract(BigInteger.ONE)));
    }
    return value.longValue();
  }

  private static double decimal(Cursor in, Dialect dialect) {
    boolean negative = in.take("-");
    Token word = in.next();
    double size = word.kind() == Token.Kind.NAME ? named(word, dialect) : magnitude(word, dialect);
    // Outside an aggregate, protoc drops the sign of NaN, and in an option that of the integer 0.
    boolean unsigned =
        (dialect != Dialect.AGGREGATE && Double.isNaN(size))
            || (dialect == Dialect.OPTION && size == 0 && word.kind() == Token.Kind.INTEGER);
    return negative && !unsigned ? Math.copySign(size, -1) : size;
  }

  private static double named(Token word, Dialect dialect) {
    boolean loose = dialect == Dialect.AGGREGATE;
    String name = loose ? word.text().toLowerCase(Locale.ROOT) : word.text();
    if (name.equals("inf") || (loose && name.equals("infinity"))) {
      return Double.POSITIVE_INFINITY;
    }
    if (name.equals("nan")) {
      return Double.NaN;
    }
    throw Mistake.expected("a number, inf or nan", word);
  }

  private static double magnitude(Token word, Dialect dialect) {
    String text = word.text();
    boolean isInteger = word.kind() == Token.Kind.INTEGER;
    if (word.kind() == Token.Kind.FLOAT || (isInteger && (text.charAt(0) != '0' || word.is("0")))) {
      return Double.parseDouble(text);
    }
    BigInteger value = isInteger && dialect != Dialect.AGGREGATE ? Literals.integer(text) : null;
    if (value == null) {
      throw Mistake.expected("a decimal number", word);
    }
    return value.doubleValue();
  }
}

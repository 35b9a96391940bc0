package dev.understudy.schema.internal.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/** The values of number and string tokens that the lexer has accepted. */
public final class Literals {
  private static final String ESCAPES = "abfnrtv";
  private static final String ESCAPED = "\007\b\f\n\r\t\013";

  private Literals() {}

  /** A decimal, octal or hexadecimal integer, or null if it needs more than 64 bits. */
  public static @Nullable BigInteger integer(String text) {
    boolean hex = text.startsWith("0x") || text.startsWith("0X");
    int radix = hex ? 16 : text.startsWith("0") ? 8 : 10;
    try {
      long bits = Long.parseUnsignedLong(hex ? text.substring(2) : text, radix);
      return bits >= 0 ? BigInteger.valueOf(bits) : new BigInteger(Long.toUnsignedString(bits));
    } catch (NumberFormatException tooLarge) {
      return null;
    }
  }

  /** The bytes of a quoted string. */
  public static ByteString bytes(Token string) {
    String text = string.text();
    int end = text.length() - 1;
    int escape = text.indexOf('\\');
    if (escape < 0) {
      return ByteString.copyFromUtf8(text.substring(1, end));
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    int from = 1;
    for (; escape >= 0; escape = text.indexOf('\\', from)) {
      out.writeBytes(text.substring(from, escape).getBytes(UTF_8));
      from = unescape(text, escape + 1, out);
    }
    out.writeBytes(text.substring(from, end).getBytes(UTF_8));
    return ByteString.copyFrom(out.toByteArray());
  }

  /** Writes the escape whose letter is at {@code at}, and gives the index after it. */
  private static int unescape(String text, int at, ByteArrayOutputStream out) {
    char letter = text.charAt(at);
    if (letter == 'u' || letter == 'U') {
      int end = at + (letter == 'u' ? 5 : 9);
      int code = Integer.parseInt(text, at + 1, end, 16);
      if (code <= 0xFFFF && Character.isHighSurrogate((char) code) && text.startsWith("\\u", end)) {
        char low = (char) Integer.parseInt(text, end + 2, end + 6, 16);
        if (Character.isLowSurrogate(low)) {
          code = Character.toCodePoint((char) code, low);
          end += 6;
        }
      }
      out.writeBytes(utf8(code));
      return end;
    }
    boolean hex = letter == 'x' || letter == 'X';
    int start = hex ? at + 1 : at;
    int end = start + countDigits(text, start, hex ? 16 : 8, hex ? 2 : 3);
    if (end > start) {
      out.write(Integer.parseInt(text, start, end, hex ? 16 : 8));
      return end;
    }
    int known = ESCAPES.indexOf(letter);
    out.write(known < 0 ? letter : ESCAPED.charAt(known));
    return at + 1;
  }

  private static byte[] utf8(int code) {
    if (code <= 0xFFFF && Character.isSurrogate((char) code)) {
      // Java would write "?" for half a pair; protoc encodes its number.
      return new byte[] {
        (byte) 0xED, (byte) (0x80 | (code >> 6 & 63)), (byte) (0x80 | (code & 63))
      };
    }
    return Character.toString(code).getBytes(UTF_8);
  }

  /** How many ASCII digits of a radix, up to {@code most}, start at an index. */
  public static int countDigits(String text, int from, int radix, int most) {
    int end = from;
    while (end - from < most
        && end < text.length()
        && text.charAt(end) < 128
        && Character.digit(text.charAt(end), radix) >= 0) {
      end++;
    }
    return end - from;
  }
}

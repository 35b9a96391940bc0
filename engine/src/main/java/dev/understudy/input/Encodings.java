package dev.understudy.input;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Works out how a text file was saved. */
final class Encodings {
  private static final int SAMPLE = 4096;
  private static final String DOS_END_OF_FILE = "\032";

  private Encodings() {}

  static String decode(String name, byte[] bytes, Problems notes) {
    Charset wide = wideCharset(bytes);
    String text = wide == null ? new String(bytes, UTF_8) : decodeWide(name, bytes, wide);
    if (text.endsWith(DOS_END_OF_FILE)) {
      text = text.substring(0, text.length() - 1);
    }
    if (isBinary(text)) {
      throw new InvalidInputException(
          Position.of(name), "this is binary data, not text; save it as UTF-8 text");
    }
    return wide == null && text.indexOf('\uFFFD') >= 0 ? decodeLegacy(name, bytes, notes) : text;
  }

  /** UTF-16 or UTF-32, told by a byte-order mark or by where ASCII leaves its zero bytes. */
  private static @Nullable Charset wideCharset(byte[] bytes) {
    if (bytes.length < 2) {
      return null;
    }
    int length = Math.min(bytes.length, SAMPLE);
    int[] zeros = new int[4];
    for (int i = 0; i < length; i++) {
      zeros[i % 4] += bytes[i] == 0 ? 1 : 0;
    }
    int units = length / 4;
    if (units > 0 && zeros[3] >= units && zeros[2] * 2 > units) {
      return Charset.forName("UTF-32LE");
    }
    if (units > 0 && zeros[0] >= units && zeros[1] * 2 > units) {
      return Charset.forName("UTF-32BE");
    }
    int mark = (bytes[0] & 0xFF) << 8 | (bytes[1] & 0xFF);
    if (mark == 0xFFFE || mark == 0xFEFF) {
      return mark == 0xFFFE ? UTF_16LE : UTF_16BE;
    }
    int even = zeros[0] + zeros[2];
    int odd = zeros[1] + zeros[3];
    if (Math.abs(even - odd) * 8 <= length) {
      return null;
    }
    return odd > even ? UTF_16LE : UTF_16BE;
  }

  private static String decodeWide(String name, byte[] bytes, Charset charset) {
    try {
      return charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      throw new InvalidInputException(
          Position.of(name),
          "this is binary data or damaged " + charset + " text; save it as UTF-8 text");
    }
  }

  private static boolean isBinary(String text) {
    int length = Math.min(text.length(), SAMPLE);
    int controls = 0;
    for (int i = 0; i < length; i++) {
      char c = text.charAt(i);
      controls += c < ' ' && !Character.isWhitespace(c) ? 1 : 0;
    }
    return text.indexOf(0) >= 0 || controls > 2 + length / 20;
  }

  /** Goes byte by byte, since a file that two editors have touched can hold both encodings. */
  private static String decodeLegacy(String name, byte[] bytes, Problems notes) {
    CharsetDecoder utf8 = UTF_8.newDecoder();
    Charset legacy = Charset.forName("windows-1252");
    ByteBuffer in = ByteBuffer.wrap(bytes);
    CharBuffer out = CharBuffer.allocate(bytes.length);
    int first = -1;
    while (utf8.decode(in, out, true).isError()) {
      // protoc lets comments be in any encoding, and they do not reach the wire.
      if (isAnotherScript(in) && !name.toLowerCase(Locale.ROOT).endsWith(".proto")) {
        throw new InvalidInputException(
            lineAt(name, out.flip().toString()),
            "this is neither UTF-8 nor Windows-1252; save the file as UTF-8");
      }
      first = first < 0 ? out.position() : first;
      out.put(new String(new byte[] {in.get()}, legacy));
    }
    String text = out.flip().toString();
    if (first >= 0) {
      notes.note(
          lineAt(name, text.substring(0, first)),
          "this is not UTF-8, so it was read as Windows-1252, which gives \""
              + text.charAt(first)
              + "\" here; if that is wrong, save the file as UTF-8");
    }
    return text;
  }

  /** Western text has an accent here and there; Cyrillic or Chinese has whole words of them. */
  private static boolean isAnotherScript(ByteBuffer in) {
    return in.remaining() >= 4 && (in.getInt(in.position()) & 0x80808080) == 0x80808080;
  }

  private static Position lineAt(String name, String textBefore) {
    return new Position(name, (int) (textBefore + ".").lines().count(), 0);
  }
}

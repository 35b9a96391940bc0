package dev.understudy.imports.go;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import dev.understudy.document.Documents;
import dev.understudy.imports.go.GoValues.Digits;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Go's {@code fmt.Sprintf}. Where that prints a complaint such as {@code %!d}, this converts or
 * fails.
 */
final class GoFormat {
  static final Pattern VERB =
      Pattern.compile("%([-+ 0#]{0,5}+)(\\d{0,3}+)(\\.\\d{1,3}+)?+(.?)", Pattern.DOTALL);

  private GoFormat() {}

  static String apply(String format, List<Object> values) {
    GoOutput out = new GoOutput();
    Iterator<Object> next = values.iterator();
    Matcher verb = VERB.matcher(format);
    int from = 0;
    for (; verb.find(); from = verb.end()) {
      out.add(format.substring(from, verb.start()));
      if (!verb.group(4).equals("%") && !next.hasNext()) {
        throw new GoFailure("there is no value for " + verb.group());
      }
      out.add(verb.group(4).equals("%") ? "%" : padded(verb, digits(verb, next.next())));
    }
    if (next.hasNext()) {
      throw new GoFailure("there are more values than verbs");
    }
    return out.add(format.substring(from)).toString();
  }

  private static String digits(Matcher verb, Object value) {
    int precision = verb.group(3) == null ? -1 : Integer.parseInt(verb.group(3).substring(1));
    String letter = verb.group(4);
    return switch (letter) {
      case "v", "s", "t", "g" -> {
        String text =
            letter.equals("s") && value instanceof ByteString bytes
                ? bytes.toStringUtf8()
                : GoValues.print(value);
        yield precision < 0
            ? text
            : value instanceof Double number && Double.isFinite(number)
                ? GoValues.print(
                    new BigDecimal(number)
                        .round(new MathContext(Math.max(1, precision)))
                        .doubleValue())
                : text.substring(0, Math.min(precision, text.length()));
      }
      case "q" -> Documents.valueToJson(GoValues.print(value));
      case "c" -> Character.toString((int) GoValues.toWhole(value));
      case "d" ->
          value instanceof Digits digits ? digits.text() : Long.toString(GoValues.toWhole(value));
      case "b", "o" -> Long.toString(GoValues.toWhole(value), letter.equals("b") ? 2 : 8);
      case "x", "X" -> {
        String hex =
            value instanceof String text
                ? HexFormat.of().formatHex(text.getBytes(UTF_8))
                : value instanceof ByteString bytes
                    ? HexFormat.of().formatHex(bytes.toByteArray())
                    : Long.toString(GoValues.toWhole(value), 16);
        hex = verb.group(1).contains("#") ? "0x" + hex : hex;
        yield letter.equals("X") ? hex.toUpperCase(Locale.ROOT) : hex;
      }
      case "f", "F", "e", "E" -> {
        Double number = GoValues.toFloat(value);
        if (number == null) {
          throw new GoFailure(verb.group() + " takes a number, not " + GoValues.describe(value));
        }
        int places = precision < 0 ? 6 : precision;
        yield !Double.isFinite(number)
            ? GoValues.print(number)
            : letter.equalsIgnoreCase("f")
                ? new BigDecimal(number).setScale(places, RoundingMode.HALF_EVEN).toPlainString()
                : String.format(Locale.ROOT, "%." + places + letter, number);
      }
      default -> throw new GoFailure("the verb " + verb.group() + " is not supported");
    };
  }

  private static String padded(Matcher verb, String digits) {
    String flags = verb.group(1);
    boolean isNumber = "dfFeEg".contains(verb.group(4));
    String text =
        isNumber && !digits.startsWith("-")
            ? (flags.contains("+") ? "+" : flags.contains(" ") ? " " : "") + digits
            : digits;
    int lacking =
        verb.group(2).isEmpty()
            ? 0
            : Math.max(0, Integer.parseInt(verb.group(2)) - text.codePointCount(0, text.length()));
    int sign =
        isNumber && "+- ".contains(text.substring(0, Math.min(1, text.length())))
            ? Math.min(1, text.length())
            : 0;
    return flags.contains("-")
        ? text + " ".repeat(lacking)
        : flags.contains("0")
            ? text.substring(0, sign) + "0".repeat(lacking) + text.substring(sign)
            : " ".repeat(lacking) + text;
  }
}

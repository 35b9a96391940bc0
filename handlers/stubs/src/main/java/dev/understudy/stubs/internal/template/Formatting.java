package dev.understudy.stubs.internal.template;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cel.common.exceptions.CelInvalidArgumentException;
import dev.cel.common.values.CelByteString;
import dev.understudy.input.Words;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.IllegalFormatException;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The function {@code format}, of a text and of a time. */
final class Formatting {
  /** Widths have three digits at most, so a result is never much larger than its parts. */
  private static final Pattern VERB =
      Pattern.compile("%([-+ 0,#(]{0,7}+\\d{0,3}+(?:\\.\\d{1,3}+)?+)(.?)", Pattern.DOTALL);

  /** The patterns of C and Go, and letters in the wrong case. */
  private static final Pattern MISTAKEN =
      Pattern.compile("%|2006|15:04|^[^w]*Y[^w]*$|M.*D|D.*M|[yd][-/.]mm|mm[-/.][yd]|[Hh]:MM");

  private Formatting() {}

  /** The letter of each verb, which takes one value. */
  static List<String> verbs(String pattern) {
    List<String> verbs = new ArrayList<>();
    for (Matcher verb = VERB.matcher(pattern); verb.find(); ) {
      if (verb.group(2).matches("[sdfeExXob]")) {
        verbs.add(verb.group(2));
      } else if (!verb.group().equals("%%")) {
        throw new CelInvalidArgumentException(
            "format has no \""
                + verb.group()
                + "\"; use %s, %d, %f, %e, %x, %o, %b or %%, with a width of up to 999");
      }
    }
    return verbs;
  }

  static String text(String pattern, List<Object> values, Function<Object, String> toText) {
    int places = verbs(pattern).size();
    if (places != values.size()) {
      throw new CelInvalidArgumentException(
          "the format takes " + Words.count(places, "value") + ", but is given " + values.size());
    }
    Iterator<Object> next = values.iterator();
    return VERB.matcher(pattern)
        .replaceAll(
            verb ->
                Matcher.quoteReplacement(
                    verb.group(2).equals("%")
                        ? "%"
                        : one(verb.group(1), verb.group(2), next.next(), toText)));
  }

  static String time(Instant time, String pattern, String zone) {
    if (MISTAKEN.matcher(pattern.replaceAll("'[^']*'", "")).find()) {
      throw new CelInvalidArgumentException(
          "write a time's pattern with Java's letters, as in yyyy-MM-dd HH:mm:ss");
    }
    try {
      return DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH).format(time.atZone(zone(zone)));
    } catch (IllegalArgumentException | DateTimeException e) {
      throw new CelInvalidArgumentException(
          "bad pattern for a time: " + e.getMessage() + "; put plain text in single quotes");
    }
  }

  static ZoneId zone(String name) {
    try {
      return ZoneId.of(name);
    } catch (DateTimeException e) {
      throw new CelInvalidArgumentException(
          "no time zone \"" + name + "\"; write one such as Europe/Paris or +02:00");
    }
  }

  private static String one(
      String flags, String verb, Object value, Function<Object, String> toText) {
    try {
      return switch (verb) {
        case "s" -> String.format("%" + flags + "s", toText.apply(value));
        case "f", "e", "E" -> {
          Number number = number(value, verb);
          yield String.format(
              Locale.ROOT,
              "%" + flags + verb,
              number instanceof Double ? number : new BigDecimal(Arithmetic.exact(number)));
        }
        case "b" -> {
          String digits = whole(value, verb).toString(2);
          // Read as decimal, the digits take the flags of a number.
          yield String.format(Locale.ROOT, "%" + flags + "d", new BigInteger(digits));
        }
        default -> {
          Object plain = FieldValue.plain(value);
          byte[] bytes =
              plain instanceof CelByteString given
                  ? given.toByteArray()
                  : plain instanceof String text ? text.getBytes(UTF_8) : null;
          yield bytes != null && verb.equalsIgnoreCase("x")
              ? String.format(
                  "%" + flags + (verb.equals("X") ? "S" : "s"), HexFormat.of().formatHex(bytes))
              : String.format(Locale.ROOT, "%" + flags + verb, whole(value, verb));
        }
      };
    } catch (IllegalFormatException e) {
      throw new CelInvalidArgumentException(
          "format has no \"%" + flags + verb + "\": its flags or precision do not suit it");
    }
  }

  private static Number number(Object value, String verb) {
    if (FieldValue.plain(value) instanceof Number number) {
      return number;
    }
    throw CelErrors.unsuited(value, "a number for %" + verb);
  }

  private static BigInteger whole(Object value, String verb) {
    Number number = number(value, verb);
    if (!(number instanceof Double fraction)) {
      return Arithmetic.exact(number);
    }
    if (fraction % 1 != 0) {
      throw new CelInvalidArgumentException(
          "%" + verb + " takes a whole number, not " + fraction + "; use %.0f or %f");
    }
    return BigDecimal.valueOf(fraction).toBigInteger();
  }
}

package dev.understudy.fakes.internal.value;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Values worth trying against custom rules. CEL cannot be run backwards, but what satisfies an
 * expression is mostly near one of its literals, or near another field that it names.
 */
public final class Guesses {
  private static final Pattern LITERAL =
      Pattern.compile("'([^']++)'|\"([^\"]++)\"|''|\"\"|(?<![\\w.])(-?\\d{1,15}(?:\\.\\d++)?)");
  private static final Pattern REGEX = Pattern.compile("matches\\(r?(['\"])(.+?)\\1\\)");
  private static final Map<String, String> FORMATS =
      Map.of("isEmail", "email", "isUri", "uri", "isHostname", "hostname", "isIp", "ip");
  private static final int MAX_GUESSED_SIZE = 1000;

  private final List<String> texts = new ArrayList<>();
  private final List<BigDecimal> numbers = new ArrayList<>();
  private final List<Function<Draw, String>> formats = new ArrayList<>();

  public Guesses(List<String> expressions) {
    for (String expression : expressions) {
      LITERAL
          .matcher(expression)
          .results()
          .forEach(
              literal -> {
                Stream.of(literal.group(1), literal.group(2))
                    .filter(Objects::nonNull)
                    .forEach(texts::add);
                if (literal.group(3) != null) {
                  numbers.add(new BigDecimal(literal.group(3)));
                }
              });
      REGEX
          .matcher(expression)
          .results()
          .map(call -> Patterns.of(call.group(2).replace("\\\\", "\\"), 8))
          .filter(Objects::nonNull)
          .forEach(pattern -> formats.add(pattern::any));
      FORMATS.keySet().stream()
          .sorted()
          .filter(expression::contains)
          .forEach(function -> formats.add(requireNonNull(Formats.named(FORMATS.get(function)))));
    }
    numbers.add(BigDecimal.ONE);
  }

  /** A size for a list or a string. */
  public int size(Draw draw) {
    return (int)
        Math.max(
            0, Math.min(MAX_GUESSED_SIZE, draw.pick(numbers).longValue() + draw.between(-1, 1)));
  }

  /**
   * A variation on a made-up value.
   *
   * @param others the values of the other fields that the rules name
   */
  public Object vary(Object value, List<Object> others, Draw draw) {
    if (value instanceof Number number) {
      BigDecimal guess = number(others, draw);
      return number instanceof Integer
          ? (Object) guess.intValue()
          : number instanceof Long
              ? (Object) guess.longValue()
              : number instanceof Float
                  ? (Object) guess.floatValue()
                  : (Object) guess.doubleValue();
    }
    List<Object> alike = others.stream().filter(other -> isAlike(value, other)).toList();
    if (!alike.isEmpty() && draw.below(3) == 0) {
      return draw.pick(alike);
    }
    return value instanceof String text ? text(text, draw) : value;
  }

  private BigDecimal number(List<Object> others, Draw draw) {
    List<BigDecimal> known = new ArrayList<>();
    for (Object other : others) {
      if (other instanceof List<?> list) {
        known.add(BigDecimal.valueOf(list.size()));
      } else if (other instanceof Number number && Double.isFinite(number.doubleValue())) {
        known.add(new BigDecimal(number.toString()));
      }
    }
    BigDecimal one = draw.pick(known.isEmpty() || draw.below(4) == 0 ? numbers : known);
    BigDecimal other = draw.pick(known.isEmpty() || draw.below(4) == 0 ? numbers : known);
    return switch (draw.below(6)) {
      case 0 -> one;
      case 1 -> one.add(BigDecimal.valueOf(draw.between(-3, 3)));
      case 2 -> one.multiply(BigDecimal.valueOf(draw.between(1, 9)));
      case 3 -> one.add(other);
      case 4 -> one.subtract(other);
      default -> one.multiply(other);
    };
  }

  private String text(String usual, Draw draw) {
    if (!formats.isEmpty() && draw.coin()) {
      return draw.pick(formats).apply(draw);
    }
    String literal = texts.isEmpty() ? "" : draw.pick(texts);
    int size = size(draw);
    return switch (draw.below(7)) {
      case 0 -> literal;
      case 1 -> literal + usual;
      case 2 -> Vocabulary.plain(usual) + literal;
      case 3 -> literal + Vocabulary.plain(usual) + (texts.isEmpty() ? "" : draw.pick(texts));
      case 4 -> usual.toUpperCase(Locale.ROOT);
      default -> RuledText.fit((draw.coin() ? literal : "") + usual, size, size, draw);
    };
  }

  private static boolean isAlike(Object value, Object other) {
    if (value instanceof Message one && other instanceof Message another) {
      return one.getDescriptorForType().equals(another.getDescriptorForType());
    }
    return value instanceof String && other instanceof String;
  }
}

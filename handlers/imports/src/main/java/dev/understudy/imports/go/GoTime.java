package dev.understudy.imports.go;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableMap;
import dev.understudy.document.Durations;
import dev.understudy.input.Suggestions;
import dev.understudy.input.Words;
import dev.understudy.stubs.internal.match.Effort;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Go's times, always in UTC, and its durations. */
final class GoTime {
  /**
   * Go writes a layout as an example of one date. These are its parts, with Java's letters for
   * each.
   */
  private static final ImmutableMap<String, String> LETTERS =
      letters(
          "January=MMMM Jan=MMM Monday=EEEE Mon=EEE MST='UTC' 2006=yyyy Z07:00=XXX Z0700=XX Z07=X -07:00=xxx -0700=xx -07=x 002=DDD 01=MM 02=dd _2=ppd 03=hh 04=mm 05=ss 06=yy 15=HH 1=M 2=d 3=h 4=m 5=s PM=a");

  private static final Pattern PART =
      Pattern.compile(
          "[.,](?:0{1,9}+|9{1,9}+)(?!\\d)|_(?=2006)|"
              + LETTERS.keySet().stream().map(Pattern::quote).collect(joining("|")));
  private static final List<String> METHODS =
      List.of(
          "Format",
          "Unix",
          "UnixMilli",
          "UnixMicro",
          "UnixNano",
          "UTC",
          "Local",
          "Add",
          "AddDate",
          "Year",
          "Month",
          "Day",
          "Weekday",
          "YearDay",
          "Hour",
          "Minute",
          "Second",
          "Nanosecond",
          "String");

  private GoTime() {}

  private static ImmutableMap<String, String> letters(String pairs) {
    return ImmutableMap.copyOf(Splitter.on(' ').withKeyValueSeparator('=').split(pairs));
  }

  static Instant of(Object value) {
    if (value instanceof Instant time) {
      return time;
    }
    throw new GoFailure("expected a time, not " + GoValues.describe(value));
  }

  /** A number counts in milliseconds. */
  static Duration length(Object value) {
    Double millis = value instanceof String ? null : GoValues.toFloat(value);
    Duration length =
        millis != null
            ? Duration.ofNanos((long) (millis * 1e6))
            : Durations.parse(GoValues.print(value));
    if (length == null) {
      throw new GoFailure("expected a duration such as 150ms, not " + GoValues.describe(value));
    }
    return length;
  }

  static String print(Duration length) {
    long nanos = Math.abs(length.toNanos());
    int scale = nanos < 1_000 ? 0 : nanos < 1_000_000 ? 3 : nanos < 1_000_000_000 ? 6 : 9;
    long minutes = nanos / 60_000_000_000L;
    return nanos == 0
        ? "0s"
        : (length.isNegative() ? "-" : "")
            + (minutes >= 60 ? minutes / 60 + "h" : "")
            + (minutes > 0 ? minutes % 60 + "m" : "")
            + BigDecimal.valueOf(nanos % 60_000_000_000L, scale)
                .stripTrailingZeros()
                .toPlainString()
            + List.of("ns", "µs", "ms", "s").get(scale / 3);
  }

  static String format(Instant time, String layout) {
    Effort.current().spend(10L * layout.length());
    return PART.matcher(layout)
        .replaceAll(
            part -> {
              String text =
                  DateTimeFormatter.ofPattern(toJava(part.group()), Locale.ENGLISH)
                      .format(time.atZone(ZoneOffset.UTC));
              return part.group().endsWith("9") ? text.replaceFirst("[.,]?0*$", "") : text;
            });
  }

  /** The layout in Java's letters, which cannot drop a fraction's trailing zeroes. */
  static String toPattern(String layout) {
    StringBuilder pattern = new StringBuilder();
    Matcher part = PART.matcher(layout);
    int from = 0;
    for (; part.find(); from = part.end()) {
      pattern.append(quoted(layout.substring(from, part.start()))).append(toJava(part.group()));
    }
    return pattern.append(quoted(layout.substring(from))).toString();
  }

  private static String quoted(String text) {
    return text.matches("[-:/. ,]*") ? text : "'" + text.replace("'", "''") + "'";
  }

  private static String toJava(String part) {
    return requireNonNullElse(LETTERS.get(part), part.charAt(0) + "S".repeat(part.length() - 1));
  }

  static void checkMethod(String name) {
    if (!METHODS.contains(name)) {
      throw new GoFailure(
          "a time has no method " + name + " here" + Suggestions.didYouMeanOrList(name, METHODS));
    }
  }

  static Object call(Instant time, String method, List<Object> arguments) {
    checkMethod(method);
    int count =
        method.equals("AddDate") ? 3 : method.equals("Add") || method.equals("Format") ? 1 : 0;
    if (arguments.size() != count) {
      throw new GoFailure(method + " takes " + Words.count(count, "argument"));
    }
    ZonedDateTime date = time.atZone(ZoneOffset.UTC);
    try {
      return switch (method) {
        case "Format" -> format(time, GoValues.toText(arguments.get(0)));
        case "Unix" -> time.getEpochSecond();
        case "UnixMilli" -> time.toEpochMilli();
        case "UnixMicro" -> ChronoUnit.MICROS.between(Instant.EPOCH, time);
        case "UnixNano" -> ChronoUnit.NANOS.between(Instant.EPOCH, time);
        case "Add" ->
            time.plus(
                arguments.get(0) instanceof Long nanos
                    ? Duration.ofNanos(nanos)
                    : length(arguments.get(0)));
        case "AddDate" ->
            date.plusYears(GoValues.toWhole(arguments.get(0)))
                .plusMonths(GoValues.toWhole(arguments.get(1)))
                .plusDays(GoValues.toWhole(arguments.get(2)))
                .toInstant();
        case "Year" -> (long) date.getYear();
        case "Month" -> format(time, "January");
        case "Day" -> (long) date.getDayOfMonth();
        case "Weekday" -> format(time, "Monday");
        case "YearDay" -> (long) date.getDayOfYear();
        case "Hour" -> (long) date.getHour();
        case "Minute" -> (long) date.getMinute();
        case "Second" -> (long) date.getSecond();
        case "Nanosecond" -> (long) date.getNano();
        case "String" -> GoValues.print(time);
        default -> time;
      };
    } catch (ArithmeticException | DateTimeException e) {
      throw new GoFailure(method + ": " + e.getMessage());
    }
  }
}

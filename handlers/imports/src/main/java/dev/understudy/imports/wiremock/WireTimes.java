package dev.understudy.imports.wiremock;

import com.google.common.base.Splitter;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.imports.common.Sections;
import dev.understudy.input.Words;
import java.text.SimpleDateFormat;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAdjusters;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.TimeZone;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * Times as WireMock's matchers and helpers write them. All throw {@link IllegalArgumentException}.
 */
final class WireTimes {
  private WireTimes() {}

  static Predicate<String> matcher(String kind, Node matcher) {
    String written = Sections.text(matcher, kind, "");
    String offset =
        Sections.number(matcher, "expectedOffset", Integer.MIN_VALUE, 0)
            + " "
            + Sections.text(matcher, "expectedOffsetUnit", "days");
    String format = Sections.text(matcher, "actualFormat", "");
    Supplier<ZonedDateTime> expected =
        () ->
            truncated(
                plus(
                    written.startsWith("now")
                        ? plus(ZonedDateTime.now(ZoneOffset.UTC), written.substring(3))
                        : parse(written, ""),
                    offset),
                Sections.text(matcher, "truncateExpected", ""));
    String cut = Sections.text(matcher, "truncateActual", "");
    Nodes.at(matcher, () -> truncated(expected.get(), cut));
    int sign = kind.equals("before") ? -1 : kind.equals("after") ? 1 : 0;
    return value -> {
      try {
        return Integer.signum(
                truncated(parse(value, format), cut)
                    .toInstant()
                    .compareTo(expected.get().toInstant()))
            == sign;
      } catch (IllegalArgumentException noTime) {
        return false;
      }
    };
  }

  /** With no format, ISO 8601 or HTTP's. A time without a zone is in UTC. */
  static ZonedDateTime parse(String text, String format) {
    try {
      if (format.equals("unix") || format.equals("epoch")) {
        return Instant.EPOCH
            .plus(
                Long.parseLong(text),
                format.equals("unix") ? ChronoUnit.SECONDS : ChronoUnit.MILLIS)
            .atZone(ZoneOffset.UTC);
      }
      DateTimeFormatter reader =
          !format.isEmpty()
              ? DateTimeFormatter.ofPattern(format, Locale.ENGLISH)
              : text.contains(",")
                  ? DateTimeFormatter.RFC_1123_DATE_TIME
                  : text.contains("T")
                      ? DateTimeFormatter.ISO_DATE_TIME
                      : DateTimeFormatter.ISO_DATE;
      Object time =
          reader.parseBest(text, ZonedDateTime::from, LocalDateTime::from, LocalDate::from);
      return time instanceof ZonedDateTime zoned
          ? zoned
          : (time instanceof LocalDate day ? day.atStartOfDay() : (LocalDateTime) time)
              .atZone(ZoneOffset.UTC);
    } catch (DateTimeException | ArithmeticException e) {
      throw new IllegalArgumentException("\"" + Words.shorten(text, 60) + "\" is no time", e);
    }
  }

  /** By an offset such as {@code -3 days}, or an empty one. */
  static ZonedDateTime plus(ZonedDateTime time, String offset) {
    List<String> words =
        Splitter.on(' ').omitEmptyStrings().splitToList(offset.toUpperCase(Locale.ROOT));
    try {
      return words.isEmpty()
          ? time
          : time.plus(
              Long.parseLong(words.get(0)), ChronoUnit.valueOf(words.get(words.size() - 1)));
    } catch (IllegalArgumentException | DateTimeException | ArithmeticException e) {
      throw new IllegalArgumentException(
          "write an offset such as \"-3 days\", not \"" + offset.strip() + "\"", e);
    }
  }

  static ZonedDateTime truncated(ZonedDateTime time, String to) {
    ZonedDateTime day = time.truncatedTo(ChronoUnit.DAYS);
    return switch (to.toLowerCase(Locale.ROOT).replace('_', ' ')) {
      case "" -> time;
      case "first second of minute" -> time.truncatedTo(ChronoUnit.MINUTES);
      case "first minute of hour" -> time.truncatedTo(ChronoUnit.HOURS);
      case "first hour of day" -> day;
      case "first day of month" -> day.with(TemporalAdjusters.firstDayOfMonth());
      case "first day of next month" -> day.with(TemporalAdjusters.firstDayOfNextMonth());
      case "last day of month" -> day.with(TemporalAdjusters.lastDayOfMonth());
      case "first day of year" -> day.with(TemporalAdjusters.firstDayOfYear());
      case "first day of next year" -> day.with(TemporalAdjusters.firstDayOfNextYear());
      case "last day of year" -> day.with(TemporalAdjusters.lastDayOfYear());
      default -> throw new IllegalArgumentException("no truncation \"" + to + "\"");
    };
  }

  /** By a pattern of {@code SimpleDateFormat}'s, or to the second in ISO 8601. */
  @SuppressWarnings("JavaUtilDate") // Its letters are the ones that mappings are written in.
  static String print(ZonedDateTime time, String format) {
    if (format.equals("unix") || format.equals("epoch")) {
      return Long.toString(
          format.equals("unix") ? time.toEpochSecond() : time.toInstant().toEpochMilli());
    }
    SimpleDateFormat printer =
        new SimpleDateFormat(
            format.isEmpty() ? "yyyy-MM-dd'T'HH:mm:ssXXX" : format, Locale.ENGLISH);
    printer.setTimeZone(TimeZone.getTimeZone(time.getZone()));
    return printer.format(Date.from(time.toInstant()));
  }
}

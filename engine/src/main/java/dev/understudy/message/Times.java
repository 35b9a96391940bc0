package dev.understudy.message;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.MessageOrBuilder;
import dev.understudy.document.Durations;
import dev.understudy.document.Node;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Timestamp and Duration messages. Null means a value that is not valid for the type. */
final class Times {
  private static final long YEAR_1 = -62_135_596_800L;
  private static final long YEAR_10000 = 253_402_300_800L;
  private static final long MAX_DURATION_SECONDS = 315_576_000_000L;
  private static final int NANOS_PER_SECOND = 1_000_000_000;

  /** RFC 3339, and what YAML adds: a date alone, a space before the time, and UTC by default. */
  private static final DateTimeFormatter TIMESTAMP =
      new DateTimeFormatterBuilder()
          .parseCaseInsensitive()
          .append(DateTimeFormatter.ISO_LOCAL_DATE)
          .optionalStart()
          .appendPattern("['T'][ ]")
          .append(DateTimeFormatter.ISO_LOCAL_TIME)
          .appendPattern("[ ][XXX][X]")
          .optionalEnd()
          .parseDefaulting(ChronoField.HOUR_OF_DAY, 0)
          .parseDefaulting(ChronoField.OFFSET_SECONDS, 0)
          .toFormatter(Locale.ROOT)
          .withResolverStyle(ResolverStyle.STRICT);

  private Times() {}

  static @Nullable DynamicMessage readTimestamp(Node node, Descriptor type) {
    Instant time =
        node instanceof Node.Value typed && typed.value() instanceof Instant given
            ? given
            : parse(Scalars.text(node));
    if (time == null || time.getEpochSecond() < YEAR_1 || time.getEpochSecond() >= YEAR_10000) {
      return null;
    }
    return message(type, time.getEpochSecond(), time.getNano());
  }

  static @Nullable DynamicMessage readDuration(Node node, Descriptor type) {
    Duration length =
        node instanceof Node.Value typed && typed.value() instanceof Duration given
            ? given
            : Durations.parse(Scalars.text(node));
    if (length == null) {
      return null;
    }
    // Java's nanos are never negative; protobuf's have the sign of the whole.
    boolean borrow = length.isNegative() && length.getNano() > 0;
    long seconds = length.getSeconds() + (borrow ? 1 : 0);
    int nanos = length.getNano() - (borrow ? NANOS_PER_SECOND : 0);
    return isDuration(seconds, nanos) ? message(type, seconds, nanos) : null;
  }

  static @Nullable Instant toInstant(MessageOrBuilder timestamp) {
    long seconds = (Long) WellKnownTypes.get(timestamp, 1);
    int nanos = (Integer) WellKnownTypes.get(timestamp, 2);
    boolean valid =
        seconds >= YEAR_1 && seconds < YEAR_10000 && nanos >= 0 && nanos < NANOS_PER_SECOND;
    return valid ? Instant.ofEpochSecond(seconds, nanos) : null;
  }

  static @Nullable Duration toDuration(MessageOrBuilder duration) {
    long seconds = (Long) WellKnownTypes.get(duration, 1);
    int nanos = (Integer) WellKnownTypes.get(duration, 2);
    return isDuration(seconds, nanos) ? Duration.ofSeconds(seconds, nanos) : null;
  }

  private static boolean isDuration(long seconds, int nanos) {
    return seconds >= -MAX_DURATION_SECONDS
        && seconds <= MAX_DURATION_SECONDS
        && Math.abs((long) nanos) < NANOS_PER_SECOND
        && Long.signum(seconds) * Integer.signum(nanos) >= 0;
  }

  private static @Nullable Instant parse(String text) {
    try {
      return OffsetDateTime.parse(text, TIMESTAMP).toInstant();
    } catch (DateTimeException e) {
      return null;
    }
  }

  private static DynamicMessage message(Descriptor type, long seconds, int nanos) {
    return DynamicMessage.newBuilder(type)
        .setField(type.findFieldByNumber(1), seconds)
        .setField(type.findFieldByNumber(2), nanos)
        .buildPartial();
  }
}

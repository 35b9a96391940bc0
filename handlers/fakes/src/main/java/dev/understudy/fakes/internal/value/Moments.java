package dev.understudy.fakes.internal.value;

import java.time.Instant;
import java.util.Objects;
import java.util.regex.Pattern;

/** Stretches of time, laid out so that things are made before they change, and expire later. */
enum Moments {
  LONG_AGO(-70 * 365, -18 * 365),
  EARLIER(-365, -31),
  LATELY(-30, -1),
  AHEAD(1, 90);

  private static final long DAY = 86_400;
  private static final Hints<Moments> HINTS =
      new Hints<Moments>()
          .on("birth birthday birthdate born dob", LONG_AGO)
          .on("create created creation start started begin from since joined issued first", EARLIER)
          .on("expire expires expiry expiration due deadline next until scheduled eta", AHEAD);
  private static final Pattern DATE =
      Pattern.compile("(.*_)?(date|birthday|birthdate|dob)|date_of_.*");
  private static final Pattern TIME =
      Pattern.compile(
          ".*_at|(.*_)?(timestamp|datetime)|created|updated|time|(.*_)?(create|creation|update|start|end|expire|expiry|delete)_time");

  private final int fromDay;
  private final int toDay;

  Moments(int fromDay, int toDay) {
    this.fromDay = fromDay;
    this.toDay = toDay;
  }

  static Moments suiting(String name) {
    return Objects.requireNonNullElse(HINTS.find(name), LATELY);
  }

  static boolean isDate(String name) {
    return DATE.matcher(name).matches();
  }

  static boolean isTime(String name) {
    return TIME.matcher(name).matches();
  }

  /** In seconds since 1970. */
  Span span(Draw draw) {
    long anchor = this == AHEAD ? draw.futureBegins : draw.pastEnds;
    return new Span(anchor + fromDay * DAY, anchor + toDay * DAY);
  }

  Instant any(Draw draw) {
    Span span = span(draw);
    return Instant.ofEpochSecond(draw.between(span.low(), span.high()));
  }
}

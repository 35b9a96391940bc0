package dev.understudy.fakes.internal.value;

import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The usual values of some number, with both ends included. */
record Span(long low, long high) {
  private static final Span ORDINARY = new Span(1, 100);
  private static final Hints<Span> HINTS =
      new Hints<Span>()
          .on("id", new Span(1, 99_999))
          .on("age", new Span(18, 80))
          .on("count quantity qty num", new Span(1, 20))
          .on("price cost amount total balance fee units", new Span(1, 499))
          .on("cents micros", new Span(100, 49_999))
          .on("salary", new Span(30_000, 150_000))
          .on("rating stars priority level version", new Span(1, 5))
          .on("percent percentage progress", new Span(0, 100))
          .on("ratio probability confidence fraction red green blue alpha", new Span(0, 1))
          .on("latitude lat", new Span(-90, 90))
          .on("longitude lng lon", new Span(-180, 180))
          .on("year", new Span(1990, 2025))
          .on("month", new Span(1, 12))
          .on("day", new Span(1, 28))
          .on("hour", new Span(1, 23))
          .on("minute second", new Span(1, 59))
          .on("port", new Span(1024, 9999))
          .on("byte", new Span(1024, 10 << 20))
          .on("width height", new Span(100, 1920))
          .on("status_code http_status", new Span(200, 200));

  static Span suiting(String name) {
    return Objects.requireNonNullElse(hinted(name), ORDINARY);
  }

  static @Nullable Span hinted(String name) {
    return HINTS.find(name);
  }

  static Set<String> phrases() {
    return HINTS.phrases();
  }
}

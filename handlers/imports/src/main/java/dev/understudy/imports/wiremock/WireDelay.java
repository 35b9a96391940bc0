package dev.understudy.imports.wiremock;

import com.google.common.collect.ImmutableMap;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.imports.common.Sections;
import dev.understudy.input.InvalidInputException;
import dev.understudy.stubs.reading.Dialect;
import java.time.Duration;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * A response's wait, in milliseconds: a range, and on top of it any log-normal one.
 *
 * @param median 0 if there is no log-normal part
 */
record WireDelay(Node place, long least, long most, double median, double sigma, double cap) {
  private static final double Z_99 = 2.3263478740408408;

  /** Null for none. */
  static @Nullable WireDelay of(Node.Mapping response, Dialect.Surroundings where) {
    Node dribble = Sections.given(response, "chunkedDribbleDelay");
    if (dribble != null) {
      where
          .problems()
          .warn(dribble.position(), "WireMock does not dribble a gRPC reply, nor do we");
    }
    long fixed = Sections.number(response, "fixedDelayMilliseconds", 0, 0);
    Node.Mapping spread = Sections.mapping(response, "delayDistribution");
    if (fixed == 0 && spread.entries().isEmpty()) {
      return null;
    }
    if (where.method().isClientStreaming()) {
      where
          .problems()
          .warn(
              response.position(), "WireMock applies no delay to a stream of requests, nor do we");
      return null;
    }
    String type = Sections.text(spread, "type", spread.entries().isEmpty() ? "fixed" : "");
    Sections.checkKeys(
        spread,
        "this delayDistribution",
        switch (type) {
          case "fixed" -> List.of("type", "milliseconds");
          case "uniform" -> List.of("type", "lower", "upper");
          case "lognormal" -> List.of("type", "median", "sigma", "maxValue");
          default ->
              throw new InvalidInputException(
                  spread.position(),
                  "a delayDistribution's \"type\" is fixed, uniform or lognormal");
        });
    long base = fixed + Sections.number(spread, "milliseconds", 0, 0);
    long lower = Sections.number(spread, "lower", 0, 0);
    return new WireDelay(
        spread,
        base + lower,
        base + Sections.number(spread, "upper", lower, lower),
        fraction(spread, "median", 0),
        fraction(spread, "sigma", 0),
        fraction(spread, "maxValue", Integer.MAX_VALUE));
  }

  private static double fraction(Node owner, String key, double usual) {
    Node value = Sections.given(owner, key);
    return value == null ? usual : Nodes.asDouble(value, key, 0, Integer.MAX_VALUE);
  }

  Duration draw(RandomGenerator random) {
    return Duration.ofMillis(
        random.nextLong(least, most + 1)
            + Math.round(
                median == 0 ? 0 : Math.min(cap, median * Math.exp(sigma * random.nextGaussian()))));
  }

  Object inOurs() {
    if (median == 0) {
      return least + "ms" + (most == least ? "" : ".." + most + "ms");
    }
    if (most > 0 || cap < Integer.MAX_VALUE) {
      throw new InvalidInputException(
          place.position(), "our log-normal delay has no maxValue, and no fixed part");
    }
    return ImmutableMap.of(
        "median",
        Math.round(Math.max(1, median)) + "ms",
        "p99",
        Math.round(Math.max(1, median) * Math.exp(sigma * Z_99)) + "ms");
  }
}

package dev.understudy.stubs.reading;

import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.internal.template.Templates;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;

/** Reads a {@code delay}: one length of time, a range, or a median with a tail. */
final class Delays {
  private static final Duration MAX = Duration.ofDays(365);
  private static final List<String> TAIL_KEYS = List.of("median", "p99");

  /** How many standard deviations above its mean a normal distribution's 99th percentile lies. */
  private static final double Z_99 = 2.3263478740408408;

  private record Range(Duration shortest, Duration longest) {}

  private Delays() {}

  /** The result draws a new length each time. */
  static Template<Duration> read(
      Node node, Templates templates, RandomGenerator random, Problems problems) {
    if (node instanceof Node.Mapping tail) {
      Nodes.checkKeys(tail, "a delay", TAIL_KEYS, problems);
      return logNormal(tail, templates, random);
    }
    Template<Range> range = templates.setting(node, Delays::range);
    return bindings -> {
      Range bounds = range.render(bindings);
      long spread = bounds.longest().minus(bounds.shortest()).toNanos();
      return spread == 0
          ? bounds.shortest()
          : bounds.shortest().plusNanos(random.nextLong(spread + 1));
    };
  }

  private static Template<Duration> logNormal(
      Node.Mapping tail, Templates templates, RandomGenerator random) {
    List<Template<Duration>> ends = new ArrayList<>();
    for (String key : TAIL_KEYS) {
      Node end = tail.get(key);
      if (end == null) {
        throw problem(
            tail, "this delay needs both \"median\" and \"p99\", as in {median: 20ms, p99: 400ms}");
      }
      ends.add(templates.setting(end, Delays::duration));
    }
    if (ends.get(0) instanceof Template.Constant<Duration> median
        && ends.get(1) instanceof Template.Constant<Duration> p99) {
      spread(tail, median.value(), p99.value());
    }
    return Templates.reportingFailure(
        bindings -> {
          Duration median = ends.get(0).render(bindings);
          double factor =
              Math.exp(spread(tail, median, ends.get(1).render(bindings)) * random.nextGaussian());
          return Duration.ofNanos(
              (long) Math.min(median.toNanos() * factor, (double) MAX.toNanos()));
        });
  }

  /** The standard deviation of the delay's logarithm. */
  private static double spread(Node tail, Duration median, Duration p99) {
    if (median.isZero() || p99.compareTo(median) < 0) {
      throw problem(tail, "\"median\" must be above zero, and \"p99\" no less than it");
    }
    return Math.log((double) p99.toNanos() / median.toNanos()) / Z_99;
  }

  private static Range range(Node node) {
    if (!(node instanceof Node.Scalar scalar) || !scalar.text().contains("..")) {
      return new Range(duration(node), duration(node));
    }
    String[] ends = scalar.text().split("\\.\\.", 2);
    Duration shortest = duration(Nodes.from(ends[0].strip(), node.position()));
    Duration longest = duration(Nodes.from(ends[1].strip(), node.position()));
    if (shortest.compareTo(longest) > 0) {
      throw problem(
          node, "the delay " + scalar.text() + " runs backwards; put the shorter time first");
    }
    return new Range(shortest, longest);
  }

  private static Duration duration(Node node) {
    Duration duration = Nodes.asDuration(node, "delay");
    if (duration.compareTo(MAX) > 0) {
      throw problem(
          node, "a delay runs from zero to a year; for no answer at all, use \"fault: hang\"");
    }
    return duration;
  }

  private static InvalidInputException problem(Node node, String message) {
    return new InvalidInputException(node.position(), message);
  }
}

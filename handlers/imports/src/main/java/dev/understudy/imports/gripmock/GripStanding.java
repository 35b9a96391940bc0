package dev.understudy.imports.gripmock;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import dev.understudy.document.Nodes;
import dev.understudy.imports.go.GoValues.Nothing;
import dev.understudy.stubs.internal.match.Regexes;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How well a stub suits a call, by GripMock's reckoning. The first part that differs decides.
 *
 * @param specificity how many of its keys name a value that the request has set
 * @param score ten times its priority, and how closely it resembles the request
 * @param keys how many it has in all
 */
record GripStanding(int specificity, double score, long keys, String id) {
  /**
   * GripMock would give a stub without an id a random one. Here those keep their order, behind the
   * others.
   */
  static final Comparator<GripStanding> BEST_FIRST =
      Comparator.comparingInt(GripStanding::specificity)
          .thenComparingDouble(GripStanding::score)
          .thenComparingLong(GripStanding::keys)
          .reversed()
          .thenComparing(standing -> standing.id.isEmpty())
          .thenComparing(GripStanding::id);

  private static final double OF_NO_KEYS = 0.1;

  /** {@code index} counts the messages of a bidirectional call from 0. */
  static GripStanding of(
      GripConditions conditions,
      List<? extends Map<String, Object>> requests,
      Map<String, Object> headers,
      long index) {
    GripStub stub = conditions.stub;
    List<GripBlock> blocks = conditions.blocks;
    double score =
        10.0 * stub.priority()
            + (stub.headers().isEmpty() ? 0 : resemblance(stub.headers(), headers));
    if (conditions.isBidi()) {
      return new GripStanding(
          0, score + inConversation(conditions, requests.get(0), index), 0, stub.id());
    }
    int counted =
        stub.inputs() == null && requests.size() > 1 ? 0 : Math.min(blocks.size(), requests.size());
    return new GripStanding(
        IntStream.range(0, counted)
            .map(i -> tellingKeys(stub.blocks().get(i), requests.get(i)))
            .sum(),
        score
            + (stub.inputs() == null
                ? ofBestRequest(blocks.get(0), requests)
                : 1000 + ofStream(blocks, requests)),
        Stream.concat(stub.blocks().stream(), Stream.of(stub.headers()))
            .flatMap(GripBlock::allChecks)
            .count(),
        stub.id());
  }

  private static int tellingKeys(GripBlock block, Map<String, Object> request) {
    return (int)
        block
            .allChecks()
            .filter(
                check ->
                    isTelling(
                        request.get(
                            GripWay.eitherSpelling(check.key().text(), request::containsKey))))
            .count();
  }

  /** A whole zero counts, as it is text to GripMock. */
  static boolean isTelling(@Nullable Object value) {
    return value != null
        && value != Nothing.NIL
        && !value.equals(false)
        && !value.equals(0.0)
        && !value.equals("")
        && !(value instanceof String text && text.endsWith("_UNSPECIFIED"))
        && !(value instanceof Map<?, ?> map && map.isEmpty());
  }

  /** A later message counts for more. */
  private static double ofBestRequest(
      GripBlock block, List<? extends Map<String, Object>> requests) {
    return IntStream.range(0, requests.size())
        .mapToDouble(i -> rank(block, requests.get(i)) * (i + 1) / requests.size())
        .max()
        .orElse(0);
  }

  private static double ofStream(
      List<GripBlock> blocks, List<? extends Map<String, Object>> requests) {
    if (blocks.size() == 1) {
      return requests.stream()
          .mapToDouble(request -> rank(blocks.get(0), request))
          .average()
          .orElse(1);
    }
    long exact =
        blocks.stream()
            .filter(
                block -> block.checks().stream().anyMatch(check -> check.way() == GripWay.EQUALS))
            .count();
    return 1100.0 * exact
        + (exact == blocks.size() ? 10_000 : 0)
        + 10.0 * blocks.size()
        + 50.0 * blocks.stream().mapToInt(block -> block.checks().size()).sum();
  }

  private static double inConversation(
      GripConditions conditions, Map<String, Object> request, long index) {
    List<GripBlock> blocks = conditions.blocks;
    if (conditions.stub.inputs() == null) {
      return resemblance(blocks.get(0), request);
    }
    if (Nodes.items(conditions.stub.output().get("stream")).isEmpty()) {
      return blocks.size() == 1
          ? ofStream(List.of(blocks.get(0), blocks.get(0)), List.of()) / 2
          : 0;
    }
    return index >= blocks.size()
        ? OF_NO_KEYS
        : blocks.get((int) index).isEmpty() ? 1 : byKeys(blocks.get((int) index), request);
  }

  private static double byKeys(GripBlock block, Map<String, Object> request) {
    return block.checks().stream()
            .filter(check -> block.passes(check, request))
            .mapToDouble(check -> check.way() == GripWay.EQUALS ? 100 : 10)
            .sum()
        + block.anyOf().stream().mapToDouble(choice -> byKeys(choice, request)).max().orElse(0);
  }

  private static double rank(GripBlock block, Map<String, Object> request) {
    boolean onlyEquals = block.isExact() && !block.isEmpty();
    return onlyEquals ? (block.matches(request) ? 1 : 0) : resemblance(block, request);
  }

  private static double resemblance(GripBlock block, Map<String, Object> view) {
    double sum =
        block.checks().stream()
            .filter(check -> check.way() == GripWay.GLOB && block.passes(check, view))
            .count();
    for (GripWay way : List.of(GripWay.EQUALS, GripWay.CONTAINS, GripWay.MATCHES)) {
      Map<String, Object> expected = new HashMap<>();
      block.checks().stream()
          .filter(check -> check.way() == way)
          .forEach(check -> expected.put(check.key().text(), check.expected()));
      sum += likeness(expected, view);
    }
    return sum
        + block.anyOf().stream().mapToDouble(choice -> resemblance(choice, view)).max().orElse(0);
  }

  /** One for being equal, and up to about as much again for what the parts have in common. */
  private static double likeness(Object expected, @Nullable Object actual) {
    if (expected instanceof Map<?, ?> keys && keys.isEmpty()) {
      return OF_NO_KEYS;
    }
    double equal =
        !(actual instanceof Boolean) && GripWay.EQUALS.holds(expected, actual, false) ? 1 : 0;
    if (expected instanceof Map<?, ?> keys && actual instanceof Map<?, ?> map) {
      return equal
          + keys.entrySet().stream()
                  .filter(entry -> map.containsKey(entry.getKey()))
                  .mapToDouble(entry -> likeness(entry.getValue(), map.get(entry.getKey())))
                  .sum()
              / Math.max(keys.size(), map.size());
    }
    if (expected instanceof List<?> items && actual instanceof List<?> list) {
      return equal
          + items.stream()
                  .mapToDouble(
                      item ->
                          list.stream().mapToDouble(each -> likeness(item, each)).max().orElse(0))
                  .sum()
              / Math.max(1, Math.max(items.size(), list.size()));
    }
    String text = GripWay.textOf(actual);
    Pattern regex =
        equal == 0 && expected instanceof String source ? GripWay.compiled(source) : null;
    if (regex == null || text == null || text.isEmpty() || !Regexes.find(regex, text)) {
      return equal;
    }
    Matcher found = regex.matcher(text);
    return found.find() ? (double) (found.end() - found.start()) / text.length() : 0;
  }
}

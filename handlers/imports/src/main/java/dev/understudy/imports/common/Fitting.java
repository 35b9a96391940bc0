package dev.understudy.imports.common;

import com.google.re2j.Pattern;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.Problem;
import dev.understudy.input.Problems;
import dev.understudy.stubs.internal.match.Subject;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.internal.template.Condition;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Another tool's matcher as one of our patterns. Whatever the tool matches fits the pattern, so
 * that our index can be used; unless there is a {@code gap}, nothing else does.
 *
 * @param pattern null if anything fits
 * @param gap what the pattern leaves unchecked
 * @param never why nothing can match
 */
public record Fitting(@Nullable Node pattern, @Nullable Problem gap, @Nullable Problem never) {
  /** Anything fits. */
  public static final Fitting ANYTHING = new Fitting(null, null, null);

  /** A value that is not set. */
  public static final Fitting UNSET = of(Nodes.from(null));

  /** A value that is. */
  public static final Fitting SET = of(Map.of("$present", true));

  private static final Node NOTHING = Nodes.from(Map.of("$in", List.of()));
  private static final Node EVERYTHING = Nodes.from(Map.of("$not", NOTHING));

  /** A pattern, from anything that {@link Nodes#from} takes. */
  public static Fitting of(Object pattern) {
    return new Fitting(Nodes.from(pattern), null, null);
  }

  /** Just this text, even if it looks like a template. */
  public static Fitting text(String text) {
    return of(text.contains("${") ? Map.of("$exact", text) : text);
  }

  /** A matcher that nothing meets. */
  public static Fitting never(Node place, String why) {
    return new Fitting(NOTHING, null, new Problem(place.position(), why));
  }

  /** The same, but known to let too much through. */
  public Fitting leaving(Node place, String what) {
    return new Fitting(pattern, new Problem(place.position(), what), never);
  }

  /** Each of them must match. */
  public static Fitting all(List<Fitting> parts) {
    return combined(
        parts,
        parts.stream()
            .map(Fitting::pattern)
            .filter(Objects::nonNull)
            .reduce(Fitting::both)
            .orElse(null));
  }

  /** One of them must. */
  public static Fitting any(List<Fitting> choices) {
    List<Fitting> possible =
        choices.stream().filter(choice -> choice.never == null).distinct().toList();
    if (possible.size() < 2) {
      return possible.isEmpty() ? choices.get(0) : possible.get(0);
    }
    return possible.contains(ANYTHING) ? ANYTHING : list(possible).under("$in");
  }

  /** A list of these, in order. */
  public static Fitting list(List<Fitting> items) {
    return combined(items, Nodes.from(items.stream().map(Fitting::orEverything).toList()));
  }

  /** A message or a map with these under their keys. */
  public static Fitting keyed(Map<String, Fitting> parts) {
    Map<String, Node> patterns = new LinkedHashMap<>();
    parts.forEach((key, part) -> patterns.put(key, part.orEverything()));
    return combined(List.copyOf(parts.values()), Nodes.from(patterns));
  }

  /** As the argument of an operator, or under a key. */
  public Fitting under(String key) {
    return keyed(Map.of(key, this));
  }

  /** A list that has an item of its own for each of these. Ours lets one item serve for several. */
  public static Fitting containing(List<Fitting> items, Node place) {
    Fitting some = items.isEmpty() ? SET : list(items).under("$contains");
    for (int i = 0; i < items.size(); i++) {
      for (Fitting other : items.subList(0, i)) {
        if (!areDisjoint(items.get(i).pattern, other.pattern)) {
          return some.leaving(place, "a list whose items may overlap");
        }
      }
    }
    return some;
  }

  /** Whatever this does not match. */
  public Fitting negated() {
    return never != null ? ANYTHING : gap != null ? new Fitting(null, gap, null) : under("$not");
  }

  /**
   * The keys of a stub that a whole matcher comes to. One that nothing meets gets a warning, and no
   * keys.
   */
  public Node.Mapping keys(Node stub, Problems remarks) {
    if (never != null) {
      remarks.warn(
          never.position().line() > 0 ? never.position() : stub.position(),
          "this stub can never match: " + never.message());
    }
    return (Node.Mapping)
        Nodes.placedAt(
            stub.position(), never != null || pattern == null ? Nodes.from(Map.of()) : pattern);
  }

  /**
   * The condition that goes with those keys, if they need one. {@code verdict} is the tool's own.
   */
  public @Nullable Condition rest(Predicate<Subject> verdict) {
    Problem open = never != null ? never : gap;
    return open == null
        ? null
        : new Condition() {
          @Override
          public boolean holds(Bindings call) {
            return never == null && verdict.test(call);
          }

          @Override
          public String source() {
            return "the matcher at " + open.position();
          }
        };
  }

  /** Whether no value can fit both. False if that is not plain to see. */
  public static boolean areDisjoint(@Nullable Node one, @Nullable Node other) {
    return one != null && other != null && (excludes(one, other) || excludes(other, one));
  }

  private static boolean excludes(Node one, Node other) {
    if (one instanceof Node.Mapping keys) {
      return keys.entries().stream()
          .anyMatch(
              entry ->
                  switch (entry.key().text()) {
                    case "$in" ->
                        Nodes.items(entry.value()).stream()
                            .allMatch(choice -> areDisjoint(choice, other));
                    case "$exact" -> areDisjoint(entry.value(), other);
                    case "$regex" ->
                        other instanceof Node.Scalar value
                            && !value.isNull()
                            && !Pattern.compile(Nodes.asText(entry.value(), "$regex"))
                                .matcher(value.text())
                                .find();
                    default ->
                        !entry.key().text().startsWith("$")
                            && areDisjoint(entry.value(), Nodes.get(other, entry.key().text()));
                  });
    }
    if (one instanceof Node.Sequence list && other instanceof Node.Sequence more) {
      return list.items().size() != more.items().size()
          || IntStream.range(0, list.items().size())
              .anyMatch(i -> areDisjoint(list.items().get(i), more.items().get(i)));
    }
    // Defaults are written one way only, with "null" beside them where a field may be unset.
    return one instanceof Node.Scalar value
        && other instanceof Node.Scalar another
        && !value.text().equals(another.text());
  }

  private Node orEverything() {
    return pattern != null ? pattern : EVERYTHING;
  }

  private static Fitting combined(List<Fitting> parts, @Nullable Node pattern) {
    return parts.stream()
        .filter(part -> part.never != null)
        .findFirst()
        .orElseGet(
            () ->
                new Fitting(
                    pattern,
                    parts.stream()
                        .map(Fitting::gap)
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElse(null),
                    null));
  }

  private static Node both(Node one, Node other) {
    if (one.equals(other)) {
      return one;
    }
    Map<String, Node> merged = keysOf(one);
    for (Map.Entry<String, Node> entry : keysOf(other).entrySet()) {
      if (entry.getKey().startsWith("$") && merged.containsKey(entry.getKey())) {
        return Nodes.from(
            Map.of("$not", Map.of("$in", List.of(Map.of("$not", one), Map.of("$not", other)))));
      }
      merged.merge(entry.getKey(), entry.getValue(), Fitting::both);
    }
    return Nodes.from(merged);
  }

  private static Map<String, Node> keysOf(Node pattern) {
    Map<String, Node> keys = new LinkedHashMap<>();
    if (pattern instanceof Node.Mapping mapping && !mapping.entries().isEmpty()) {
      mapping.entries().forEach(entry -> keys.put(entry.key().text(), entry.value()));
    } else {
      keys.put("$in", Nodes.from(List.of(pattern)));
    }
    return keys;
  }
}

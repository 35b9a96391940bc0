package dev.understudy.testkit;

import static java.util.Objects.requireNonNull;

import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.stubs.reading.StubSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * The keys of a stub or a verification so far. Immutable.
 *
 * @param earlier the answers of a sequence that are complete. Those of the next are among the keys
 */
record Draft(Node.Mapping keys, List<Node> earlier) {
  private static final List<String> ANSWERS =
      List.of("reply", "stream", "error", "fault", "hold", "fake", "pass", "sequence");

  Draft(Node.Mapping keys) {
    this(keys, List.of());
  }

  static Draft empty(Written at) {
    return new Draft(at.mapping());
  }

  boolean has(String key) {
    return keys.get(key) != null;
  }

  /** Whether the stub has an answer; in a sequence, whether the latest is one. */
  boolean answers() {
    return ANSWERS.stream().anyMatch(this::has);
  }

  /** Completes an answer of a sequence. */
  Draft then(Written at) {
    if (!answers() || has("sequence")) {
      throw at.invalid(
          answers()
              ? "this stub has a \"sequence\" already; add the answer there"
              : "then() follows an answer; give a reply or an error first");
    }
    if (has("times")) {
      throw at.invalid(
          "times() limits the whole stub, not one answer; to give an answer twice, repeat it, with then() between");
    }
    Map<Boolean, List<Node.Entry>> parts =
        keys.entries().stream()
            .collect(
                Collectors.partitioningBy(
                    entry -> StubSource.ANSWER_KEYS.contains(entry.key().text())));
    List<Node> all = new ArrayList<>(earlier);
    all.add(new Node.Mapping(at.position, requireNonNull(parts.get(true))));
    return new Draft(
        new Node.Mapping(keys.position(), requireNonNull(parts.get(false))), List.copyOf(all));
  }

  /** The stub as a file would have it. A sequence's latest answer must be one. */
  Node.Mapping stub(Written at) {
    if (earlier.isEmpty()) {
      return keys;
    }
    Draft whole = then(at);
    return whole.replacing(at, "sequence", whole.earlier).keys;
  }

  /** Sets a key that may be given once. */
  Draft with(Written at, String key, Object value) {
    Node given = keys.get(key);
    if (given != null) {
      String advice =
          switch (key) {
            case "reply" -> "use stream() for several messages, or then() for the next call";
            case "if" -> "there is room for one lambda or expression, so join them";
            default -> "give it once";
          };
      throw at.invalid("\"" + key + "\" was already given at " + given.position() + "; " + advice);
    }
    return replacing(at, key, value);
  }

  /** Adds to the list under a key. */
  Draft appending(Written at, String key, List<? extends Node> items) {
    Node given = keys.get(key);
    List<Node> all = new ArrayList<>(given == null ? List.of() : Nodes.asList(given));
    all.addAll(items);
    return replacing(at, key, all);
  }

  /** Changes the mapping under a key. */
  Draft inside(Written at, String key, UnaryOperator<Draft> change) {
    Node given = keys.get(key);
    return replacing(
        at,
        key,
        change.apply(given == null ? empty(at) : new Draft(Nodes.asMapping(given, key))).keys);
  }

  /** Sets each key of a mapping. */
  Draft withAll(Written at, Node mapping, String what) {
    Draft result = this;
    for (Node.Entry entry : Nodes.asMapping(mapping, what).entries()) {
      result = result.with(at, entry.key().text(), entry.value());
    }
    return result;
  }

  private Draft replacing(Written at, String key, Object value) {
    if (!earlier.isEmpty()
        && !StubSource.ANSWER_KEYS.contains(key)
        && !key.equals("id")
        && !key.equals("sequence")) {
      throw at.invalid(
          "\"" + key + "\" is for the whole stub, not one answer; give it before the first then()");
    }
    List<Node.Entry> entries = new ArrayList<>(keys.entries());
    entries.removeIf(entry -> entry.key().text().equals(key));
    entries.add(at.entry(key, value));
    return new Draft(new Node.Mapping(keys.position(), entries), earlier);
  }
}

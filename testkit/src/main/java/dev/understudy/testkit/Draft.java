package dev.understudy.testkit;

import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** The keys of a stub or a verification so far. Immutable. */
record Draft(Node.Mapping keys) {
  static Draft empty(Written at) {
    return new Draft(at.mapping());
  }

  boolean has(String key) {
    return keys.get(key) != null;
  }

  /** Sets a key that may be given once. */
  Draft with(Written at, String key, Object value) {
    Node earlier = keys.get(key);
    if (earlier != null) {
      String advice =
          switch (key) {
            case "reply" ->
                "use stream() for several messages, or one stub with times() for each call";
            case "if" -> "there is room for one lambda or expression, so join them";
            default -> "give it once";
          };
      throw at.invalid(
          "\"" + key + "\" was already given at " + earlier.position() + "; " + advice);
    }
    return replacing(at, key, value);
  }

  /** Adds to the list under a key. */
  Draft appending(Written at, String key, List<? extends Node> items) {
    Node earlier = keys.get(key);
    List<Node> all = new ArrayList<>(earlier == null ? List.of() : Nodes.asList(earlier));
    all.addAll(items);
    return replacing(at, key, all);
  }

  /** Changes the mapping under a key. */
  Draft inside(Written at, String key, UnaryOperator<Draft> change) {
    Node earlier = keys.get(key);
    return replacing(
        at,
        key,
        change.apply(earlier == null ? empty(at) : new Draft(Nodes.asMapping(earlier, key))).keys);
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
    List<Node.Entry> entries = new ArrayList<>(keys.entries());
    entries.removeIf(entry -> entry.key().text().equals(key));
    entries.add(at.entry(key, value));
    return new Draft(new Node.Mapping(keys.position(), entries));
  }
}

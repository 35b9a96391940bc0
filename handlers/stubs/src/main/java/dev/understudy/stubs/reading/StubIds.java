package dev.understudy.stubs.reading;

import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives each stub an id that no other has. */
public final class StubIds {
  private StubIds() {}

  /** The stub's own id, or else the fallback. One that has an owner already is a problem. */
  public static String claim(
      StubSource source,
      Map<String, Position> claimed,
      Function<String, @Nullable Position> owner,
      Supplier<String> fallback,
      Problems problems) {
    Node node = Nodes.get(source.body(), "id");
    String own = node == null ? null : problems.attempt(() -> Nodes.asText(node, "id"));
    String id = own == null || own.isEmpty() ? fallback.get() : own;
    Position position = node == null ? source.body().position() : node.position();
    Position earlier = owner.apply(id);
    if (earlier != null) {
      problems.add(
          position,
          "stub id \"" + id + "\" is also used at " + earlier + "; give each stub its own");
    }
    claimed.putIfAbsent(id, position);
    return id;
  }

  /** Stubs share a line in compact JSON, and share a whole position through a YAML alias. */
  public static String ofPlace(Position position, Map<String, Position> claimed) {
    String id = position.wholeLine().toString();
    if (claimed.containsKey(id)) {
      id = position.toString();
    }
    return claimed.containsKey(id) ? id + "#" + claimed.size() : id;
  }
}

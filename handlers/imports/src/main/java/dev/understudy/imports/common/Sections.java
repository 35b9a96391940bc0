package dev.understudy.imports.common;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.reading.StubSource;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the keys of another tool's stub, where null is as good as absent. All throw {@link
 * InvalidInputException}.
 */
public final class Sections {
  private Sections() {}

  /** A key's value, unless it is null. */
  public static @Nullable Node given(@Nullable Node owner, String key) {
    Node value = Nodes.get(owner, key);
    return value == null || value.isNull() ? null : value;
  }

  /** The mapping under a key, which is empty if it is absent. */
  public static Node.Mapping mapping(Node owner, String key) {
    Node value = given(owner, key);
    return value == null
        ? new Node.Mapping(owner.position(), List.of())
        : Nodes.asMapping(value, key);
  }

  /** The same, with only some keys allowed. */
  public static Node.Mapping section(Node owner, String key, List<String> allowed) {
    return checkKeys(mapping(owner, key), key, allowed);
  }

  /** Refuses a key that is not known. */
  public static Node.Mapping checkKeys(Node node, String what, Collection<String> allowed) {
    Node.Mapping mapping = Nodes.asMapping(node, what);
    Problems unknown = new Problems();
    Nodes.checkKeys(mapping, what, allowed, unknown);
    unknown.throwIfAny();
    return mapping;
  }

  /** The list under a key. */
  public static List<Node> list(Node owner, String key) {
    Node value = given(owner, key);
    if (value != null && !(value instanceof Node.Sequence)) {
      throw Nodes.mismatch(value, key, "a list");
    }
    return Nodes.items(value);
  }

  /** The text under a key. */
  public static String text(Node owner, String key, String usual) {
    Node value = given(owner, key);
    return value == null ? usual : Nodes.asText(value, key);
  }

  /** The whole number under a key. */
  public static long number(Node owner, String key, long least, long usual) {
    Node value = given(owner, key);
    return value == null ? usual : Nodes.asLong(value, key, least, Integer.MAX_VALUE);
  }

  /** Whether a key is true. */
  public static boolean isOn(Node owner, String key) {
    Node value = given(owner, key);
    return value != null && Nodes.asBoolean(value, key);
  }

  /** A copy with a key set. */
  public static Node.Mapping with(Node.Mapping owner, String key, Object value) {
    Node.Entry entry =
        new Node.Entry(
            new Node.Scalar(owner.position(), key, Node.Kind.QUOTED),
            Nodes.from(value, owner.position()));
    return new Node.Mapping(
        owner.position(),
        Stream.concat(Stream.of(entry), without(owner, key).entries().stream()).toList());
  }

  /** A copy without a key. */
  public static Node.Mapping without(Node.Mapping owner, String key) {
    return new Node.Mapping(
        owner.position(),
        owner.entries().stream().filter(entry -> !entry.key().text().equals(key)).toList());
  }

  /** A stub as the library keeps it. */
  public static StubSource source(MethodDescriptor method, String dialect, Node stub) {
    return new StubSource(
        new Node.Scalar(stub.position(), Schema.nameOf(method), Node.Kind.QUOTED),
        Nodes.from(Map.of(dialect, stub), stub.position()));
  }
}

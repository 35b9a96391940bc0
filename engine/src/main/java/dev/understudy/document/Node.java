package dev.understudy.document;

import dev.understudy.Internal;
import dev.understudy.input.Position;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A value as a user wrote it, before any field has given it a type. Immutable. */
@Internal
public sealed interface Node {
  /** Where the value begins. */
  Position position();

  /** Whether this is a scalar of {@link Kind#NULL}. */
  default boolean isNull() {
    return this instanceof Scalar scalar && scalar.kind() == Kind.NULL;
  }

  /** How a scalar was written. */
  enum Kind {
    /** Unquoted YAML, or a JSON number or boolean. Its meaning depends on the field. */
    PLAIN,
    /** A quoted or block string. */
    QUOTED,
    /** {@code null}, {@code ~} or nothing. */
    NULL
  }

  /** A single value with its exact text, such as {@code no}, {@code 007} or {@code 1.10}. */
  record Scalar(Position position, String text, Kind kind) implements Node {}

  /** A list. */
  record Sequence(Position position, List<Node> items) implements Node {
    /** Copies the items. */
    public Sequence {
      items = List.copyOf(items);
    }
  }

  /** Keys with their values, in the order written. Parsing never gives the same key twice. */
  record Mapping(Position position, List<Entry> entries) implements Node {
    /** Copies the entries. */
    public Mapping {
      entries = List.copyOf(entries);
    }

    /** The value under a key, or null if the key is absent. Searches the entries in order. */
    public @Nullable Node get(String key) {
      for (Entry entry : entries) {
        if (entry.key().text().equals(key)) {
          return entry.value();
        }
      }
      return null;
    }
  }

  /** One key of a mapping, with its value. */
  record Entry(Scalar key, Node value) {}

  /**
   * A Java value that already has a type, and no faithful text: a protobuf {@code Message}, {@code
   * EnumValueDescriptor} or {@code ByteString}, an {@code Instant} or a {@code Duration}. Parsing
   * never gives one.
   */
  record Value(Position position, Object value) implements Node {}
}

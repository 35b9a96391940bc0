package dev.understudy.document;

import com.google.common.base.Splitter;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.understudy.Internal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Paths of fields, such as {@code items.id}. A path goes through lists, and takes either spelling
 * of a name.
 */
@Internal
public final class FieldPaths {
  private FieldPaths() {}

  /** The names in a path. */
  public static List<String> split(String path) {
    return Splitter.on('.').splitToList(path);
  }

  /** Whether two names are one field's. */
  public static boolean areSame(String one, String other) {
    return one.replace("_", "").equalsIgnoreCase(other.replace("_", ""));
  }

  /**
   * Whether a path can lead somewhere in a type. What lies in a map, a Struct or an Any cannot be
   * told.
   */
  public static boolean fits(Descriptor type, List<String> path) {
    if (type.getFullName().matches("google\\.protobuf\\.(Struct|Value|ListValue|Any)")) {
      return true;
    }
    return type.getFields().stream()
        .anyMatch(
            field ->
                areSame(field.getName(), path.get(0))
                    && (path.size() == 1
                        || field.isMapField()
                        || (field.getJavaType() == FieldDescriptor.JavaType.MESSAGE
                            && fits(field.getMessageType(), path.subList(1, path.size())))));
  }

  /**
   * A copy with a value at some paths, or with null nothing, wherever the message that would hold
   * it is there.
   */
  public static Node put(Node message, Collection<String> paths, @Nullable Node value) {
    Node changed = message;
    for (String path : paths) {
      changed = at(changed, split(path), value);
    }
    return changed;
  }

  private static Node at(Node node, List<String> path, @Nullable Node value) {
    if (!(node instanceof Node.Mapping mapping)) {
      return Nodes.mapValues(node, item -> at(item, path, value));
    }
    List<Node.Entry> entries = new ArrayList<>();
    for (Node.Entry entry : mapping.entries()) {
      if (!areSame(entry.key().text(), path.get(0))) {
        entries.add(entry);
      } else if (path.size() > 1) {
        entries.add(
            new Node.Entry(entry.key(), at(entry.value(), path.subList(1, path.size()), value)));
      }
    }
    if (path.size() == 1 && value != null) {
      entries.add(
          new Node.Entry(new Node.Scalar(value.position(), path.get(0), Node.Kind.QUOTED), value));
    }
    return new Node.Mapping(node.position(), entries);
  }
}

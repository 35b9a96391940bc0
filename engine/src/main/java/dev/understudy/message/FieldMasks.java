package dev.understudy.message;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.MessageOrBuilder;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** FieldMask messages, whose paths are in camelCase when written as text. */
final class FieldMasks {
  private FieldMasks() {}

  /** Reads {@code "a.fooBar,b"} or a list of paths, in either spelling; null for anything else. */
  static @Nullable DynamicMessage read(Node node, Descriptor type) {
    DynamicMessage.Builder mask = DynamicMessage.newBuilder(type);
    for (Node item : Nodes.asList(node)) {
      if (!(item instanceof Node.Scalar scalar) || item.isNull()) {
        return null;
      }
      for (String path : scalar.text().split(",", -1)) {
        if (!path.isBlank()) {
          mask.addRepeatedField(type.findFieldByNumber(1), FieldNames.snakeCase(path.strip()));
        }
      }
    }
    return mask.buildPartial();
  }

  /** The mask as text, or null if reading that would give other paths. */
  static @Nullable String format(MessageOrBuilder mask) {
    StringJoiner text = new StringJoiner(",");
    for (Object item : (List<?>) WellKnownTypes.get(mask, 1)) {
      String path = (String) item;
      String camel = FieldNames.camelCase(path);
      if (path.isEmpty()
          || path.contains(",")
          || !FieldNames.snakeCase(camel.strip()).equals(path)) {
        return null;
      }
      text.add(camel);
    }
    return text.toString();
  }
}

package dev.understudy.stubs.internal.template;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.Position;
import dev.understudy.message.WellKnownTypes;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An expression that only reads a plain value, such as {@code request.customer.name} or {@code
 * index}. Most templates are no more than that, and this way they neither load CEL nor run it. It
 * takes only the cases whose meaning is beyond doubt, and leaves the rest, and all errors, to CEL.
 *
 * @param variable the one variable that it uses
 * @param value gives a string, a boolean, a signed integer or an enum's value
 */
record PlainRead(String variable, JavaType type, Template<Object> value) {
  private static final Set<FieldDescriptor.Type> PLAIN =
      EnumSet.of(
          FieldDescriptor.Type.STRING,
          FieldDescriptor.Type.BOOL,
          FieldDescriptor.Type.ENUM,
          FieldDescriptor.Type.INT32,
          FieldDescriptor.Type.INT64);

  /** Null if the expression is anything more. */
  static @Nullable PlainRead of(String source, Descriptor request) {
    if (source.equals("index")) {
      return new PlainRead(source, JavaType.LONG, Bindings::index);
    }
    List<String> names = List.of(source.split("\\.", -1));
    if (!names.get(0).equals("request")) {
      return null;
    }
    List<FieldDescriptor> path = new ArrayList<>();
    Descriptor owner = request;
    for (String name : names.subList(1, names.size())) {
      // CEL sees the well-known types as values of its own.
      FieldDescriptor field =
          owner == null || WellKnownTypes.hasJsonForm(owner) ? null : owner.findFieldByName(name);
      if (field == null || field.isRepeated()) {
        return null;
      }
      path.add(field);
      owner = field.getJavaType() == JavaType.MESSAGE ? field.getMessageType() : null;
    }
    if (path.isEmpty() || !PLAIN.contains(path.get(path.size() - 1).getType())) {
      return null;
    }
    return new PlainRead(
        "request",
        path.get(path.size() - 1).getJavaType(),
        bindings -> {
          Object value =
              bindings.request() != null
                  ? bindings.request()
                  : DynamicMessage.getDefaultInstance(request);
          for (FieldDescriptor field : path) {
            value = ((Message) value).getField(field);
          }
          return value;
        });
  }

  Template<String> asText() {
    return bindings -> {
      Object read = value.render(bindings);
      if (read instanceof EnumValueDescriptor constant) {
        return constant.getIndex() < 0 ? String.valueOf(constant.getNumber()) : constant.getName();
      }
      return read.toString();
    };
  }

  /** Null unless the target is a string, or of this value's own kind. */
  @Nullable Template<Node> asValue(@Nullable Destination target, Position position) {
    FieldDescriptor field = target == null ? null : target.single();
    if (field == null) {
      return null;
    }
    if (field.getJavaType() == JavaType.STRING) {
      Template<String> text = asText();
      return bindings -> new Node.Scalar(position, text.render(bindings), Node.Kind.QUOTED);
    }
    boolean fits =
        (isInteger(type) && isInteger(field.getJavaType()))
            || (type == JavaType.BOOLEAN && field.getJavaType() == type);
    return fits ? bindings -> Nodes.from(value.render(bindings), position) : null;
  }

  private static boolean isInteger(JavaType type) {
    return type == JavaType.INT || type == JavaType.LONG;
  }
}

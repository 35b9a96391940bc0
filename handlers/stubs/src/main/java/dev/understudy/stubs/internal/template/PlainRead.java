package dev.understudy.stubs.internal.template;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.document.Node;
import dev.understudy.input.Position;
import dev.understudy.message.MessageReader;
import dev.understudy.message.WellKnownTypes;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * An expression that only reads a plain value, such as {@code request.customer.name} or {@code
 * index}. Most templates are no more than that, and this way they neither load CEL nor run it. It
 * takes only the cases whose meaning is beyond doubt, and leaves the rest, and all errors, to CEL.
 *
 * @param variable the one variable that it uses
 * @param value gives a string, a boolean, a signed integer or an enum's value
 * @param isSet false for a field that can tell that it was not sent
 */
record PlainRead(
    String variable, JavaType type, Template<Object> value, Predicate<Bindings> isSet) {
  private static final Set<FieldDescriptor.Type> PLAIN =
      EnumSet.of(
          FieldDescriptor.Type.STRING,
          FieldDescriptor.Type.BOOL,
          FieldDescriptor.Type.ENUM,
          FieldDescriptor.Type.INT32,
          FieldDescriptor.Type.INT64);

  /** Null if the expression is anything more. */
  static @Nullable PlainRead of(String source, @Nullable Descriptor request) {
    if (source.equals("index") || source.equals("attempt")) {
      return new PlainRead(
          source,
          JavaType.LONG,
          source.equals("index") ? Bindings::index : Bindings::attempt,
          bindings -> true);
    }
    if (request == null) {
      return null;
    }
    List<FieldDescriptor> path = new ArrayList<>(path(source, request));
    FieldDescriptor last = path.isEmpty() ? null : path.remove(path.size() - 1);
    if (last == null || !PLAIN.contains(last.getType())) {
      return null;
    }
    Template<Message> holder =
        bindings -> {
          Message message =
              bindings.request() != null
                  ? bindings.request()
                  : DynamicMessage.getDefaultInstance(request);
          for (FieldDescriptor field : path) {
            message = (Message) message.getField(field);
          }
          return message;
        };
    return new PlainRead(
        "request",
        last.getJavaType(),
        bindings -> holder.render(bindings).getField(last),
        last.hasPresence() ? bindings -> holder.render(bindings).hasField(last) : bindings -> true);
  }

  /**
   * The fields that text such as {@code request.a.b} reads, if they are single ones of ordinary
   * messages; else none.
   */
  static List<FieldDescriptor> path(String source, Descriptor request) {
    List<String> names = List.of(source.split("\\.", -1));
    if (!names.get(0).equals("request")) {
      return List.of();
    }
    List<FieldDescriptor> path = new ArrayList<>();
    Descriptor owner = request;
    for (String name : names.subList(1, names.size())) {
      FieldDescriptor field =
          owner == null || WellKnownTypes.hasJsonForm(owner) ? null : owner.findFieldByName(name);
      if (field == null || field.isRepeated()) {
        return List.of();
      }
      path.add(field);
      owner = field.getJavaType() == JavaType.MESSAGE ? field.getMessageType() : null;
    }
    return path;
  }

  Template<String> asText() {
    return bindings -> {
      Object read = value.render(bindings);
      return read instanceof EnumValueDescriptor constant
          ? EnumNames.text(constant)
          : read.toString();
    };
  }

  /** Null unless the target is a string, or of this value's own kind. */
  @Nullable Template<Node> asValue(
      @Nullable Destination target, Position position, MessageReader reader) {
    FieldDescriptor field = target == null ? null : target.single();
    if (target == null || field == null) {
      return null;
    }
    boolean isText = field.getJavaType() == JavaType.STRING;
    if (!isText
        && !(isInteger(type) && isInteger(field.getJavaType()))
        && !(type == JavaType.BOOLEAN && field.getJavaType() == type)) {
      return null;
    }
    Template<String> text = asText();
    Node.Kind kind = isText ? Node.Kind.QUOTED : Node.Kind.PLAIN;
    return bindings -> {
      Node node = new Node.Scalar(position, text.render(bindings), kind);
      return isSet.test(bindings) ? node : target.forUnset(node, reader);
    };
  }

  private static boolean isInteger(JavaType type) {
    return type == JavaType.INT || type == JavaType.LONG;
  }
}

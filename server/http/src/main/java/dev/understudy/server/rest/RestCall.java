package dev.understudy.server.rest;

import com.google.common.base.Ascii;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.document.Node;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Urls;
import dev.understudy.message.MessageReader;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A request's path, matched to a method.
 *
 * @param pathValues one for each of the binding's path fields
 */
public record RestCall(Binding binding, List<ByteString> pathValues) {
  /** What Google's clients, and browsers' cache busters, add to any URL. */
  private static final Set<String> SYSTEM_PARAMETERS =
      Set.of("_", "access_token", "alt", "fields", "key", "prettyPrint", "quotaUser");

  private static final Pattern MAP_ENTRY = Pattern.compile("([^\\[]+)\\[(.*)]", Pattern.DOTALL);

  /** A call without a rule, whose bodies are the whole messages. */
  public static RestCall direct(MethodDescriptor method) {
    FieldPath request = FieldPath.whole(method.getInputType());
    FieldPath reply = FieldPath.whole(method.getOutputType());
    return new RestCall(new Binding(method, List.of(), request, reply), List.of());
  }

  /**
   * Puts the request together. Where they set the same field, the path wins.
   *
   * @param body null if it is empty
   * @throws InvalidInputException naming the place in the body, or the parameter
   */
  public Message request(@Nullable Node body, List<Urls.Parameter> query, MessageReader reader) {
    Message.Builder request = DynamicMessage.newBuilder(binding.method().getInputType());
    FieldPath target = binding.body();
    if (body != null && target != null) {
      target.set(request, body, reader);
    } else if (body != null && !(body instanceof Node.Mapping empty && empty.entries().isEmpty())) {
      throw new InvalidInputException(
          Position.of(""), "this route takes no body; put the fields in the query");
    }
    if (target == null || !target.fields().isEmpty()) {
      readQuery(query, request, reader);
    }
    for (int i = 0; i < pathValues.size(); i++) {
      Node value = scalar(Position.of("the path"), pathValues.get(i));
      binding.pathFields().get(i).set(request, value, reader);
    }
    Message message = request.buildPartial();
    if (!message.isInitialized()) {
      throw new InvalidInputException(
          Position.of(""),
          "required fields are missing: " + message.getInitializationErrorString());
    }
    return message;
  }

  private static void readQuery(
      List<Urls.Parameter> query, Message.Builder request, MessageReader reader) {
    Descriptor type = request.getDescriptorForType();
    Set<FieldPath> seen = new HashSet<>();
    for (Urls.Parameter parameter : query) {
      String name = parameter.name();
      if (name.startsWith("$") || (SYSTEM_PARAMETERS.contains(name) && !hasField(type, name))) {
        continue;
      }
      Position where = Position.of("parameter " + Ascii.truncate(name, 100, "..."));
      Matcher entry = MAP_ENTRY.matcher(name);
      boolean keyed = entry.matches();
      FieldPath path = FieldPath.parse(type, keyed ? entry.group(1) : name, where, reader);
      Node value = scalar(where, parameter.value());
      if (keyed && path.last().isMapField()) {
        Node.Scalar key = new Node.Scalar(where, entry.group(2), Node.Kind.PLAIN);
        value = new Node.Mapping(where, List.of(new Node.Entry(key, value)));
      } else if (path.last().isMapField()) {
        throw new InvalidInputException(where, "this is a map; write " + name + "[key]=value");
      } else if (keyed && !(entry.group(2).isEmpty() && path.last().isRepeated())) {
        throw new InvalidInputException(where, "this is not a map; leave out the brackets");
      } else if (path.last().isRepeated()) {
        value = new Node.Sequence(where, List.of(value));
      } else if (!seen.add(path)) {
        throw new InvalidInputException(where, "this is given twice, but the field is not a list");
      }
      path.set(request, value, reader);
    }
  }

  private static boolean hasField(Descriptor type, String name) {
    return type.getFields().stream()
        .anyMatch(field -> field.getName().equals(name) || field.getJsonName().equals(name));
  }

  private static Node scalar(Position where, ByteString value) {
    if (!value.isValidUtf8()) {
      throw new InvalidInputException(where, "this is not UTF-8");
    }
    return new Node.Scalar(where, value.toStringUtf8(), Node.Kind.PLAIN);
  }
}

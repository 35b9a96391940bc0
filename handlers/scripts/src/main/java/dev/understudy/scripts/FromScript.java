package dev.understudy.scripts;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import com.google.protobuf.UnsafeByteOperations;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problem;
import dev.understudy.input.Problems;
import dev.understudy.message.MessageReader;
import dev.understudy.message.WellKnownTypes;
import dev.understudy.schema.Schema;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.graalvm.polyglot.Value;
import org.jspecify.annotations.Nullable;

/**
 * Reads the flat lists of tokens that {@code runtime/values.js} makes of values. They become nodes,
 * so that scripts' messages follow the same rules as those in stub files.
 */
final class FromScript {
  /** Marks the tokens that follow it. Any other token is a string, number, boolean or null. */
  enum Tag {
    /** Keys and values, up to {@link #END}. */
    OBJECT,
    /** Values, up to {@link #END}. */
    LIST,
    END,
    /** Its digits. */
    BIGINT,
    /** An {@code ArrayBuffer}, an offset and a length. */
    BYTES,
    /** Milliseconds since 1970. */
    DATE,
    /** Words for something that no message can hold. */
    UNFIT
  }

  private static final Position NOWHERE = Position.of("");

  private final Schema schema;
  private final MessageReader reader;

  FromScript(Schema schema) {
    this.schema = schema;
    this.reader = new MessageReader(schema);
  }

  /** Throws {@link InvalidInputException} if the value does not fit the type. */
  DynamicMessage message(Value tokens, Descriptor type) {
    Node node = untyped(tokens);
    if (node.isNull() && type.getFields().isEmpty()) {
      return DynamicMessage.getDefaultInstance(type);
    }
    if (node.isNull() && !WellKnownTypes.hasJsonForm(type)) {
      throw new InvalidInputException(
          NOWHERE, "there is no value; give a " + type.getName() + ", or {} for an empty one");
    }
    try {
      return reader.read(node, type);
    } catch (InvalidInputException e) {
      return reader.read(withOneSpelling(node, type), type);
    }
  }

  /** The details of an error, each as an Any. */
  List<Message> details(Value tokens) {
    Descriptor any = Objects.requireNonNull(schema.findMessage("google.protobuf.Any"));
    List<Message> details = new ArrayList<>();
    Nodes.asList(untyped(tokens)).forEach(detail -> details.add(reader.read(detail, any)));
    return details;
  }

  static byte[] bytes(Value tokens) {
    return ((ByteString) ((Node.Value) untyped(tokens)).value()).toByteArray();
  }

  static Node untyped(Value tokens) {
    Iterator<@Nullable Object> rest = Arrays.asList(tokens.as(Object[].class)).iterator();
    return node(rest.next(), rest, "");
  }

  /** A failure on one line, in words for the script's author. */
  static String describe(Throwable failure) {
    if (failure instanceof InvalidInputException invalid) {
      return invalid.problems().stream().map(Problem::message).collect(Collectors.joining(" | "));
    }
    return Objects.requireNonNullElse(failure.getMessage(), failure.toString());
  }

  private static Node node(@Nullable Object token, Iterator<@Nullable Object> rest, String key) {
    if (token instanceof String text) {
      return quoted(text);
    }
    if (token instanceof Double number && number == Math.rint(number) && isPlainWhole(number)) {
      return plain(Long.toString(number.longValue()));
    }
    if (!(token instanceof Tag tag)) {
      return Nodes.from(token, NOWHERE);
    }
    return switch (tag) {
      case OBJECT -> mapping(rest);
      case LIST -> sequence(rest, key);
      case BIGINT -> plain(String.valueOf(rest.next()));
      case BYTES -> new Node.Value(NOWHERE, buffer(rest));
      case DATE -> new Node.Value(NOWHERE, Instant.ofEpochMilli(number(rest)));
      case UNFIT, END -> {
        String subject = key.isEmpty() ? "the value" : "\"" + key + "\"";
        throw new InvalidInputException(NOWHERE, subject + " is " + rest.next());
      }
    };
  }

  /** Whether a whole number can be written without ".0" or an exponent and lose nothing. */
  private static boolean isPlainWhole(double number) {
    return Math.abs(number) < 0x1p63 && Double.compare(number, -0.0) != 0;
  }

  private static Node mapping(Iterator<@Nullable Object> rest) {
    List<Node.Entry> entries = new ArrayList<>();
    while (rest.next() instanceof String key) {
      entries.add(new Node.Entry(quoted(key), node(rest.next(), rest, key)));
    }
    return new Node.Mapping(NOWHERE, entries);
  }

  private static Node sequence(Iterator<@Nullable Object> rest, String key) {
    List<Node> items = new ArrayList<>();
    for (Object token = rest.next(); token != Tag.END; token = rest.next()) {
      items.add(node(token, rest, key));
    }
    return new Node.Sequence(NOWHERE, items);
  }

  private static ByteString buffer(Iterator<@Nullable Object> rest) {
    Value buffer = Value.asValue(rest.next());
    long offset = number(rest);
    byte[] bytes = new byte[(int) number(rest)];
    buffer.readBuffer(offset, bytes, 0, bytes.length);
    return UnsafeByteOperations.unsafeWrap(bytes);
  }

  private static long number(Iterator<@Nullable Object> rest) {
    return ((Number) Objects.requireNonNull(rest.next())).longValue();
  }

  /**
   * {@code {...request, displayName}} names a field twice if the request spells it {@code
   * display_name}. As with any repeated key in JavaScript, the later one is meant.
   */
  private Node withOneSpelling(Node node, Descriptor type) {
    if (node instanceof Node.Sequence list) {
      return new Node.Sequence(
          NOWHERE, list.items().stream().map(item -> withOneSpelling(item, type)).toList());
    }
    if (!(node instanceof Node.Mapping mapping) || WellKnownTypes.hasJsonForm(type)) {
      return node;
    }
    boolean isMap = type.getOptions().getMapEntry();
    Map<Object, Node.Entry> entries = new LinkedHashMap<>();
    for (Node.Entry entry : mapping.entries()) {
      FieldDescriptor field =
          isMap
              ? type.findFieldByNumber(2)
              : new Problems().attempt(() -> reader.field(type, entry.key()));
      Node value =
          field != null && field.getJavaType() == FieldDescriptor.JavaType.MESSAGE
              ? withOneSpelling(entry.value(), field.getMessageType())
              : entry.value();
      entries.put(isMap || field == null ? entry.key() : field, new Node.Entry(entry.key(), value));
    }
    return new Node.Mapping(NOWHERE, List.copyOf(entries.values()));
  }

  private static Node.Scalar quoted(String text) {
    return new Node.Scalar(NOWHERE, text, Node.Kind.QUOTED);
  }

  private static Node plain(String text) {
    return new Node.Scalar(NOWHERE, text, Node.Kind.PLAIN);
  }
}

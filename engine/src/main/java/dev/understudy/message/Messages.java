package dev.understudy.message;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.Internal;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.SourceText;
import dev.understudy.schema.Schema;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/** Converts between messages and the Java values that stand for them. Safe from any thread. */
public final class Messages {
  private final MessageReader reader;
  private final FieldNames names;
  private final UntypedValues untyped;
  private final Map<Pairing, Converter> converters = new ConcurrentHashMap<>();

  /** The schema supplies extensions, and the types that an Any can hold. */
  public Messages(Schema schema) {
    this.reader = new MessageReader(schema);
    this.names = new FieldNames(schema);
    this.untyped = new UntypedValues(schema, names);
  }

  /**
   * A message from JSON or YAML text, a {@code Map}, a record, a {@code JsonNode}, or a generated
   * or dynamic message or builder. Text inside any of those is a value, and is not parsed.
   *
   * @throws InvalidInputException if the value does not fit the type, or lacks a required field
   */
  public DynamicMessage from(Object value, Descriptor type) {
    Node node =
        value instanceof CharSequence text
            ? Documents.parseOne(new SourceText(type.getName(), text.toString()))
            : Nodes.from(value, Position.of(""));
    return reader.read(node, type);
  }

  /**
   * The message as a {@code DynamicMessage}, a generated message, a record, a {@code Map} or a
   * {@code JsonNode}.
   *
   * <p>A {@code Map} or {@code JsonNode} lists fields as the .proto file spells them and finds them
   * under either spelling; it has every field but unset ones with presence. A record may leave
   * fields out; for an unset field with presence it gets null, an empty {@code Optional}, or a
   * primitive's default.
   *
   * @throws IllegalArgumentException if the class {@linkplain #checkFits does not fit}, or cannot
   *     hold one of this message's values
   */
  public <T> T to(DynamicMessage message, Class<T> javaType) {
    Converter converter = converter(javaType, message.getDescriptorForType());
    return javaType.cast(Objects.requireNonNull(converter.convert(message)));
  }

  /**
   * Checks that a class can stand for a message type.
   *
   * @throws IllegalArgumentException saying why it cannot, for each component at fault
   */
  @Internal
  public void checkFits(Class<?> javaType, Descriptor type) {
    converter(javaType, type);
  }

  private Converter converter(Class<?> javaType, Descriptor type) {
    return converters.computeIfAbsent(
        new Pairing(javaType, type), key -> new Converters(names, untyped).whole(javaType, type));
  }
}

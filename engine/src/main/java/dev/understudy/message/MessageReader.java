package dev.understudy.message;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.Internal;
import dev.understudy.document.Node;
import dev.understudy.input.InvalidInputException;
import dev.understudy.schema.Schema;

/**
 * Reads nodes as protobuf values, each by the type of its field. Safe from any thread; keep one for
 * a schema, since it caches field names.
 *
 * <p>Every method throws {@link InvalidInputException}, with all the problems of the node. Only
 * {@link #read} insists on required fields.
 */
@Internal
public final class MessageReader {
  private final Schema schema;
  private final FieldNames names;
  private final boolean fromClients;

  /** The schema supplies extensions, and the types that an Any can hold. */
  public MessageReader(Schema schema) {
    this(schema, false);
  }

  /**
   * A reader of what other programs wrote, to which {@code @wire} in a Struct is a key like any
   * other.
   */
  public static MessageReader ofClients(Schema schema) {
    return new MessageReader(schema, true);
  }

  private MessageReader(Schema schema, boolean fromClients) {
    this.schema = schema;
    this.fromClients = fromClients;
    this.names = new FieldNames(schema);
  }

  /** A whole message, with its required fields at every depth. */
  public DynamicMessage read(Node node, Descriptor type) {
    Reading reading = new Reading(schema, names, fromClients, Reading.Mode.COMPLETE);
    return reading.result(reading.message(node, type, null));
  }

  /** A message in which required fields may be missing. */
  public DynamicMessage readPartial(Node node, Descriptor type) {
    Reading reading = new Reading(schema, names, fromClients, Reading.Mode.PARTIAL);
    return reading.result(reading.message(node, type, null));
  }

  /** A message that was printed under an earlier schema: fields that have gone are left out. */
  public DynamicMessage readStored(Node node, Descriptor type) {
    Reading reading = new Reading(schema, names, fromClients, Reading.Mode.LENIENT);
    return reading.result(reading.message(node, type, null));
  }

  /** The field that a key names: in either spelling, by its JSON name, or as {@code [pkg.ext]}. */
  public FieldDescriptor field(Descriptor type, Node.Scalar key) {
    return names.require(type, key);
  }

  /**
   * One singular value or one element of a list, as {@link DynamicMessage#getField} would give it.
   * For a map, pass the key or value field of its entry type.
   */
  public Object readElement(Node node, FieldDescriptor field) {
    Reading reading = new Reading(schema, names, fromClients, Reading.Mode.PARTIAL);
    return reading.result(reading.element(node, field));
  }

  /**
   * Sets a singular field, or adds to a list or a map. Null leaves the field as it is, unless it is
   * a Value or a NullValue. After a problem the builder may hold part of the field.
   */
  public void readField(Node node, FieldDescriptor field, Message.Builder builder) {
    Reading reading = new Reading(schema, names, fromClients, Reading.Mode.PARTIAL);
    reading.field(node, field, builder);
    reading.result(builder);
  }

  /** The loaded type that the {@code @type} of an Any names, as a URL or as a full name. */
  public Descriptor anyType(Node typeUrl) {
    return Anys.type(typeUrl, schema);
  }
}

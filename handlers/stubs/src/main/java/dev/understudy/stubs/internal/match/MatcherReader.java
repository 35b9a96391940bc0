package dev.understudy.stubs.internal.match;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.call.MetadataValues;
import dev.understudy.document.FieldPaths;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.message.MessagePrinter;
import dev.understudy.message.MessageReader;
import dev.understudy.schema.Schema;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads a stub's {@code when} and its kin into matchers, by the types of the schema. */
final class MatcherReader {
  /** Stands in for a part that had a problem, so that the other parts are still checked. */
  static final Matcher BROKEN = new Structure.All(List.of());

  /** Stands in a pattern for a field that {@code $ignore} names. */
  private static final Object IGNORED = new Object();

  private final Schema schema;
  private final MessageReader reader;
  private final Problems problems;

  MatcherReader(Schema schema, MessageReader reader, Problems problems) {
    this.schema = schema;
    this.reader = reader;
    this.problems = problems;
  }

  /**
   * Where a matcher stands.
   *
   * @param blank what a field without presence holds when it was not sent
   * @param exact whether this is inside {@code $exact}
   */
  record Place(Shape shape, @Nullable Object blank, boolean exact) {
    Place inner(Shape shape) {
      return new Place(shape, null, exact);
    }
  }

  Matcher read(Node node, Shape shape) {
    return read(node, new Place(shape, null, false));
  }

  Matcher read(Node node, Place place) {
    return Objects.requireNonNullElse(problems.attempt(() -> readOrThrow(node, place)), BROKEN);
  }

  List<Matcher> readAll(List<Node> nodes, Place place) {
    return nodes.stream().map(node -> read(node, place)).toList();
  }

  /** A single value, typed by its shape. */
  Object literal(Node node, Shape shape) {
    if (shape instanceof Shape.Scalar scalar) {
      return ComparedValues.ofElement(scalar.field(), reader.readElement(node, scalar.field()));
    }
    if (shape instanceof Shape.Whole whole) {
      return ComparedValues.ofMessage(reader.readPartial(node, whole.type()));
    }
    String name = ((Shape.HeaderValue) shape).name();
    if (node instanceof Node.Value value && value.value() instanceof ByteString bytes) {
      return MetadataValues.isBinary(name) ? bytes : bytes.toStringUtf8();
    }
    String text = Nodes.asText(node, name);
    return MetadataValues.isBinary(name)
        ? Nodes.at(node, () -> ByteString.copyFrom(MetadataValues.decodeBinary(name, text)))
        : text;
  }

  private Matcher readOrThrow(Node node, Place place) {
    Shape shape = place.shape();
    if (node instanceof Node.Value marked && marked.value().equals(IGNORED)) {
      return new Structure.All(List.of());
    }
    if (!place.exact() && node instanceof Node.Mapping keys && keys.get("$ignore") != null) {
      return readOrThrow(ignoring(keys), place);
    }
    if (node.isNull()
        && !shape.is(Form.VALUE)
        && !(shape.is(FieldDescriptor.JavaType.ENUM) && isNullValue(shape))) {
      return new Operators.Present(false, place.blank());
    }
    if (node instanceof Node.Value && shape instanceof Shape.Whole whole) {
      // A message from Java lists the fields that it has set; written out, "$" keys stay literal.
      Node written = new MessagePrinter(schema).toNode(reader.readPartial(node, whole.type()));
      return structure(written, place, true);
    }
    boolean takesDollarKeys = shape.unwrapped() instanceof Shape.MapOf || shape.is(Form.VALUE);
    if (!(node instanceof Node.Mapping mapping) || (place.exact() && takesDollarKeys)) {
      return structure(node, place, false);
    }
    List<Matcher> conditions = new ArrayList<>();
    List<Node.Entry> plain = new ArrayList<>();
    for (Node.Entry entry : mapping.entries()) {
      if (entry.key().text().startsWith("$")) {
        OperatorReader operator = new OperatorReader(this, entry, place);
        conditions.add(Objects.requireNonNullElse(problems.attempt(operator::read), BROKEN));
      } else {
        plain.add(entry);
      }
    }
    if (conditions.isEmpty() || !plain.isEmpty()) {
      conditions.add(0, structure(new Node.Mapping(node.position(), plain), place, false));
    }
    return conditions.size() == 1 ? conditions.get(0) : new Structure.All(List.copyOf(conditions));
  }

  private static Node ignoring(Node.Mapping operators) {
    Node paths = requireNonNull(operators.get("$ignore"));
    if (operators.entries().size() != 2 || operators.get("$exact") == null) {
      throw new InvalidInputException(
          paths.position(), "$ignore goes beside $exact alone; elsewhere, leave the field out");
    }
    List<String> names =
        Nodes.asList(paths).stream().map(path -> Nodes.asText(path, "a field to ignore")).toList();
    return Nodes.from(
        Map.of(
            "$exact",
            FieldPaths.put(
                requireNonNull(operators.get("$exact")),
                names,
                new Node.Value(paths.position(), IGNORED))),
        operators.position());
  }

  private Matcher structure(Node node, Place place, boolean literal) {
    Shape shape = place.shape();
    Shape element = shape.listElement();
    if (element != null && node instanceof Node.Sequence list) {
      return new Structure.Items(
          list.items().stream().map(item -> part(item, place.inner(element), literal)).toList());
    }
    if (shape instanceof Shape.Header) {
      return new Operators.SomeElement(read(node, place.inner(requireNonNull(element))), true);
    }
    if (shape instanceof Shape.ListOf) {
      throw new InvalidInputException(
          node.position(),
          "this is a list, but the stub gives "
              + Nodes.describe(node)
              + "; write [...], or use $contains");
    }
    // "@wire" gives a whole message as bytes, so it has no fields to match one by one.
    boolean encoded = shape instanceof Shape.Whole && isEncoded(node, shape);
    if (!encoded && shape.unwrapped() instanceof Shape.MapOf map) {
      return entries(Nodes.asMapping(node, "a map"), map.entry(), place, literal);
    }
    if (!encoded && shape instanceof Shape.Whole whole && node instanceof Node.Mapping mapping) {
      Descriptor type = whole.type();
      if (shape.is(Form.FIELDS)) {
        return fields(mapping, type, place, literal);
      }
      if (shape.is(Form.ANY)) {
        return any(mapping, place, literal);
      }
      if (shape.is(Form.VALUE)) {
        FieldDescriptor structFields =
            type.findFieldByName("struct_value").getMessageType().findFieldByNumber(1);
        return entries(mapping, structFields, place, literal);
      }
    }
    Object expected = literal(node, shape);
    return new Structure.Equal(expected instanceof List<?> view ? List.copyOf(view) : expected);
  }

  private static boolean isEncoded(Node node, Shape shape) {
    return node instanceof Node.Mapping mapping
        && mapping.get("@wire") != null
        && (mapping.entries().size() == 1 || shape.is(Form.ANY));
  }

  private Matcher part(Node node, Place place, boolean literal) {
    return literal ? structure(node, place, true) : read(node, place);
  }

  private Matcher fields(Node.Mapping mapping, Descriptor type, Place place, boolean literal) {
    Map<Step, Matcher> parts = new LinkedHashMap<>();
    for (Node.Entry entry : mapping.entries()) {
      FieldDescriptor field = problems.attempt(() -> reader.field(type, entry.key()));
      if (field != null) {
        Object blank = ComparedValues.ofField(DynamicMessage.getDefaultInstance(type), field);
        Place inner = new Place(Shape.ofField(field), blank, place.exact());
        addPart(parts, new Step.Field(field), part(entry.value(), inner, literal), entry.key());
      }
    }
    return container(Message.class, parts, place);
  }

  private Matcher entries(
      Node.Mapping mapping, FieldDescriptor mapField, Place place, boolean literal) {
    Shape keys = Shape.ofField(mapField.getMessageType().findFieldByNumber(1));
    Shape values = Shape.ofField(mapField.getMessageType().findFieldByNumber(2));
    Map<Step, Matcher> parts = new LinkedHashMap<>();
    for (Node.Entry entry : mapping.entries()) {
      Node.Scalar written = entry.key();
      Node key = written.isNull() ? Nodes.from(written.text(), written.position()) : written;
      Object typed = problems.attempt(() -> literal(key, keys));
      if (typed != null) {
        addPart(
            parts, new Step.Key(typed), part(entry.value(), place.inner(values), literal), written);
      }
    }
    return container(Map.class, parts, place);
  }

  private Matcher any(Node.Mapping mapping, Place place, boolean literal) {
    Node url = mapping.get("@type");
    if (url == null) {
      if (mapping.entries().isEmpty()) {
        return container(Message.class, Map.of(), place);
      }
      throw new InvalidInputException(
          mapping.position(), "an Any needs \"@type\", to say which fields it has");
    }
    Descriptor type = reader.anyType(url);
    List<Node.Entry> rest =
        mapping.entries().stream().filter(entry -> !entry.key().text().equals("@type")).toList();
    List<Matcher> parts = new ArrayList<>();
    parts.add(new Structure.At(Step.Packed.TYPE, new Structure.Equal(type.getFullName())));
    if (!rest.isEmpty() || (place.exact() && Form.of(type) == Form.FIELDS)) {
      Node value = rest.size() == 1 && Form.of(type) != Form.FIELDS ? mapping.get("value") : null;
      Node content = value != null ? value : new Node.Mapping(mapping.position(), rest);
      Matcher inside = part(content, place.inner(new Shape.Whole(type)), literal);
      parts.add(new Structure.At(new Step.Unpack(type, schema), inside));
    }
    return new Structure.Parts(Message.class, List.copyOf(parts));
  }

  private void addPart(Map<Step, Matcher> parts, Step step, Matcher matcher, Node.Scalar key) {
    if (parts.put(step, new Structure.At(step, matcher)) != null) {
      problems.add(
          key.position(),
          "\"" + key.text() + "\" is also given under another spelling; remove one");
    }
  }

  private static Matcher container(Class<?> kind, Map<Step, Matcher> parts, Place place) {
    List<Matcher> all = new ArrayList<>(parts.values());
    if (place.exact()) {
      all.add(new Structure.NothingBut(Set.copyOf(parts.keySet())));
    }
    return new Structure.Parts(kind, List.copyOf(all));
  }

  private static boolean isNullValue(Shape shape) {
    return ((Shape.Scalar) shape)
        .field()
        .getEnumType()
        .getFullName()
        .equals("google.protobuf.NullValue");
  }
}

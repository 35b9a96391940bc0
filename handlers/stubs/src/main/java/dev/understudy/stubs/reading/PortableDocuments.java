package dev.understudy.stubs.reading;

import com.google.common.collect.ImmutableMap;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.schema.Schema;
import java.util.Base64;
import java.util.function.UnaryOperator;

/**
 * Lets a stub or a verification that was built in Java travel as text. A message in it is written
 * as {@code {"@type": name, "@wire": base64}}, which is read back as a message: as data, in which
 * nothing is a template or an operator.
 */
public final class PortableDocuments {
  private static final String TYPE = "@type";
  private static final String WIRE = "@wire";

  private PortableDocuments() {}

  /**
   * The document as YAML.
   *
   * @throws InvalidInputException if it holds a lambda
   */
  public static String toYaml(Node document) {
    return Documents.toYaml(rewrite(document, PortableDocuments::spell));
  }

  /** Turns the messages that {@link #toYaml} wrote back into messages. */
  public static Node.Mapping revive(Node.Mapping document, Schema schema) {
    return (Node.Mapping) rewrite(document, node -> message(node, schema));
  }

  private static Node spell(Node node) {
    if (JavaFunction.in(node) != null) {
      throw new InvalidInputException(
          node.position(),
          "a lambda cannot be sent to another process; use an expression or a template");
    }
    if (node instanceof Node.Value typed && typed.value() instanceof Message message) {
      String type = message.getDescriptorForType().getFullName();
      return Nodes.from(ImmutableMap.of(TYPE, type, WIRE, message.toByteString()), node.position());
    }
    return node;
  }

  /** What is not quite such a message stays, for the reader of the field to judge. */
  private static Node message(Node node, Schema schema) {
    if (!(node instanceof Node.Mapping mapping)
        || mapping.entries().size() != 2
        || !(mapping.get(TYPE) instanceof Node.Scalar name)
        || !(mapping.get(WIRE) instanceof Node.Scalar wire)) {
      return node;
    }
    Descriptor type = schema.findMessage(name.text());
    if (type == null && !name.text().equals("bytes")) {
      return node;
    }
    try {
      byte[] bytes = Base64.getDecoder().decode(wire.text());
      // The Node and Python kits mark bytes so, lest a field of text take their base64.
      return new Node.Value(
          node.position(),
          type == null
              ? ByteString.copyFrom(bytes)
              : DynamicMessage.newBuilder(type)
                  .mergeFrom(bytes, schema.extensions())
                  .buildPartial());
    } catch (InvalidProtocolBufferException | IllegalArgumentException e) {
      return node;
    }
  }

  /** Changes everything below a node. */
  private static Node rewrite(Node node, UnaryOperator<Node> change) {
    return Nodes.mapValues(node, child -> change.apply(rewrite(child, change)));
  }
}

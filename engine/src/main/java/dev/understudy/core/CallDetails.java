package dev.understudy.core;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import dev.understudy.call.Credentials;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Payload;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.Words;
import dev.understudy.journal.RecordedCall;
import dev.understudy.journal.RecordedMessage;
import dev.understudy.message.MessagePrinter;
import io.grpc.Metadata;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What {@code --verbose} shows of a call: its metadata and messages, shortened, without
 * credentials.
 */
final class CallDetails {
  private static final int MAX_MESSAGES = 10;
  private static final int MAX_LINE = 900;
  private static final int MAX_TEXT = 200;
  private static final Node MASK = Nodes.from("***");

  /** This runs on the transport's thread, which must not decode much. */
  private static final int MAX_DECODED_BYTES = 64 << 10;

  private final RecordedCall call;
  private final Credentials credentials;
  private final List<String> lines = new ArrayList<>();

  CallDetails(RecordedCall call) {
    this.call = call;
    this.credentials = new Credentials(call.metadata());
  }

  List<String> lines() {
    addMetadata("> metadata ", call.metadata());
    addMessages("> ", call.requests(), call.requestCount());
    addMetadata("< headers ", call.headers());
    addMessages("< ", call.replies(), call.replyCount());
    addMetadata("< trailers ", call.trailers());
    return lines;
  }

  private void addMetadata(String lead, Metadata metadata) {
    Map<String, Node> shown = new LinkedHashMap<>();
    MetadataValues.toMap(MetadataValues.withoutReserved(metadata))
        .forEach(
            (name, values) ->
                shown.put(name, masked(name, Nodes.from(String.join(", ", values)), null)));
    if (!shown.isEmpty()) {
      add(lead, Nodes.from(shown));
    }
  }

  private void addMessages(String lead, List<RecordedMessage> kept, long total) {
    int shown = Math.min(MAX_MESSAGES, kept.size());
    for (RecordedMessage message : kept.subList(0, shown)) {
      Payload payload = message.payload();
      if (call.descriptor() == null || payload.size() > MAX_DECODED_BYTES) {
        lines.add(lead + "(" + payload.size() + " bytes)");
        continue;
      }
      try {
        add(
            lead,
            masked(
                "",
                new MessagePrinter(call.schema()).withProtoNames().toNode(payload.message()),
                payload.type()));
      } catch (StatusRuntimeException undecodable) {
        lines.add(lead + "(" + payload.size() + " bytes that do not decode)");
      }
    }
    if (total > shown) {
      lines.add(
          lead + "(" + Words.count(total - shown, shown == 0 ? "message" : "more message") + ")");
    }
  }

  private void add(String lead, Node value) {
    lines.add(lead + Words.shorten(Documents.valueToJson(value), MAX_LINE));
  }

  /**
   * {@code type} is that of the message, or of the messages in the list; for a map, its entry's.
   */
  private Node masked(String name, Node node, @Nullable Descriptor type) {
    if (node instanceof Node.Scalar scalar) {
      // What is shown as bytes cannot be searched for credentials.
      return name.equals("@wire")
              || credentials.include(name.toLowerCase(Locale.ROOT), scalar.text())
          ? MASK
          : new Node.Scalar(node.position(), Words.shorten(scalar.text(), MAX_TEXT), scalar.kind());
    }
    if (!(node instanceof Node.Mapping mapping)) {
      return Nodes.mapValues(node, item -> masked(name, item, type));
    }
    Descriptor owner =
        mapping.get("@type") instanceof Node.Scalar url
            ? call.schema().findMessage(url.text().substring(url.text().lastIndexOf('/') + 1))
            : type;
    List<Node.Entry> entries = new ArrayList<>();
    for (Node.Entry entry : mapping.entries()) {
      String key = entry.key().text();
      FieldDescriptor field = field(owner, key);
      // All of a message named "credentials" is secret, whatever its own fields are called.
      boolean secret =
          (field != null && isRedacted(field))
              || MetadataValues.isCredential(key.toLowerCase(Locale.ROOT));
      Descriptor inner =
          field != null && field.getJavaType() == JavaType.MESSAGE ? field.getMessageType() : null;
      entries.add(new Node.Entry(entry.key(), secret ? MASK : masked(key, entry.value(), inner)));
    }
    return new Node.Mapping(node.position(), entries);
  }

  private @Nullable FieldDescriptor field(@Nullable Descriptor owner, String key) {
    if (owner == null) {
      return null;
    }
    if (owner.getOptions().getMapEntry()) {
      return owner.findFieldByNumber(2);
    }
    return key.startsWith("[") && key.endsWith("]")
        ? call.schema().findExtension(key.substring(1, key.length() - 1))
        : owner.findFieldByName(key);
  }

  private static boolean isRedacted(FieldDescriptor field) {
    return field.getOptions().getDebugRedact();
  }
}

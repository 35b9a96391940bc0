package dev.understudy.core;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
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
import java.util.Base64;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What {@code --verbose} shows of a call: its metadata and messages, shortened, without
 * credentials.
 */
final class CallDetails {
  private static final int MAX_MESSAGES = 10;
  private static final int MAX_LINE = 900;
  private static final int MAX_TEXT = 200;
  private static final String STARS = "***";
  private static final Node MASK = Nodes.from(STARS);

  /** A shorter one would be found by chance in texts that have nothing to do with it. */
  private static final int MIN_SECRET = 4;

  private static final int MAX_SECRETS = 100;

  /** A log can afford to hide more than a recording can. */
  private static final Pattern ALSO_SECRET =
      Pattern.compile(
          "pass(phrase|code)|pwd|authentication|subscription.?key|(^|(refresh|access|id)_)tokens");

  /** This runs on the transport's thread, which must not decode much. */
  private static final int MAX_DECODED_BYTES = 64 << 10;

  private final RecordedCall call;

  private final List<String> lines = new ArrayList<>();

  /**
   * The texts that have been masked so far. The request comes first, so a reply's echo is found.
   */
  private final Set<String> secrets =
      new TreeSet<>(
          Comparator.comparingInt(String::length)
              .reversed()
              .thenComparing(Comparator.naturalOrder()));

  CallDetails(RecordedCall call) {
    this.call = call;
    addMetadata("> metadata ", call.metadata());
    addMessages("> ", call.requests(), call.requestCount());
    addMetadata("< headers ", call.headers());
    addMessages("< ", call.replies(), call.replyCount());
    addMetadata("< trailers ", call.trailers());
  }

  List<String> lines() {
    return lines;
  }

  /** A text without the secrets that the call carried. */
  String hide(String text) {
    String hidden = text;
    // The longest come first, or hiding one would leave the rest of another that begins with it.
    for (String secret : secrets) {
      hidden = hidden.replace(secret, STARS);
    }
    return hidden;
  }

  private void addMetadata(String lead, Metadata metadata) {
    Map<String, Node> shown = new LinkedHashMap<>();
    MetadataValues.toMap(MetadataValues.withoutReserved(metadata))
        .forEach((name, values) -> shown.put(name, Nodes.from(String.join(", ", values))));
    if (!shown.isEmpty()) {
      add(lead, masked(Nodes.from(shown), null));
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
  private Node masked(Node node, @Nullable Descriptor type) {
    if (node instanceof Node.Scalar scalar) {
      String hidden = hide(scalar.text());
      return new Node.Scalar(
          node.position(),
          Words.shorten(hidden, MAX_TEXT),
          hidden.equals(scalar.text()) ? scalar.kind() : Node.Kind.QUOTED);
    }
    if (!(node instanceof Node.Mapping mapping)) {
      return Nodes.mapValues(node, item -> masked(item, type));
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
      // What is shown as bytes cannot be searched, and a pair names its value in another field.
      boolean secret =
          (field != null && isRedacted(field))
              || isSecret(key)
              || key.equals("@wire")
              || (key.startsWith("value")
                  && Stream.of("key", "name")
                      .anyMatch(
                          label ->
                              mapping.get(label) instanceof Node.Scalar name
                                  && isSecret(name.text())));
      Descriptor inner =
          field != null && field.getJavaType() == JavaType.MESSAGE ? field.getMessageType() : null;
      entries.add(
          new Node.Entry(
              entry.key(), secret ? remember(entry.value()) : masked(entry.value(), inner)));
    }
    return new Node.Mapping(node.position(), entries);
  }

  /**
   * Notes a secret's parts, such as a token without its scheme and each cookie, and gives the mask.
   */
  private Node remember(Node secret) {
    Nodes.mapValues(secret, this::remember);
    if (secret instanceof Node.Scalar scalar) {
      for (String part :
          Splitter.onPattern("^(Bearer|Basic) |(^|; ?)[\\w-]+=(?=[^=])").split(scalar.text())) {
        if (part.length() >= MIN_SECRET
            && scalar.kind() == Node.Kind.QUOTED
            && secrets.size() < MAX_SECRETS) {
          secrets.add(part);
          secrets.add(Base64.getEncoder().withoutPadding().encodeToString(part.getBytes(UTF_8)));
        }
      }
    }
    return MASK;
  }

  private static boolean isSecret(String name) {
    String words = name.replaceAll("(?<=[a-z])(?=[A-Z])", "_").toLowerCase(Locale.ROOT);
    return MetadataValues.isCredential(words) || ALSO_SECRET.matcher(words).find();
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

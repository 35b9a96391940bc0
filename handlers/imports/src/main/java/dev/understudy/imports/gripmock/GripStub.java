package dev.understudy.imports.gripmock;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.imports.common.Sections;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.input.Suggestions;
import dev.understudy.schema.Schema;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One stub as GripMock reads it, before any schema.
 *
 * @param id empty if it has none
 * @param times 0 for no limit
 * @param inputs null unless it describes a stream, in place of {@code input}
 */
record GripStub(
    Node.Mapping written,
    String id,
    Node.Scalar service,
    Node.Scalar method,
    String session,
    long priority,
    long times,
    GripBlock headers,
    GripBlock input,
    @Nullable List<GripBlock> inputs,
    Node.Mapping output,
    List<Node> effects) {
  private static final List<String> KEYS =
      List.of(
          "id",
          "service",
          "method",
          "session",
          "priority",
          "options",
          "headers",
          "input",
          "inputs",
          "output",
          "effects",
          "source",
          "used",
          "$schema");
  private static final List<String> OUTPUT_KEYS =
      List.of("data", "stream", "error", "code", "details", "headers", "trailers", "delay");

  /** Throws {@link InvalidInputException} if it is broken. */
  static GripStub read(Node node, Problems remarks) {
    Node.Mapping stub = Nodes.asMapping(node, "a stub");
    for (Node.Entry entry : stub.entries()) {
      String key = entry.key().text();
      // A note of the user's does no harm. A misspelt matcher would have the stub answer every
      // call.
      if (!KEYS.contains(key)
          && entry.value() instanceof Node.Scalar
          && Suggestions.nearest(key, KEYS) == null) {
        remarks.warn(
            entry.key().position(),
            "no key \"" + key + "\" in a GripMock stub, so it has no effect");
      } else if (!KEYS.contains(key)) {
        Sections.checkKeys(new Node.Mapping(stub.position(), List.of(entry)), "a stub", KEYS);
      }
    }
    Node inputs = Sections.given(stub, "inputs");
    if (inputs != null
        && Sections.given(stub, "input") != null
        && !GripBlock.read(stub, "input", remarks).isEmpty()) {
      remarks.warn(
          inputs.position(), "beside \"inputs\", GripMock does not look at \"input\"; remove one");
    }
    return new GripStub(
        stub,
        // A Go client sends zeroes for an id that it has not set.
        Sections.text(stub, "id", "")
            .toLowerCase(Locale.ROOT)
            .replace(new UUID(0, 0).toString(), ""),
        name(stub, "service"),
        name(stub, "method"),
        Sections.text(stub, "session", ""),
        Sections.number(stub, "priority", Integer.MIN_VALUE, 0),
        Sections.number(Sections.section(stub, "options", List.of("times")), "times", 0, 0),
        GripBlock.read(stub, "headers", remarks),
        GripBlock.read(stub, "input", remarks),
        inputs == null
            ? null
            : Sections.list(stub, "inputs").stream()
                .map(block -> GripBlock.of(block, false, true, remarks))
                .toList(),
        Sections.section(stub, "output", OUTPUT_KEYS),
        Sections.list(stub, "effects"));
  }

  private static Node.Scalar name(Node.Mapping stub, String key) {
    if (Sections.given(stub, key) instanceof Node.Scalar name) {
      return name;
    }
    throw new InvalidInputException(stub.position(), "a stub needs a \"" + key + "\"");
  }

  /** Its id, or one that follows from what it says. */
  String name() {
    return id.isEmpty()
        ? UUID.nameUUIDFromBytes(Documents.toJson(written).getBytes(UTF_8)).toString()
        : id;
  }

  /** Its matchers of requests. */
  List<GripBlock> blocks() {
    return inputs != null ? inputs : List.of(input);
  }

  /** The methods of its full or bare service name. */
  List<MethodDescriptor> methodsIn(Schema schema) {
    return methodsNamed(service.text(), method.text(), schema);
  }

  static List<MethodDescriptor> methodsNamed(String service, String method, Schema schema) {
    return namesakes(method, schema).stream()
        .filter(
            each ->
                each.getService().getFullName().equals(service)
                    || each.getService().getName().equals(service))
        .toList();
  }

  /** The methods of a name, in any service. */
  static List<MethodDescriptor> namesakes(String method, Schema schema) {
    return Stream.concat(schema.servableServices().stream(), schema.builtInServices().stream())
        .distinct()
        .map(each -> each.findMethodByName(method))
        .filter(Objects::nonNull)
        .toList();
  }
}

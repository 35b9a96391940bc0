package dev.understudy.stubs.reading;

import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.Problems;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** One stub as written, under its method's name. */
public record StubSource(Node.Scalar method, Node body) {
  /** The keys that say how to answer. An item of a {@code sequence} has no others. */
  public static final List<String> ANSWER_KEYS =
      List.of(
          "reply",
          "stream",
          "fake",
          "error",
          "headers",
          "trailers",
          "delay",
          "compress",
          "fault",
          "hold",
          "pass",
          "publish",
          "invoke");

  /** The keys of a stub. */
  public static final List<String> KEYS =
      Stream.concat(
              Stream.of(
                  "id",
                  "when",
                  "whenAny",
                  "whenMetadata",
                  "whenSequence",
                  "if",
                  "times",
                  "chance",
                  "scenario",
                  "priority",
                  "onOpen",
                  "early",
                  "onClose",
                  "sequence",
                  "contract"),
              ANSWER_KEYS.stream())
          .toList();

  /** The stubs of a document, top to bottom. */
  public static List<StubSource> in(Node document, Problems problems) {
    if (!(document instanceof Node.Mapping methods)) {
      problems.add(
          document.position(),
          "a stub document maps method names to stubs, but this is "
              + Nodes.describe(document)
              + "; begin with a line such as \"shop.Orders/Get:\"");
      return List.of();
    }
    List<StubSource> sources = new ArrayList<>();
    for (Node.Entry entry : methods.entries()) {
      if (!isIgnored(entry.key().text())) {
        Nodes.asList(entry.value()).forEach(body -> sources.add(new StubSource(entry.key(), body)));
      }
    }
    return sources;
  }

  /** Keys for editors, and for the user's own notes and YAML anchors. */
  static boolean isIgnored(String key) {
    return key.equals("$schema") || key.startsWith("x-");
  }
}

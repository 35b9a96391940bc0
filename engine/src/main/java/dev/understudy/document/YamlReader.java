package dev.understudy.document;

import dev.understudy.document.Node.Kind;
import dev.understudy.input.Position;
import dev.understudy.input.SourceText;
import dev.understudy.input.Suggestions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.parser.Parser;
import org.snakeyaml.engine.v2.parser.ParserImpl;
import org.snakeyaml.engine.v2.scanner.StreamReader;

/** Builds nodes from YAML events, resolving aliases and merge keys. */
final class YamlReader {
  private static final String STANDARD_TAG = "tag:yaml.org,2002:";
  private static final long ALIAS_ALLOWANCE = 1_000_000;
  private static final long ALIAS_ALLOWANCE_PER_VALUE = 20;
  private static final int CHARACTERS_PER_VALUE = 64;

  /** An anchored node, with the number of values and of levels that each use of it adds. */
  private record Anchored(Node node, long size, int height) {}

  private final SourceText source;
  private final TreeChecks checks;
  private final StreamReader stream;
  private final Parser parser;
  private final Map<String, Anchored> anchors = new HashMap<>();
  private long written;
  private long aliased;
  private int deepest;

  private YamlReader(SourceText source) {
    this.source = source;
    this.checks = new TreeChecks(source);
    LoadSettings settings =
        LoadSettings.builder()
            .setCodePointLimit(Integer.MAX_VALUE)
            // Each refill copies the token so far, so a small buffer makes long scalars quadratic.
            .setBufferSize(Math.max(1024, source.text().length() / 16))
            .build();
    this.stream = new StreamReader(settings, source.text());
    this.parser = new ParserImpl(settings, stream);
  }

  static List<Node> read(SourceText source) {
    return new YamlReader(source).documents();
  }

  private List<Node> documents() {
    List<Node> documents = new ArrayList<>();
    for (Event event = next(); event.getEventId() != Event.ID.StreamEnd; event = next()) {
      if (event.getEventId() == Event.ID.DocumentStart) {
        anchors.clear();
        Node root = node(next(), 1);
        if (!(root instanceof Node.Scalar scalar && root.isNull() && scalar.text().isEmpty())) {
          documents.add(root);
        }
      }
    }
    checks.finish();
    return List.copyOf(documents);
  }

  private Event next() {
    try {
      return parser.next();
    } catch (YamlEngineException | IllegalArgumentException e) {
      throw YamlErrors.explain(e, source, stream.getLine() + 1, stream.getColumn() + 1);
    }
  }

  private Node node(Event event, int depth) {
    Mark mark = event.getStartMark().orElseThrow();
    Position position = new Position(source.name(), mark.getLine() + 1, mark.getColumn() + 1);
    checks.countValue(position);
    if (event instanceof AliasEvent alias) {
      return alias(alias.getAlias().getValue(), position, depth);
    }
    long before = written++ + aliased;
    int deepestOutside = deepest;
    deepest = depth - 1;
    Node node =
        event instanceof ScalarEvent scalar
            ? scalar(scalar, position)
            : collection((CollectionStartEvent) event, position, depth);
    Anchored anchored = new Anchored(node, written + aliased - before, deepest - depth + 1);
    ((NodeEvent) event).getAnchor().ifPresent(name -> anchors.put(name.getValue(), anchored));
    deepest = Math.max(deepest, deepestOutside);
    return node;
  }

  private Node alias(String name, Position position, int depth) {
    Anchored anchored = anchors.get(name);
    if (anchored == null) {
      String suggestion = Suggestions.didYouMean(name, anchors.keySet());
      throw checks.fatal(
          position,
          "no anchor &"
              + name
              + " is complete before this alias"
              + (suggestion.isEmpty() ? "; put text that begins with * in quotes" : suggestion));
    }
    aliased += anchored.size();
    long limit = ALIAS_ALLOWANCE + ALIAS_ALLOWANCE_PER_VALUE * written;
    if (aliased > limit) {
      throw checks.fatal(position, "aliases expand past the limit of " + limit + " values");
    }
    reach(depth - 1 + anchored.height(), position);
    return anchored.node();
  }

  private void reach(int depth, Position position) {
    checks.checkDepth(depth, position);
    deepest = Math.max(deepest, depth);
  }

  private Node scalar(ScalarEvent event, Position position) {
    String text = event.getValue();
    written += text.length() / CHARACTERS_PER_VALUE;
    Kind untagged =
        !event.isPlain() ? Kind.QUOTED : PlainScalars.isNull(text) ? Kind.NULL : Kind.PLAIN;
    Kind kind =
        switch (tag(event.getTag(), position)) {
          case "str", "binary" -> Kind.QUOTED;
          case "int", "float", "bool" -> Kind.PLAIN;
          case "null" -> Kind.NULL;
          default -> untagged;
        };
    return new Node.Scalar(position, text, kind);
  }

  /** The name of a standard tag. Any other is most likely a condition that begins with "not". */
  private String tag(Optional<String> tag, Position position) {
    if (tag.isEmpty()) {
      return "";
    }
    String name = tag.get().replace(STANDARD_TAG, "!!");
    if (!name.matches("!!(str|binary|int|float|bool|null|timestamp|merge|map|seq)")) {
      checks.report(
          position, "YAML reads " + name + " as a tag; put text that begins with ! in quotes");
      return "";
    }
    return name.substring(2);
  }

  private Node collection(CollectionStartEvent start, Position position, int depth) {
    reach(depth, position);
    tag(start.getTag(), position);
    if (start.getEventId() == Event.ID.MappingStart) {
      return mapping(position, depth);
    }
    List<Node> items = new ArrayList<>();
    for (Event event = next(); event.getEventId() != Event.ID.SequenceEnd; event = next()) {
      items.add(node(event, depth + 1));
    }
    return new Node.Sequence(position, items);
  }

  private Node mapping(Position position, int depth) {
    Map<String, Node.Entry> entries = new LinkedHashMap<>();
    for (Event event = next(); event.getEventId() != Event.ID.MappingEnd; event = next()) {
      Node key = extensionKey(node(event, depth + 1));
      Node value = node(next(), depth + 1);
      if (!(key instanceof Node.Scalar scalar)) {
        checks.report(
            key.position(),
            "a key must be text, not "
                + Nodes.describe(key)
                + "; put it in quotes, as in \"{{name}}\"");
      } else if (scalar.kind() == Kind.PLAIN && scalar.text().startsWith("\u00A0")) {
        checks.report(key.position(), "this is a no-break space; indent with ordinary spaces");
      } else {
        checks.put(entries, new Node.Entry(scalar, value));
      }
    }
    Node.Entry merge = entries.get("<<");
    boolean merges = merge != null && merge.key().kind() == Kind.PLAIN;
    return new Node.Mapping(position, merges ? merged(entries) : List.copyOf(entries.values()));
  }

  /** To YAML an unquoted {@code [pkg.extension]} is a list, but as a key it can only be a name. */
  private static Node extensionKey(Node key) {
    return key instanceof Node.Sequence list
            && list.items().size() == 1
            && list.items().get(0) instanceof Node.Scalar name
        ? new Node.Scalar(key.position(), "[" + name.text() + "]", Kind.QUOTED)
        : key;
  }

  /** A mapping's own keys win over merged ones, and earlier merged ones over later. */
  private List<Node.Entry> merged(Map<String, Node.Entry> own) {
    Map<String, Node.Entry> all = new LinkedHashMap<>();
    for (Node.Entry entry : own.values()) {
      if (!entry.key().text().equals("<<")) {
        all.put(entry.key().text(), entry);
        continue;
      }
      for (Node part : Nodes.asList(entry.value())) {
        if (part instanceof Node.Mapping mapping) {
          mapping.entries().forEach(added -> all.putIfAbsent(added.key().text(), added));
        } else {
          checks.report(
              entry.key().position(),
              "<< merges mappings, not " + Nodes.describe(part) + "; write <<: *anchor");
        }
      }
    }
    return List.copyOf(all.values());
  }
}

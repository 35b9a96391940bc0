package dev.understudy.settings;

import static java.util.Objects.requireNonNull;

import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.input.Suggestions;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Reads {@code understudy.yaml}. */
final class ConfigFile {
  static final List<String> NAMES = List.of("understudy.yaml", "understudy.yml");

  private ConfigFile() {}

  /** The value of each setting in the file. Keys may be kebab-case, snake_case or camelCase. */
  static Map<Setting<?>, Node> read(
      List<Node.Entry> entries, List<Setting<?>> settings, Set<String> skipped, Problems problems) {
    Map<String, Setting<?>> known = new HashMap<>();
    settings.forEach(setting -> known.put(plain(setting.name()), setting));
    Map<Setting<?>, Node> values = new LinkedHashMap<>();
    for (Node.Entry entry : entries) {
      String key = entry.key().text();
      Setting<?> setting = known.get(plain(key));
      if (key.equals("$schema")
          || key.startsWith("x-")
          || skipped.stream().anyMatch(name -> plain(name).equals(plain(key)))) {
        continue;
      }
      if (setting == null) {
        String absent =
            Artifacts.table().keySet().stream()
                .filter(name -> plain(name).equals(plain(key)))
                .findFirst()
                .orElse(null);
        if (absent == null) {
          problems.add(entry.key().position(), unknown(key, settings));
        } else if (!isOff(entry.value())) {
          problems.add(
              entry.key().position(), requireNonNull(Artifacts.missing("\"" + key + "\"", absent)));
        }
      } else if (!entry.value().isNull()) {
        Node earlier = values.put(setting, entry.value());
        if (earlier != null) {
          problems.add(
              entry.key().position(),
              setting.name() + " is also set at " + earlier.position() + "; remove one");
        }
      }
    }
    return values;
  }

  /** What asks for nothing needs no module. */
  private static boolean isOff(Node value) {
    return value.isNull() || (value instanceof Node.Scalar word && word.text().equals("false"));
  }

  private static String unknown(String key, List<Setting<?>> settings) {
    return "no setting \""
        + key
        + "\""
        + Suggestions.didYouMeanOrList(key, settings.stream().map(Setting::name).toList());
  }

  static List<Node.Entry> entries(Path file, Problems problems) {
    List<Node.Entry> entries =
        problems.attempt(
            () ->
                Documents.parse(SourceText.read(file, Documents.MAX_BYTES, problems)).stream()
                    .flatMap(
                        document -> Nodes.asMapping(document, "the settings").entries().stream())
                    .toList());
    return entries == null ? List.of() : entries;
  }

  private static String plain(String key) {
    return key.toLowerCase(Locale.ROOT).replace("-", "").replace("_", "");
  }
}

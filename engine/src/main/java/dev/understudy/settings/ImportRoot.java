package dev.understudy.settings;

import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Where imports are looked for: {@code DIR}, or as in protoc {@code PREFIX=DIR}.
 *
 * @param prefix what the imports begin with that the folder stands for; empty for all
 */
public record ImportRoot(String prefix, Path folder) {
  static ImportRoot parse(Node node, String what, Path base) {
    Path whole = Setting.path().parse(node, what, base);
    String text = Nodes.asText(node, what);
    int equals = text.indexOf('=');
    return equals < 0 || Files.exists(whole)
        ? new ImportRoot("", whole)
        : new ImportRoot(text.substring(0, equals), base.resolve(text.substring(equals + 1)));
  }
}

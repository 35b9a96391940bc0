package dev.understudy.scripts;

import com.google.common.base.CharMatcher;
import dev.understudy.input.Position;
import dev.understudy.input.SourceText;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds where a name stands in a script. GraalJS keeps no positions for keys or imports. */
final class Places {
  private static final Pattern COMMENT_LINE = Pattern.compile("\\s*(//|/\\*|\\* )");

  private Places() {}

  /** Where an object's key is written, by preference inside the default export. */
  static Position ofKey(SourceText source, String key) {
    String name = Pattern.quote(key);
    Pattern written =
        Pattern.compile(
            "([\"'`])" + name + "\\1\\s*[(:]|(?<![\\w$.\"'/])" + name + "\\s*[(:,}\\n]");
    Position place = find(source, written, Math.max(0, source.text().indexOf("export default")));
    if (place.line() == 0) {
      place = find(source, written, 0);
    }
    return place.line() == 0 ? of(source, "default") : place;
  }

  /** Where a word first stands outside comments; the file as a whole if it does not. */
  static Position of(SourceText source, String word) {
    return find(source, Pattern.compile("(?<![\\w$])" + Pattern.quote(word) + "(?![\\w$])"), 0);
  }

  /** Where a module is imported whose path ends in a name. */
  static Position ofImport(SourceText source, String name) {
    return find(source, Pattern.compile("[\"']([^\"'\\n]*/)?" + Pattern.quote(name) + "[\"']"), 0);
  }

  private static Position find(SourceText source, Pattern pattern, int from) {
    String text = source.text();
    Matcher match = pattern.matcher(text).region(from, text.length());
    while (match.find()) {
      int lineStart = text.lastIndexOf('\n', match.start() - 1) + 1;
      if (!COMMENT_LINE.matcher(text).region(lineStart, match.start()).lookingAt()) {
        int line = 1 + CharMatcher.is('\n').countIn(text.substring(0, lineStart));
        return new Position(source.name(), line, 1 + text.codePointCount(lineStart, match.start()));
      }
    }
    return Position.of(source.name());
  }
}

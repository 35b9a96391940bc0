package dev.understudy.document;

import dev.understudy.input.SourceText;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;

/** Turns the YAML library's complaints into what to do about them. */
final class YamlErrors {
  /** One where YAML needs a space: in the indentation, or after a dash or a key. */
  private static final Pattern NO_BREAK_SPACE = Pattern.compile("[ -]*+(?:[\\w$./-]++:)?\u00a0");

  private YamlErrors() {}

  /** The line and column are where the library stopped, for errors that carry no place. */
  static SyntaxError explain(RuntimeException e, SourceText source, int line, int column) {
    if (e instanceof ReaderException reader) {
      return forbiddenCharacter(source.text(), reader.getCodePoint());
    }
    if (!(e instanceof MarkedYamlEngineException marked) || marked.getProblemMark().isEmpty()) {
      return new SyntaxError(line, column, "not valid YAML: " + e.getMessage());
    }
    String problem = marked.getProblem();
    Mark at = marked.getProblemMark().get();
    Mark opening = marked.getContextMark().orElse(at);
    String context = String.valueOf(marked.getContext());
    if (context.contains("quoted scalar") && problem.startsWith("found unexpected")) {
      return error(opening, "this quote is never closed");
    }
    if (problem.contains("<stream end>") && context.contains("flow")) {
      return error(opening, "the text ends too soon; close each { and [");
    }
    // The parser trips a line after such a space, or on it.
    for (int near = Math.max(1, at.getLine()); near <= at.getLine() + 1; near++) {
      Matcher space = NO_BREAK_SPACE.matcher(source.line(near));
      if (space.lookingAt()) {
        return new SyntaxError(
            near,
            space.end(),
            "this is a no-break space, as pasted from a web page; use a plain space");
      }
    }
    if (problem.contains("could not find expected ':'")) {
      return error(opening, "expected \"key: value\"; check for a colon and a space after the key");
    }
    String text = source.line(at.getLine() + 1);
    String upToError = text.substring(0, Math.min(text.length(), at.getColumn() + 1));
    if (problem.contains("(TAB)") || upToError.substring(0, indent(upToError)).contains("\t")) {
      return error(at, "YAML does not allow a tab here; use spaces");
    }
    if (problem.contains("escape")) {
      return error(at, "unknown escape; double the backslash, or use single quotes");
    }
    if (context.contains("an anchor")
        || context.contains("a tag")
        || context.contains("an alias")) {
      return error(at, "YAML gives !, & and * a meaning of its own; put the whole value in quotes");
    }
    if (problem.contains("cannot start any token")) {
      return error(at, "text cannot begin with this character unless it is in quotes");
    }
    if (hasUnquotedTemplate(upToError)) {
      return error(
          at, "YAML reads part of this ${...} as its own syntax; put the whole value in quotes");
    }
    return error(at, "not valid YAML: " + problem.replaceAll("\\p{Cc}", " ") + hint(marked));
  }

  private static String hint(MarkedYamlEngineException e) {
    String problem = e.getProblem();
    if (problem.contains("mapping values are not allowed")) {
      return "; check the indentation, and put text that holds \": \" in quotes";
    }
    if (problem.contains("<block end>")) {
      return "; check the indentation, and that quotes go around the whole value";
    }
    if (problem.startsWith("expected ','") && e.getContextMark().isPresent()) {
      int line = e.getContextMark().get().getLine() + 1;
      return "; check the commas and quotes since the bracket on line " + line;
    }
    return "";
  }

  private static boolean hasUnquotedTemplate(String line) {
    return line.replaceAll("\"[^\"]*+\"|'[^']*+'", "").contains("${");
  }

  private static int indent(String line) {
    return line.length() - line.stripLeading().length();
  }

  private static SyntaxError forbiddenCharacter(String text, int codePoint) {
    String before = text.substring(0, Math.max(0, text.indexOf(codePoint)));
    int line = 1 + (int) before.chars().filter(c -> c == '\n').count();
    int column = 1 + before.codePointCount(before.lastIndexOf('\n') + 1, before.length());
    return new SyntaxError(
        line,
        column,
        String.format(
            "YAML does not allow the character U+%04X; remove it, or write \\u%04X in double"
                + " quotes",
            codePoint, codePoint));
  }

  private static SyntaxError error(Mark at, String message) {
    return new SyntaxError(at.getLine() + 1, at.getColumn() + 1, message);
  }
}

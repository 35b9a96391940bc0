package dev.understudy.imports.gripmock;

import com.google.common.base.Splitter;
import dev.understudy.document.Documents;
import dev.understudy.document.PlainScalars;
import dev.understudy.imports.go.GoTemplate;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.SourceText;
import dev.understudy.stubs.internal.match.Effort;
import io.grpc.StatusRuntimeException;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * GripMock's pass over a YAML file, line by line, before it is parsed. A template that needs no
 * request is run and pasted in, and any other is put in quotes. Each line keeps its number.
 */
final class GripYaml {
  private static final Pattern CHAINED =
      Pattern.compile("\\{\\{\\s*+\\(?+\\s*+\\w++\\s*+\\)?+\\s*+\\.[A-Za-z_]");
  private static final Pattern STARTS_A_BLOCK =
      Pattern.compile("([ -]*+)(?:[^#]*: ++)?(?:&\\S++ ++)?[|>][-+\\d]*+ *+(?:#.*)?");
  private static final Pattern STARTS_A_VALUE = Pattern.compile("(?:: |^[ -]*- |[\\[,])\\s*$");

  private GripYaml() {}

  static SourceText prepare(SourceText source) {
    if (source.name().toLowerCase(Locale.ROOT).endsWith(".json")
        || !GoTemplate.isIn(source.text())) {
      return source;
    }
    StringJoiner lines = new StringJoiner("\n");
    int blockIndent = -1;
    for (String line : Splitter.on('\n').split(source.text())) {
      boolean inBlock =
          blockIndent >= 0
              && (line.isBlank() || line.length() - line.stripLeading().length() > blockIndent);
      Matcher block = STARTS_A_BLOCK.matcher(line.length() > 1000 ? "" : line);
      blockIndent =
          inBlock
              ? blockIndent
              : block.matches() ? block.end(1) - (line.contains(":") ? 0 : 1) : -1;
      String pasted = GoTemplate.isIn(line) ? pasted(line, inBlock) : line;
      lines.add(inBlock ? pasted : quoted(pasted));
    }
    return new SourceText(source.name(), lines.toString());
  }

  /**
   * What does not run here is left for the call, or to be reported with the stub. So is a jitter,
   * which nobody wants frozen.
   */
  private static String pasted(String line, boolean inBlock) {
    int open = line.indexOf("{{");
    int close = line.indexOf("}}", open) + 2;
    String result;
    try {
      GoTemplate all = parse(line.substring(open, line.lastIndexOf("}}") + 2));
      if (!all.paths().isEmpty()
          || CHAINED.matcher(line).find()
          || line.contains("faker.")
          || line.contains("jitter")) {
        return line;
      }
      GoTemplate first = parse(line.substring(open, close));
      result = Effort.timed(() -> first.render(Map.of(), ThreadLocalRandom.current())).strip();
    } catch (InvalidInputException | StatusRuntimeException e) {
      return line;
    }
    boolean isAlone =
        !inBlock
            && startsAValue(line, open)
            && line.substring(close).matches("\\s*([,}\\]].*|#.*)?");
    boolean isStructure =
        result.matches("(?s)[{\\[].*")
            || (PlainScalars.isDecimal(result) && result.matches(".*[-.].*"));
    return result.contains("\n") && !isAlone
        ? line
        : line.substring(0, open)
            + (isAlone && !isStructure ? Documents.valueToJson(result) : result)
            + line.substring(close);
  }

  private static GoTemplate parse(String text) {
    return new GoTemplate(text, Position.of(""), name -> random -> name);
  }

  private static String quoted(String line) {
    StringBuilder result = new StringBuilder(line);
    for (int open = result.indexOf("{{");
        open >= 0 && result.indexOf("}}", open) >= 0;
        open = result.indexOf("{{", open)) {
      String text = result.toString();
      int end = text.indexOf("}}", open) + 2;
      if (startsAValue(text, open)) {
        // Outside brackets, the value goes on to the end of the line.
        if (!text.substring(0, open).matches(".*(^|[:-] )\\s*[\\[{].*")) {
          int comment = text.indexOf(" #", text.lastIndexOf("}}"));
          end = text.substring(0, comment < 0 ? text.length() : comment).stripTrailing().length();
        }
        String value = "'" + text.substring(open, end).replace("'", "''") + "'";
        result.replace(open, end, value);
        end = open + value.length();
      }
      open = end;
    }
    return result.toString();
  }

  private static boolean startsAValue(String line, int at) {
    String before = line.substring(0, at).replaceAll("\"(?:[^\"\\\\]++|\\\\.)*+\"|'[^']*+'", "x");
    boolean inPlainText =
        before.matches(".*[\\[,]\\s*") && !before.matches(".*(^|[:-] )\\s*[\\[{].*");
    return !inPlainText && !before.matches(".*[\"'#].*") && STARTS_A_VALUE.matcher(before).find();
  }
}

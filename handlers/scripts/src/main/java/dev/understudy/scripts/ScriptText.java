package dev.understudy.scripts;

import dev.understudy.input.SourceText;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What can be seen in a script without parsing it, which would need the JavaScript engine. */
final class ScriptText {
  /**
   * What a script exports as its default.
   *
   * @param firstKey of an object that is written out; null for what only running can tell
   */
  record Table(@Nullable String firstKey) {
    static final Table COMPUTED = new Table(null);
  }

  private static final String NAME = "[\\w$]++";
  private static final String STATEMENT = "(?m)(?:^|[;}]|\\*/)[ \\t]*+";
  private static final Pattern IMPORT =
      Pattern.compile(
          STATEMENT
              + "(?:import|export)\\b(?:[\\w$\\s,*{}]{0,4000}?\\bfrom)?\\s*+[\"']([^\"'\\n]++)[\"']");
  private static final Pattern OUR_MODULE =
      Pattern.compile("\\b(?:from|import|require)[\\s(]{0,9}[\"']understudy[\"']");
  private static final Pattern DEFAULT_EXPORT =
      Pattern.compile(STATEMENT + "export\\s++default\\b");
  private static final Pattern EXPORT_LIST =
      Pattern.compile(STATEMENT + "export\\s*+\\{([^{}]{0,4000}+)}");
  private static final Pattern AS_DEFAULT =
      Pattern.compile("(?:(" + NAME + ")\\s++as\\s++)?default\\s*+(?:,|$)");
  private static final Pattern INTERCEPT =
      Pattern.compile(
          STATEMENT
              + "export\\s*+(?:(?:async\\s++)?function[\\s*]++|(?:const|let|var)\\b(?:[^;]{0,500}?[,{])?\\s*+|\\{[^{}]{0,4000}?\\b)intercept\\b");
  private static final Pattern COMMON_JS =
      Pattern.compile(STATEMENT + "module\\.exports\\s*+=\\s*+(?!\\{\\s*+" + NAME + "\\s*+[,}])");
  private static final Pattern GLOBAL =
      Pattern.compile("\\bglobalThis(?:(?:\\." + NAME + "|\\[.{1,99}?])\\s*+[?|]*+=(?!=)|\\s*+,)");
  private static final Pattern OTHER_HOST =
      Pattern.compile("\\b(?:require\\(|module\\.exports|exports\\.|window\\.|document\\.)");
  private static final Pattern COMMENT =
      Pattern.compile("(?ms)^[ \\t]*+(?:/\\*.*?\\*/|//[^\\n]*+)");
  private static final Pattern GAP = Pattern.compile("\\s++|//[^\\n]*+|(?s:/\\*.*?\\*/)");
  private static final Pattern KEY =
      Pattern.compile(
          "(?:async\\b(?!\\s*+[(:])\\s*+)?\\*?\\s*+(?:[\"']([^\"'\\n]*+)[\"']|(" + NAME + "))");
  private static final Pattern CODE =
      Pattern.compile("(?:async|function|class)\\b|(?:" + NAME + "|\\([^()]{0,200}\\))\\s*+=>");
  private static final Pattern REFERENCE = Pattern.compile("(" + NAME + ")[ \\t]*+(?:;|\\n|//|$)");

  private final Path file;

  /** Without the comments that begin a line. Others cannot be told from strings. */
  final String code;

  ScriptText(Path file) {
    this.file = file;
    code = COMMENT.matcher(SourceText.peek(file, Modules.MAX_BYTES)).replaceAll("");
  }

  boolean importsOurModule() {
    return has("understudy", OUR_MODULE);
  }

  boolean exportsIntercept() {
    return has("intercept", INTERCEPT);
  }

  boolean setsAGlobal() {
    return has("globalThis", GLOBAL) && !OTHER_HOST.matcher(code).find();
  }

  /**
   * Such a script could never load here. A template may hold anything, so the search ends there.
   */
  boolean importsAPackage() {
    int template = code.indexOf('`');
    return imports(template < 0 ? code : code.substring(0, template))
        .anyMatch(
            name -> !name.startsWith(".") && !name.startsWith("/") && !name.startsWith("file:"));
  }

  List<Path> importedFiles() {
    return imports(code)
        .filter(name -> name.matches("\\.[^\\x00:*?<>|]*"))
        .map(name -> file.resolveSibling(name).normalize())
        .toList();
  }

  /** Each, as one of several may stand in a template. None for a function or a class. */
  List<Table> defaultExports() {
    if (!code.contains("export")) {
      return List.of();
    }
    Stream<Table> direct =
        DEFAULT_EXPORT.matcher(code).results().flatMap(export -> valueAt(export.end()));
    Stream<Table> listed =
        EXPORT_LIST
            .matcher(code)
            .results()
            .flatMap(list -> AS_DEFAULT.matcher(list.group(1)).results())
            .flatMap(
                named ->
                    named.group(1) == null ? Stream.of(Table.COMPUTED) : declared(named.group(1)));
    return Stream.concat(direct, listed).toList();
  }

  /** What it gives to {@code module.exports}, unless that only gathers names. */
  List<Table> commonJsExports() {
    return code.contains("module.exports")
        ? COMMON_JS.matcher(code).results().flatMap(export -> valueAt(export.end())).toList()
        : List.of();
  }

  private Stream<Table> valueAt(int from) {
    int start = skipGaps(from);
    Matcher name = at(REFERENCE, start);
    return at(CODE, start).lookingAt()
        ? Stream.empty()
        : name.lookingAt() ? declared(name.group(1)) : Stream.of(tableAt(start));
  }

  /** A variable may be filled later, so what it starts as never rules it out. */
  private Stream<Table> declared(String name) {
    String declaration =
        "(?m)^(?:export\\s++)?(?:(class|function)[\\s*]++|(?:const|let|var)\\s++)"
            + Pattern.quote(name)
            + "(?![\\w$])\\s*+=?";
    MatchResult first =
        Pattern.compile(declaration).matcher(code).results().findFirst().orElse(null);
    if (first != null && first.group(1) != null) {
      return Stream.empty();
    }
    return first == null
        ? Stream.of(Table.COMPUTED)
        : Stream.of(tableAt(skipGaps(first.end())), Table.COMPUTED);
  }

  private Table tableAt(int start) {
    if (!code.startsWith("{", start)) {
      return Table.COMPUTED;
    }
    Matcher key = at(KEY, skipGaps(start + 1));
    return key.lookingAt()
        ? new Table(key.group(1) != null ? key.group(1) : key.group(2))
        : Table.COMPUTED;
  }

  private int skipGaps(int from) {
    Matcher gap = GAP.matcher(code);
    int end = from;
    while (gap.region(end, code.length()).lookingAt()) {
      end = gap.end();
    }
    return end;
  }

  private Matcher at(Pattern pattern, int start) {
    return pattern.matcher(code).region(start, code.length());
  }

  /** The word is a quicker way to see that most texts do not. */
  private boolean has(String word, Pattern pattern) {
    return code.contains(word) && pattern.matcher(code).find();
  }

  private static Stream<String> imports(String code) {
    return code.contains("import") || code.contains("from")
        ? IMPORT.matcher(code).results().map(found -> found.group(1))
        : Stream.empty();
  }
}

package dev.understudy.imports.go;

import dev.understudy.document.PlainScalars;
import dev.understudy.imports.go.GoSyntax.Action;
import dev.understudy.imports.go.GoSyntax.Block;
import dev.understudy.imports.go.GoSyntax.Invoke;
import dev.understudy.imports.go.GoSyntax.Jump;
import dev.understudy.imports.go.GoSyntax.Literal;
import dev.understudy.imports.go.GoSyntax.Member;
import dev.understudy.imports.go.GoSyntax.Statement;
import dev.understudy.imports.go.GoSyntax.Term;
import dev.understudy.imports.go.GoSyntax.Text;
import dev.understudy.imports.go.GoSyntax.Variable;
import dev.understudy.imports.go.GoValues.Nothing;
import dev.understudy.stubs.internal.template.FakeValues;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Parses one template. Throws {@link GoFailure}. */
final class GoParser {
  private static final int MAX_ACTION_LENGTH = 10_000;
  private static final int MAX_DEPTH = 100;
  private static final Pattern TOKEN =
      Pattern.compile(
          "\"(?:[^\"\\\\\\n]++|\\\\.)*+\"|`[^`]*+`|'(?:[^'\\\\]|\\\\.)'|:=|[=|(),]"
              + "|[-+]?(?:0[xX][0-9a-fA-F]++|(?:\\d++\\.?+\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?+)|[$.]?[\\p{L}\\d_]*+");
  private static final Pattern END = Pattern.compile("\\s++-}}\\s*+|\\s*+}}");
  private static final Pattern COMMENT = Pattern.compile("/\\*.*?\\*/", Pattern.DOTALL);

  private record Token(String text, boolean touchesLast) {}

  private final String source;
  private final FakeValues fakes;
  private final Deque<Token> tokens = new ArrayDeque<>();
  private final List<String> variables = new ArrayList<>(List.of("$"));
  private int at;
  private int depth;
  private int loops;

  GoParser(String source, FakeValues fakes) {
    this.source = source;
    this.fakes = fakes;
  }

  List<Statement> parse() {
    List<Statement> all = statements();
    if (!tokens.isEmpty()) {
      throw new GoFailure("{{" + peek() + "}} has nothing to end");
    }
    return all;
  }

  /** Stops at the end of the text, or with an {@code end} or {@code else} as the next token. */
  private List<Statement> statements() {
    List<Statement> statements = new ArrayList<>();
    while (at < source.length()) {
      int open = source.indexOf("{{", at);
      boolean trims =
          open >= 0
              && source.startsWith("-", open + 2)
              && open + 3 < source.length()
              && Character.isWhitespace(source.charAt(open + 3));
      String text = source.substring(at, open < 0 ? source.length() : open);
      text = trims ? text.stripTrailing() : text;
      if (!text.isEmpty()) {
        statements.add(new Text(text));
      }
      if (open < 0) {
        at = source.length();
        break;
      }
      at = open + (trims ? 4 : 2);
      if (readAction()) {
        if (peek().equals("end") || peek().equals("else")) {
          break;
        }
        statements.add(statement());
      }
    }
    return statements;
  }

  /** False for a comment. */
  private boolean readAction() {
    int start = at;
    boolean isComment = skip(COMMENT) != null;
    while (skip(END) == null) {
      int before = at;
      while (at < source.length() && Character.isWhitespace(source.charAt(at))) {
        at++;
      }
      boolean touches = before == at;
      String token = skip(TOKEN);
      if (token == null || token.isEmpty()) {
        throw new GoFailure(
            at == source.length()
                ? "\"{{\" is never closed"
                : "unexpected \"" + source.charAt(at) + "\" in a template");
      }
      if (at - start > MAX_ACTION_LENGTH) {
        throw new GoFailure("an action is over the limit of " + MAX_ACTION_LENGTH + " characters");
      }
      tokens.add(new Token(token, touches));
    }
    return !isComment || !tokens.isEmpty();
  }

  private @Nullable String skip(Pattern pattern) {
    Matcher match = pattern.matcher(source).region(at, source.length());
    if (!match.lookingAt()) {
      return null;
    }
    at = match.end();
    return match.group();
  }

  private Statement statement() {
    String word = peek();
    switch (word) {
      case "if", "with", "range" -> {
        return block();
      }
      case "define", "template", "block" ->
          throw new GoFailure("named templates ({{" + word + "}}) are not supported");
      case "break", "continue" -> {
        tokens.remove();
        requireEnd();
        if (loops == 0) {
          throw new GoFailure("{{" + word + "}} is outside any range");
        }
        return Jump.valueOf(word.toUpperCase(Locale.ROOT));
      }
      default -> {
        return action();
      }
    }
  }

  private Block block() {
    descend();
    int known = variables.size();
    String keyword = tokens.remove().text();
    Action head = action();
    int loop = keyword.equals("range") ? 1 : 0;
    loops += loop;
    List<Statement> body = statements();
    loops -= loop;
    List<Statement> otherwise = List.of();
    boolean hasElse = takes("else");
    if (hasElse && (peek().equals("if") || peek().equals("with"))) {
      otherwise = List.of(block());
    } else {
      if (hasElse) {
        requireEnd();
        otherwise = statements();
      }
      if (!takes("end")) {
        throw new GoFailure("{{" + keyword + "}} has no {{end}}");
      }
      requireEnd();
    }
    variables.subList(known, variables.size()).clear();
    depth--;
    return new Block(keyword, head, body, otherwise);
  }

  private Action action() {
    List<String> names = new ArrayList<>();
    boolean declares = tokens.stream().anyMatch(token -> token.text().equals(":="));
    if (declares || tokens.stream().anyMatch(token -> token.text().equals("="))) {
      do {
        names.add(declares ? tokens.remove().text() : variable(tokens.remove().text()).name());
      } while (takes(",") && !tokens.isEmpty());
      if (!takes(declares ? ":=" : "=")
          || names.size() > 2
          || !names.stream().allMatch(name -> name.startsWith("$"))) {
        throw new GoFailure("only a variable, such as $x, can be given a value");
      }
    }
    Term value = pipeline();
    requireEnd();
    variables.addAll(names);
    return new Action(value, names, declares);
  }

  private Term pipeline() {
    int outer = depth;
    descend();
    Term value = command(null);
    while (takes("|")) {
      descend();
      value = command(value);
    }
    depth = outer;
    return value;
  }

  private Term command(@Nullable Term piped) {
    Term first = operand();
    List<Term> arguments = new ArrayList<>();
    while (!tokens.isEmpty() && !peek().equals("|") && !peek().equals(")")) {
      arguments.add(checked(operand()));
    }
    Stream.ofNullable(piped).forEach(arguments::add);
    if (arguments.isEmpty()) {
      return checked(first);
    }
    if (first instanceof Invoke call && call.arguments().isEmpty()) {
      return checked(new Invoke(call.name(), call.body(), arguments));
    }
    if (first instanceof Member member) {
      return checked(new Member(member.owner(), member.name(), arguments));
    }
    throw new GoFailure("only a function takes arguments");
  }

  private static Term checked(Term term) {
    if (term instanceof Invoke call) {
      call.body().checkCount(call.name(), call.arguments().size());
    }
    if (term instanceof Member member && isTime(member.owner())) {
      GoTime.checkMethod(member.name());
    }
    return term;
  }

  private static boolean isTime(Term term) {
    return (term instanceof Invoke call && call.name().equals("now"))
        || (term instanceof Member member && member.name().equals("RequestTime"));
  }

  private Term operand() {
    if (tokens.isEmpty()) {
      throw new GoFailure("a value is missing in a template");
    }
    int outer = depth;
    Term term = simple(tokens.remove().text());
    while (isMemberNext()) {
      descend();
      term = new Member(checked(term), tokens.remove().text().substring(1), List.of());
    }
    depth = outer;
    return term;
  }

  private boolean isMemberNext() {
    return !tokens.isEmpty() && tokens.element().touchesLast() && peek().matches("\\.[\\p{L}_].*");
  }

  private Term simple(String token) {
    char first = token.charAt(0);
    if (first == '(') {
      Term inner = pipeline();
      if (!takes(")")) {
        throw new GoFailure("a \"(\" is never closed");
      }
      return inner;
    }
    if (first == '"' || first == '`' || first == '\'') {
      String inside = token.substring(1, token.length() - 1);
      return new Literal(
          first == '`'
              ? inside
              : first == '"' ? unescape(inside) : (Object) (long) unescape(inside).codePointAt(0));
    }
    BigDecimal number = PlainScalars.toNumber(token);
    if (number != null) {
      return new Literal(
          token.matches("[-+]?(\\d+|0[xX].*)")
              ? (Object) number.longValue()
              : (Object) number.doubleValue());
    }
    if (first == '$') {
      return variable(token);
    }
    if (first == '.') {
      return token.length() == 1
          ? new Variable(".")
          : new Member(new Variable("."), token.substring(1), List.of());
    }
    return switch (token) {
      case "true", "false" -> new Literal(token.equals("true"));
      case "nil" -> new Literal(Nothing.NIL);
      case "faker" -> {
        StringBuilder name = new StringBuilder(token);
        for (int i = 0; i < 2 && isMemberNext(); i++) {
          name.append(tokens.remove().text());
        }
        yield new Invoke(name.toString(), GoFaker.named(name.toString(), fakes), List.of());
      }
      default -> new Invoke(token, GoFunctions.named(token), List.of());
    };
  }

  private Variable variable(String name) {
    if (!variables.contains(name)) {
      throw new GoFailure("no variable " + name);
    }
    return new Variable(name);
  }

  private static String unescape(String text) {
    return Pattern.compile("\\\\(x\\p{XDigit}{2}|u\\p{XDigit}{4}|.)")
        .matcher(text)
        .replaceAll(
            escape -> {
              String code = escape.group(1);
              int simple = "ntr\\\"'".indexOf(code);
              if (code.length() == 1 && simple < 0) {
                throw new GoFailure("no escape \\" + code + " in a template's string");
              }
              return Matcher.quoteReplacement(
                  Character.toString(
                      code.length() > 1
                          ? Integer.parseInt(code.substring(1), 16)
                          : "\n\t\r\\\"'".charAt(simple)));
            });
  }

  private void descend() {
    if (++depth > MAX_DEPTH) {
      throw new GoFailure("a template is over the limit of " + MAX_DEPTH + " levels");
    }
  }

  private String peek() {
    return tokens.isEmpty() ? "" : tokens.element().text();
  }

  private boolean takes(String token) {
    return peek().equals(token) && tokens.poll() != null;
  }

  private void requireEnd() {
    if (!tokens.isEmpty()) {
      throw new GoFailure("unexpected \"" + peek() + "\" in a template");
    }
  }
}

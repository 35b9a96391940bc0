package dev.understudy.schema.internal.parse;

import dev.understudy.input.Suggestions;
import dev.understudy.schema.internal.parse.Statement.Context;
import dev.understudy.schema.internal.tree.Mistake;
import dev.understudy.schema.internal.tree.Token;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Words syntax errors: what was expected, what was found, and what the statement should be. */
final class Expectations {
  private static final List<String> TOP_LEVEL =
      List.of("message", "enum", "service", "extend", "import", "package", "option", "syntax");

  private Expectations() {}

  /** Rejects what Wire would ignore, misread, or fail on without saying where. */
  static void checkWords(Statement statement) {
    checkStart(statement);
    boolean inMap = false;
    for (int i = 0; i < statement.words.size(); i++) {
      Token word = statement.word(i);
      if (word.kind() == Token.Kind.INTEGER) {
        checkNumber(statement, i);
      } else if (word.kind() == Token.Kind.MARK && word.is("<")) {
        if (inMap) {
          throw new Mistake(word, "a map cannot hold a map; wrap the inner one in a message");
        }
        inMap = true;
      }
    }
  }

  private static void checkNumber(Statement statement, int index) {
    if (!Normaliser.isPlainDecimal(statement.word(index).text())) {
      Normaliser.number(statement.word(index));
    }
    if (statement.word(index + 1).is("to")) {
      Token end = statement.word(index + 2);
      if (end.kind() != Token.Kind.INTEGER && !end.is("max")) {
        throw expected("a number or \"max\"", end, statement);
      }
    }
  }

  private static void checkStart(Statement statement) {
    Token first = statement.word(0);
    Context context = statement.context;
    if (statement.startsWithKeyword) {
      return;
    }
    if (context.hasFields() || context == Context.ENUM) {
      if (first.kind() != Token.Kind.NAME && first.kind() != Token.Kind.DOTTED_NAME) {
        throw expected(context == Context.ENUM ? "a name" : "a field's type", first, statement);
      }
      if (context == Context.ONEOF && Statement.isLabel(first)) {
        throw new Mistake(
            first, "a field in a oneof cannot be " + first.text() + "; remove the word");
      }
      if (statement.isGroup() && statement.block == null) {
        throw expected("\"{\"", statement.end, statement);
      }
      return;
    }
    throw badStart(statement);
  }

  private static Mistake badStart(Statement statement) {
    Token first = statement.word(0);
    List<String> allowed =
        switch (statement.context) {
          case FILE -> TOP_LEVEL;
          case SERVICE -> List.of("rpc", "option");
          default -> List.of("option");
        };
    String advice =
        switch (first.text()) {
          case "export", "local" -> "; it needs edition 2024";
          case "#" -> "; start a comment with //";
          default -> Suggestions.didYouMeanOrList(first.text(), allowed);
        };
    return new Mistake(first, first.describe() + " cannot start a statement here" + advice);
  }

  /** For a "{" after words that declare nothing with a block. */
  static Mistake unexpectedBlock(Statement statement) {
    if (!statement.context.hasFields() && statement.context != Context.ENUM) {
      return badStart(statement);
    }
    for (int i = 1; i < statement.words.size(); i++) {
      if (statement.word(i).line() > statement.word(i - 1).line()) {
        return missingSemicolon(statement.word(i - 1), statement.word(i));
      }
    }
    Token first = statement.word(0);
    String advice =
        TOP_LEVEL.contains(first.text()) || first.is("oneof") || first.is("rpc")
            ? "; move it out, or add a missing \"}\" above"
            : Suggestions.didYouMean(first.text(), List.of("message", "enum", "oneof", "extend"));
    return new Mistake(first, first.describe() + " cannot start a block here" + advice);
  }

  /** Points just past the last word when the semicolon is missing from the end of a line. */
  static Mistake missingSemicolon(Token last, Token found) {
    if (found.line() == last.line()) {
      return Mistake.expected("\";\"", found);
    }
    return new Mistake(
        new Token(Token.Kind.MARK, "", last.line(), last.column() + last.text().length()),
        "expected \";\" after " + last.describe() + "; add it");
  }

  /** Rewords a refusal from Wire, which speaks of the normalised text. */
  static Mistake explain(Statement statement, Token found, String refusal) {
    int index = statement.words.indexOf(found);
    int before = (index < 0 ? statement.words.size() : index) - 1;
    if (before >= 0 && refusal.matches("(?s)expected (',' or )?';'.*")) {
      return missingSemicolon(statement.word(before), found);
    }
    if (refusal.startsWith("'map' type cannot have label")) {
      return new Mistake(found, "a map field cannot be " + found.text() + "; remove the word");
    }
    if (refusal.startsWith("expected an integer")
        || (refusal.startsWith("expected a word")
            && before >= 0
            && statement.word(before).is("="))) {
      return expected("a number", found, statement);
    }
    if (statement.word(0).is("rpc") && before > 0 && statement.word(before).is(")")) {
      return expected("\"returns\"", found, statement);
    }
    Matcher mark = Pattern.compile("expected '(.)'( but.*)?", Pattern.DOTALL).matcher(refusal);
    if (mark.matches()) {
      return expected("\"" + mark.group(1) + "\"", found, statement);
    }
    return refusal.startsWith("expected a word")
        ? expected(isRanges(statement) ? "a number" : "a name", found, statement)
        : malformed(statement);
  }

  static Mistake expected(String what, Token found, Statement statement) {
    return new Mistake(
        found,
        "expected %s, but found %s; write it like %s"
            .formatted(what, found.describe(), example(statement)));
  }

  static Mistake malformed(Statement statement) {
    return new Mistake(
        statement.word(0), "this statement cannot be read; write it like " + example(statement));
  }

  private static boolean isRanges(Statement statement) {
    return statement.word(0).is("reserved") || statement.word(0).is("extensions");
  }

  private static String example(Statement statement) {
    String keyword = statement.word(0).text();
    if (statement.isField()) {
      return statement.isGroup()
          ? "`optional group Name = 1 { ... }`"
          : statement.isMap() ? "`map<string, int32> name = 1;`" : "`string name = 1;`";
    }
    if (isRanges(statement)) {
      return "`" + keyword + " 2, 9 to 11;`";
    }
    if (statement.context == Context.ENUM) {
      return "`NAME = 1;`";
    }
    return keyword.equals("rpc")
        ? "`rpc Name(Request) returns (Response);`"
        : "`" + keyword + " Name { ... }`";
  }
}

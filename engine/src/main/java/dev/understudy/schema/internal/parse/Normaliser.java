package dev.understudy.schema.internal.parse;

import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.Literals;
import dev.understudy.schema.internal.tree.Mistake;
import dev.understudy.schema.internal.tree.Token;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Rewrites a declaration as the proto3 that Wire parses correctly. Each word gets a line of its
 * own, so that a line number from Wire leads back to the user's token.
 */
final class Normaliser {
  /** Every dialect is shown as proto3, where labels are optional. Lowering checks them. */
  private static final String PREAMBLE = "syntax='proto3';";

  /** Words that Wire takes for keywords even where they can only be types. */
  private static final Set<String> TYPES_LIKE_KEYWORDS =
      Set.of("map", "group", "option", "reserved");

  

  private final FileDecl file;
  private final StringBuilder text = new StringBuilder(PREAMBLE);
  private final List<Statement> statements = new ArrayList<>();
  private final List<Token> tokens = new ArrayList<>();
  private final List<Statement> groups = new ArrayList<>();

  /** A group is shown as a field where it stands, and as a message when it is the root. */
  Normaliser(Statement root, FileDecl file) {
    this.file = file;
    if (root.isGroup()) {
      line("message Group {", root, root.end);
      block(root);
    } else {
      statement(root);
    }
  }

  String text() {
    return text.toString();
  }

  /** The groups met, whose blocks are not in the text. */
  List<Statement> groups() {
    return groups;
  }

  Statement statementAt(int line) {
    return statements.get(Math.min(line, statements.size()) - 1);
  }

  Token tokenAt(int line) {
    return tokens.get(Math.min(line, tokens.size()) - 1);
  }

  private void statement(Statement statement) {
    if (statement.broken) {
      return;
    }
    List<String> words;
    try {
      words = rewrite(statement);
    } catch (Mistake mistake) {
      statement.fail(mistake, file);
      return;
    }
    for (int i = 0; i < words.size(); i++) {
      line(words.get(i), statement, statement.word(i));
    }
    if (statement.isGroup()) {
      line(";", statement, statement.end);
      groups.add(statement);
    } else if (statement.block != null) {
      line("{", statement, statement.end);
      block(statement);
    } else {
      line(statement.end.is(";") ? ";" : "?", statement, statement.end);
    }
  }

  private void block(Statement owner) {
    for (Statement child : owner.children()) {
      statement(child);
    }
    line("}", owner, owner.end);
  }

  private void line(String word, Statement statement, Token token) {
    text.append(word).append('\n');
    statements.add(statement);
    tokens.add(token);
  }

  private List<String> rewrite(Statement statement) {
    Expectations.checkStart(statement);
    List<String> words = new ArrayList<>(statement.words.size());
    boolean inMap = false;
    for (int i = 0; i < statement.words.size(); i++) {
      Token word = statement.word(i);
      if (word.is("<") && inMap) {
// Wire would read maps of maps, recursively and without a limit.
throw new Mistake(word, "a map cannot hold a map; wrap the inner one in a message"); }
inMap |= word.is("<");
      if (i > 1
          && statement.word(i - 1).is("to")
          && statement.word(i - 2).kind() == Token.Kind.INTEGER
          && word.kind() != Token.Kind.INTEGER
          && !word.is("max")) {
        // Wire would fail on this without saying where.
        throw Expectations.expected("a number or \"max\"", word, statement);
      }
      words.add(
          switch (word.kind()) {
            case INTEGER -> Integer.toString(number(word));
            case NAME -> name(statement, i);
            case STRING -> i > 0 && statement.word(i - 1).kind() == Token.Kind.STRING ? "" : "''";
            // Wire would take some other marks for comments or parts of names.
            case MARK -> "=,<>()".contains(word.text()) ? word.text() : "?";
            default -> word.text();
          });
    }
    return words;
  }

  private String name(Statement statement, int index) {
    Token word = statement.word(index);
    if (index == 0 && statement.isField() && Statement.isLabel(word)) {
      if (statement.context == Statement.Context.ONEOF) {
        throw new Mistake(
            word, "a field in a oneof cannot be " + word.text() + "; remove the word");
      }
      return word.is("required") ? "optional" : word.text();
    }
    if (index > 0 && statement.word(0).is("reserved") && !statement.isField()) {
      // Editions reserve names without quotes.
      boolean isName = index == 1 || statement.word(index - 1).is(",");
      return isName ? "''" : word.text();
    }
    boolean isKeyword =
        (index == 0 && !statement.isField())
            || (word.is("map") && statement.word(index + 1).is("<"));
    return !isKeyword && TYPES_LIKE_KEYWORDS.contains(word.text()) ? "_" : word.text();
  }

  /** Wire reads octal as decimal, and hexadecimal only in some places. */
  static int number(Token word) {
    boolean negative = word.text().startsWith("-");
    BigInteger value = Literals.integer(word.text().substring(negative ? 1 : 0));
    if (value == null || (negative ? value.negate() : value).bitLength() > 31) {
      throw new Mistake(word, word.describe() + " does not fit in 32 bits; use a smaller number");
    }
    return negative ? -value.intValue() : value.intValue();
  }
}

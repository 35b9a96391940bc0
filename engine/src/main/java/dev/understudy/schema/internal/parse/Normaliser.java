package dev.understudy.schema.internal.parse;

import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.Literals;
import dev.understudy.schema.internal.tree.Mistake;
import dev.understudy.schema.internal.tree.Token;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/**
 * Rewrites a declaration as the proto3 that Wire parses correctly. Each word gets a line of its
 * own, so that a line number from Wire leads back to the user's token.
 */
final class Normaliser {
  /** Every dialect is shown as proto3, where labels are optional. Lowering checks them. */
  private static final String PREAMBLE = "syntax='proto3';";

  private final FileDecl file;
  private final StringBuilder text = new StringBuilder(256).append(PREAMBLE);
  private final List<Statement> statements = new ArrayList<>(48);
  private final List<Token> tokens = new ArrayList<>(48);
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
    try {
      Expectations.checkWords(statement);
    } catch (Mistake mistake) {
      statement.fail(mistake, file);
      return;
    }
    for (int i = 0; i < statement.words.size(); i++) {
      line(rewrite(statement, i), statement, statement.word(i));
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

  private static String rewrite(Statement statement, int index) {
    Token word = statement.word(index);
    return switch (word.kind()) {
      case NAME -> name(statement, index, word);
      case INTEGER -> isPlainDecimal(word.text()) ? word.text() : Integer.toString(number(word));
      // Adjacent strings are one.
      case STRING -> statement.word(index - 1).kind() == Token.Kind.STRING ? "" : "''";
      // Wire would take some other marks for comments or parts of names.
      case MARK -> "=,<>()".contains(word.text()) ? word.text() : "?";
      default -> word.text();
    };
  }

  private static String name(Statement statement, int index, Token word) {
    if (!statement.isField()) {
      // Editions reserve names without quotes.
      boolean isReservedName =
          index > 0
              && statement.word(0).is("reserved")
              && (index == 1 || statement.word(index - 1).is(","));
      return isReservedName ? "''" : index > 0 && word.is("map") ? "_" : word.text();
    }
    // These may be types or names, though Wire takes them for keywords.
    return switch (word.text()) {
      case "group", "option", "reserved" -> "_";
      case "map" -> statement.word(index + 1).is("<") ? "map" : "_";
      case "required" -> "optional";
      default -> word.text();
    };
  }

  /** Whether Wire reads a number correctly, and it surely fits. */
  static boolean isPlainDecimal(String number) {
    char first = number.charAt(0);
    return number.length() == 1 || (number.length() < 10 && first != '0' && first != '-');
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

package dev.understudy.schema.internal.parse;

import dev.understudy.input.SourceText;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.Token;
import java.util.List;

/** Parses one file. */
public final class Parser {
  private Parser() {}

  /** The file's declarations, not yet linked, with any problems recorded in the result. */
  public static FileDecl parse(SourceText source) {
    FileDecl file = new FileDecl(source);
    Lexer lexer = new Lexer(file);
    List<Token> tokens = lexer.tokens();
    if (!file.problems.isEmpty()) {
      file.incomplete = true;
      return file;
    }
    List<Statement> statements = new Outliner(file, tokens, lexer.comments()).outline();
    for (Statement statement : statements) {
      WireParser.parse(statement, file);
    }
    new Lowering(file).lower(statements, file);
    SourceInfo.gather(file);
    return file;
  }

  /** Whether two texts that parse differ only in comments and spacing. */
  public static boolean sameTokens(SourceText a, SourceText b) {
    return a.text().equals(b.text()) || words(a).equals(words(b));
  }

  private static List<String> words(SourceText source) {
    return new Lexer(new FileDecl(source)).tokens().stream().map(Token::text).toList();
  }
}

package dev.understudy.schema.internal.parse;

import dev.understudy.schema.internal.parse.Statement.Context;
import dev.understudy.schema.internal.tree.Cursor;
import dev.understudy.schema.internal.tree.Docs;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.Mistake;
import dev.understudy.schema.internal.tree.Option;
import dev.understudy.schema.internal.tree.Syntax;
import dev.understudy.schema.internal.tree.Token;
import java.util.ArrayList;
import java.util.List;

/**
 * Groups tokens into statements. It sets aside what Wire would reject or get wrong: the file's
 * header, options, visibility and comments.
 */
final class Outliner {
  /** The same as protoc's. */
  static final int MAX_MESSAGE_DEPTH = 31;

  private final FileDecl file;
  private final Cursor in;
  private final CommentFinder comments;
  private final FileStatements header;
  private CommentFinder.Gap gap = CommentFinder.Gap.EMPTY;
  private boolean reportedEnd;

  Outliner(FileDecl file, List<Token> tokens, CommentFinder comments) {
    this.file = file;
    this.comments = comments;
    in = new Cursor(tokens);
    header = new FileStatements(file, in);
  }

  /** The file's declarations. Its header and options go straight into the file. */
  List<Statement> outline() {
    List<Option> options = new ArrayList<>();
    List<Statement> statements = new ArrayList<>();
    gap = comments.between(null, in.peek());
    while (!in.atEnd() && !file.isFullOfProblems()) {
      statements.addAll(block(Context.FILE, options, 0));
      if (in.peek().is("}")) {
        file.error(in.next(), "this \"}\" closes nothing; remove it");
        file.incomplete = true;
      }
    }
    file.written = options;
    return statements;
  }

  /** Reads up to a closing brace or the end. */
  private List<Statement> block(Context context, List<Option> options, int depth) {
    List<Statement> statements = new ArrayList<>();
    while (!in.atEnd() && !in.peek().is("}") && !file.isFullOfProblems()) {
      int start = in.index();
      Statement statement = new Statement(context);
      try {
        if (in.peek().is(";") && context != Context.ONEOF && context != Context.EXTEND) {
          pass();
        } else if (context != Context.EXTEND && in.take("option")) {
          options.add(OptionSyntax.read(in));
          endWithSemicolon();
        } else if (context == Context.FILE && header.read()) {
          endWithSemicolon();
        } else {
          statements.add(statement);
          read(statement, depth);
        }
      } catch (Mistake mistake) {
        statement.fail(mistake, file);
        skipRest(start);
      }
    }
    return statements;
  }

  private void read(Statement statement, int depth) {
    Token first = in.peek();
    String leading = gap.leading();
    readVisibility(statement);
    readWords(statement);
    statement.classify();
    if (in.peek().is("[")) {
      readOptions(statement);
    }
    statement.end = in.peek();
    Context inner = statement.inner();
    if (inner == null && in.peek().is("{")) {
      throw Expectations.unexpectedBlock(statement);
    }
    if (!in.peek().is(";") && !in.peek().is("{")) {
      // Wire will name what is missing.
      return;
    }
    Token last = pass();
    String trailing = gap.trailing();
    if (inner != null && last.is("{")) {
      last = readBlock(statement, inner, inner == Context.MESSAGE ? depth + 1 : depth);
    }
    if (leading != null || trailing != null) {
      statement.docs = new Docs(leading, trailing, first, last);
    }
  }

  private void readVisibility(Statement statement) {
    if (file.syntax.isAtLeast(Syntax.EDITION_2024)
        && (statement.context == Context.FILE || statement.context == Context.MESSAGE)
        && (in.peek().is("export") || in.peek().is("local"))) {
      statement.visibility = in.next().text();
      if (!in.peek().is("message") && !in.peek().is("enum")) {
        throw Mistake.expected("\"message\" or \"enum\" after " + statement.visibility, in.peek());
      }
    }
  }

  private void readWords(Statement statement) {
    List<Token> words = statement.words;
    for (Token next = in.peek(); !endsWords(next); next = in.peek()) {
      if (next.is("-") && in.peek(1).kind() == Token.Kind.INTEGER) {
        in.next();
        words.add(next.with(Token.Kind.INTEGER, "-" + in.next().text()));
      } else if (next.is(".") || (in.peek(1).is(".") && mayStartName(statement, next))) {
        words.add(in.dottedName("a name"));
      } else {
        words.add(in.next());
      }
    }
  }

  private static boolean endsWords(Token token) {
    return token.kind() == Token.Kind.END
        || (token.kind() == Token.Kind.MARK && ";{}[".indexOf(token.text().charAt(0)) >= 0);
  }

  /** In {@code repeated .pkg.Type}, the dot does not join the keyword to the name. */
  private static boolean mayStartName(Statement statement, Token word) {
    List<Token> words = statement.words;
    if (word.kind() != Token.Kind.NAME) {
      return false;
    }
    return words.isEmpty()
        ? !statement.context.hasKeyword(word) && !Statement.isLabel(word)
        : !(word.is("stream") && words.get(words.size() - 1).is("("));
  }

  private void readOptions(Statement statement) {
    boolean isValue = statement.context == Context.ENUM && !statement.word(0).is("reserved");
    if (!statement.isField() && !isValue && !statement.word(0).is("extensions")) {
      throw new Mistake(
          in.peek(), "options in [] go only on fields, enum values and extension ranges");
    }
    statement.options = OptionSyntax.readList(in);
    if (!statement.isGroup() && !in.peek().is(";")) {
      throw Expectations.missingSemicolon(in.peek(-1), in.peek());
    }
  }

  /** Gives the closing brace. */
  private Token readBlock(Statement statement, Context inner, int depth) {
    statement.block = List.of();
    if (depth > MAX_MESSAGE_DEPTH) {
      statement.fail(
          new Mistake(
              statement.word(0),
              "messages are nested more than " + MAX_MESSAGE_DEPTH + " deep; move some outward"),
          file);
      skipToClose(1);
      return in.peek();
    }
    statement.blockOptions = new ArrayList<>(0);
    statement.block = block(inner, statement.blockOptions, depth);
    if (in.peek().is("}")) {
      return pass();
    }
    file.incomplete = true;
    if (!reportedEnd) {
      reportedEnd = true;
      file.error(statement.end, "this \"{\" is never closed; add the missing \"}\"");
    }
    return in.peek();
  }

  /** A semicolon that is missing at the end of a line is reported, then taken as read. */
  private void endWithSemicolon() {
    if (in.peek().is(";")) {
      pass();
      return;
    }
    Mistake missing = Expectations.missingSemicolon(in.peek(-1), in.peek());
    if (in.peek().line() == in.peek(-1).line()) {
      throw missing;
    }
    missing.reportIn(file);
  }

  /** Reads the mark that ends a statement or opens a block, and the comments after it. */
  private Token pass() {
    Token mark = in.next();
    gap = comments.between(mark, in.peek());
    return mark;
  }

  /** Moves past the rest of a statement that began at an earlier index. */
  private void skipRest(int start) {
    int open = 0;
    for (Token token : in.since(start)) {
      open += token.is("{") ? 1 : token.is("}") ? -1 : 0;
    }
    if (open == 0) {
      while (!in.atEnd() && !in.peek().is(";") && !in.peek().is("{") && !in.peek().is("}")) {
        in.next();
      }
      open = in.take("{") ? 1 : 0;
    }
    file.incomplete |= open > 0;
    skipToClose(open);
    in.take(";");
  }

  private void skipToClose(int alreadyOpen) {
    for (int open = alreadyOpen; open > 0 && !in.atEnd(); ) {
      Token token = in.next();
      open += token.is("{") ? 1 : token.is("}") ? -1 : 0;
    }
    reportedEnd |= alreadyOpen > 0 && in.atEnd();
  }
}

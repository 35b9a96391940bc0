package dev.understudy.schema.internal.parse;

import dev.understudy.schema.internal.tree.Cursor;
import dev.understudy.schema.internal.tree.ExtensionRangeDecl;
import dev.understudy.schema.internal.tree.MessageDecl;
import dev.understudy.schema.internal.tree.Mistake;
import dev.understudy.schema.internal.tree.Range;
import dev.understudy.schema.internal.tree.Syntax;
import dev.understudy.schema.internal.tree.Token;
import dev.understudy.schema.internal.tree.TypeDecl;

/**
 * Declares what {@code reserved} and {@code extensions} list. It reads the statement's words, since
 * Wire's values have no places and do not tell {@code max} from the number.
 */
final class RangeLowering {
  private RangeLowering() {}

  static void reserved(Statement statement, TypeDecl owner) {
    Cursor in = new Cursor(statement.words);
    in.next();
    boolean numbers = in.peek().kind() == Token.Kind.INTEGER;
    do {
      if (numbers) {
        owner.reservedRanges.add(range(in, owner));
      } else {
        owner.reservedNames.add(name(in, owner.file().syntax));
      }
    } while (in.take(","));
  }

  static void extensions(Statement statement, MessageDecl owner) {
    Cursor in = new Cursor(statement.words);
    in.next();
    do {
      ExtensionRangeDecl range = new ExtensionRangeDecl(owner, range(in, owner));
      range.written = statement.options;
      owner.extensionRanges.add(range);
      owner.file().all.add(range);
    } while (in.take(","));
  }

  private static Token name(Cursor in, Syntax syntax) {
    Token word = in.peek();
    if (word.kind() == Token.Kind.INTEGER) {
      throw mixed(word);
    }
    if (syntax.isEdition() != (word.kind() == Token.Kind.NAME)) {
      throw new Mistake(
          word,
          syntax.isEdition()
              ? "editions reserve names without quotes; remove them"
              : "a reserved name needs quotes in proto2 and proto3; add them");
    }
    return syntax.isEdition()
        ? in.next()
        : word.with(Token.Kind.NAME, in.string("a name").toStringUtf8());
  }

  private static Range range(Cursor in, TypeDecl owner) {
    Token start = in.peek();
    if (start.kind() != Token.Kind.INTEGER) {
      throw mixed(start);
    }
    int first = number(in, owner);
    int last = !in.take("to") ? first : in.take("max") ? Range.OPEN_END : number(in, owner);
    return new Range(first, last, start);
  }

  private static int number(Cursor in, TypeDecl owner) {
    Token word = in.expect(Token.Kind.INTEGER, "a number or \"max\"");
    int number = Normaliser.number(word);
    if (owner instanceof MessageDecl && (number < 1 || number == Integer.MAX_VALUE)) {
      throw new Mistake(word, number + " is no field number; use 1 to " + Range.MAX_FIELD);
    }
    return number;
  }

  private static Mistake mixed(Token word) {
    return new Mistake(word, "names and numbers cannot be reserved together; use two statements");
  }
}

package dev.understudy.schema.internal.parse;

import dev.understudy.schema.internal.tree.Cursor;
import dev.understudy.schema.internal.tree.Mistake;
import dev.understudy.schema.internal.tree.Option;
import dev.understudy.schema.internal.tree.Token;
import java.util.ArrayList;
import java.util.List;

/** Reads options. Wire rejects some valid values and changes others, so it is shown none. */
final class OptionSyntax {
  /** How deep an option's name or value may nest. */
  static final int MAX_DEPTH = 100;

  private OptionSyntax() {}

  /** Reads {@code [a = 1, b = 2]}. */
  static List<Option> readList(Cursor in) {
    List<Option> options = new ArrayList<>(2);
    Token open = in.next();
    if (in.peek().is("]")) {
      throw new Mistake(
          open,
          "these brackets are empty; remove them, and for a list write \"repeated\" before the type");
    }
    do {
      options.add(read(in));
    } while (in.take(","));
    if (!in.take("]")) {
      throw Mistake.expected("\",\" or \"]\"", in.peek());
    }
    return options;
  }

  /** Reads {@code name = value}. */
  static Option read(Cursor in) {
    List<Option.Part> name = new ArrayList<>(1);
    do {
      if (name.size() == MAX_DEPTH) {
        throw tooDeep(in.peek());
      }
      if (in.take("(")) {
        name.add(new Option.Part(in.dottedName("an extension's name"), true));
        in.expect(")");
      } else {
        name.add(new Option.Part(in.expect(Token.Kind.NAME, "an option's name"), false));
      }
    } while (in.take("."));
    in.expect("=");
    int start = in.index();
    skipValue(in);
    return new Option(List.copyOf(name), in.since(start));
  }

  private static void skipValue(Cursor in) {
    Token first = in.peek();
    if (first.is("{")) {
      skipAggregate(in);
    } else if (first.kind() == Token.Kind.STRING) {
      while (in.peek().kind() == Token.Kind.STRING) {
        in.next();
      }
    } else {
      in.take("-");
      switch (in.peek().kind()) {
        case NAME -> {
          if (in.peek(1).is(".")) {
            throw new Mistake(
                first,
                "this value has dots; put it in quotes, or write an enum value's name alone");
          }
          in.next();
        }
        case INTEGER, FLOAT -> in.next();
        default ->
            throw first.is("[")
                ? new Mistake(first, "an option cannot be a list; set it once for each value")
                : Mistake.expected("the option's value", in.peek());
      }
    }
  }

  private static void skipAggregate(Cursor in) {
    Token first = in.peek();
    int braces = 0;
    int angles = 0;
    do {
      if (in.atEnd()) {
        throw new Mistake(first, "this \"{\" is never closed; add the missing \"}\"");
      }
      Token token = in.next();
      braces += token.is("{") ? 1 : token.is("}") ? -1 : 0;
      angles += token.is("<") ? 1 : token.is(">") ? -1 : 0;
      if (braces + angles > MAX_DEPTH) {
        throw tooDeep(token);
      }
    } while (braces > 0);
  }

  private static Mistake tooDeep(Token at) {
    return new Mistake(at, "the option is nested more than " + MAX_DEPTH + " deep; flatten it");
  }
}

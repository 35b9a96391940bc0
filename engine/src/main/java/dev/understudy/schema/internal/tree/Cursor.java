package dev.understudy.schema.internal.tree;

import com.google.protobuf.ByteString;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads through tokens. Past the last one, it gives an end token for ever. */
public final class Cursor {
  private final List<Token> tokens;
  private final Token end;
  private int index;
  private @Nullable Map<String, String> dottedNames;

  public Cursor(List<Token> tokens) {
    this.tokens = tokens;
    Token last = tokens.isEmpty() ? Token.NOWHERE : tokens.get(tokens.size() - 1);
    end = new Token(Token.Kind.END, "", last.line(), last.column() + last.text().length());
  }

  public int index() {
    return index;
  }

  public Token peek() {
    return peek(0);
  }

  /** The token so many after the next one; -1 is the one just read. */
  public Token peek(int ahead) {
    return index + ahead < tokens.size() ? tokens.get(index + ahead) : end;
  }

  public Token next() {
    return index < tokens.size() ? tokens.get(index++) : end;
  }

  public boolean atEnd() {
    return index >= tokens.size();
  }

  /** Reads the next token if it has this text. */
  public boolean take(String text) {
    boolean found = peek().is(text);
    index += found ? 1 : 0;
    return found;
  }

  public void expect(String text) {
    if (!take(text)) {
      throw Mistake.expected("\"" + text + "\"", peek());
    }
  }

  public Token expect(Token.Kind kind, String what) {
    if (peek().kind() != kind) {
      throw Mistake.expected(what, peek());
    }
    return next();
  }

  /** Reads names and the dots before and between them as one token. */
  public Token dottedName(String what) {
    Token first = peek();
    if (!first.is(".") && !peek(1).is(".")) {
      return expect(Token.Kind.NAME, what);
    }
    StringBuilder name = new StringBuilder(take(".") ? "." : "");
    name.append(expect(Token.Kind.NAME, what).text());
    while (take(".")) {
      name.append('.').append(expect(Token.Kind.NAME, "a name after the dot").text());
    }
    // A file repeats a few such names, and a large schema keeps them all until it is linked.
    return first.with(Token.Kind.DOTTED_NAME, shared(name.toString()));
  }

  private String shared(String name) {
    if (dottedNames == null) {
      dottedNames = new HashMap<>();
    }
    return dottedNames.computeIfAbsent(name, key -> key);
  }

  /** Reads one or more adjacent strings as one value. */
  public ByteString string(String what) {
    ByteString value = Literals.bytes(expect(Token.Kind.STRING, what));
    while (peek().kind() == Token.Kind.STRING) {
      value = value.concat(Literals.bytes(next()));
    }
    return value;
  }

  /** A copy of the tokens read since an earlier {@link #index}. */
  public List<Token> since(int start) {
    return List.copyOf(tokens.subList(start, index));
  }
}

package dev.understudy.schema.internal.tree;

import static java.util.stream.Collectors.joining;

import java.util.List;

/**
 * An option as written.
 *
 * @param name its parts, such as {@code (a.b)} and {@code c}
 * @param value its tokens, not yet read, because their meaning depends on the option's type
 */
public record Option(List<Part> name, List<Token> value) {
  /** One step of an option's name; an extension is one in parentheses. */
  public record Part(Token token, boolean isExtension) {
    @Override
    public String toString() {
      return isExtension ? "(" + token.text() + ")" : token.text();
    }
  }

  public Token at() {
    return name.get(0).token();
  }

  public boolean isCustom() {
    return name.get(0).isExtension();
  }

  /** Whether this sets the standard option of that name, or a part of it. */
  public boolean sets(String standardName) {
    return !isCustom() && at().is(standardName);
  }

  public String nameText() {
    return name.stream().map(Part::toString).collect(joining("."));
  }
}

package dev.understudy.schema.internal.tree;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import dev.understudy.input.Position;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Anything that a file declares, or the file itself. */
public abstract class Decl {
  /** The name, at the place where it is declared. */
  public final Token at;

  /** The options as written. */
  public List<Option> written = List.of();

  /** The interpreted options, or null if there are none. Custom ones are unknown fields. */
  public @Nullable Message options;

  public @Nullable Docs docs;

  private final @Nullable Decl parent;
  private @Nullable String fullName;

  Decl(@Nullable Decl parent, Token at) {
    this.parent = parent;
    this.at = at;
  }

  /** What users call this kind of declaration. */
  public abstract String kind();

  /** The interpreted options, or empty ones of the right type. */
  public abstract Message options();

  public String name() {
    return at.text();
  }

  /** What encloses this. A file has no parent. */
  public Decl parent() {
    return requireNonNull(parent);
  }

  /** Where this declaration's name lives, and where the search for names that it uses begins. */
  public ContainerDecl scope() {
    return parent() instanceof ContainerDecl scope ? scope : parent().scope();
  }

  public FileDecl file() {
    Decl outermost = this;
    while (outermost.parent != null) {
      outermost = outermost.parent;
    }
    return (FileDecl) outermost;
  }

  public String fullName() {
    String known = fullName;
    if (known == null) {
      String prefix = scope().fullName();
      known = prefix.isEmpty() ? name() : prefix + "." + name();
      fullName = known;
    }
    return known;
  }

  public Position position() {
    return new Position(file().label(), at.line(), at.column());
  }

  /** Where a standard option is set, or else where this is declared. */
  public Token placeOf(String option) {
    return written.stream().filter(o -> o.sets(option)).map(Option::at).findFirst().orElse(at);
  }

  /** Reports a problem at this declaration's name. */
  public void error(String message) {
    error(at, message);
  }

  /** Reports a problem at a token of this declaration's file. */
  public void error(Token place, String message) {
    file().report(place, message);
  }
}

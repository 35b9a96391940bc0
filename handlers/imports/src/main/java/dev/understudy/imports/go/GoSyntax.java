package dev.understudy.imports.go;

import java.util.List;

/** The parts of a parsed template. A pipe is already a call with one more argument. */
final class GoSyntax {
  private GoSyntax() {}

  sealed interface Term {}

  record Literal(Object value) implements Term {}

  /** {@code .}, {@code $} or {@code $name}. */
  record Variable(String name) implements Term {}

  /** A key of a map, or a method of a time. */
  record Member(Term owner, String name, List<Term> arguments) implements Term {}

  record Invoke(String name, GoFunctions.Body body, List<Term> arguments) implements Term {}

  sealed interface Statement {}

  record Text(String text) implements Statement {}

  /** Prints a value, or with a variable gives it that. */
  record Action(Term value, List<String> variables, boolean declares) implements Statement {}

  /** {@code if}, {@code with} or {@code range}. */
  record Block(String keyword, Action head, List<Statement> body, List<Statement> otherwise)
      implements Statement {}

  enum Jump implements Statement {
    BREAK,
    CONTINUE
  }
}

package dev.understudy.imports.go;

import dev.understudy.imports.go.GoSyntax.Action;
import dev.understudy.imports.go.GoSyntax.Block;
import dev.understudy.imports.go.GoSyntax.Invoke;
import dev.understudy.imports.go.GoSyntax.Literal;
import dev.understudy.imports.go.GoSyntax.Member;
import dev.understudy.imports.go.GoSyntax.Statement;
import dev.understudy.imports.go.GoSyntax.Term;
import dev.understudy.imports.go.GoSyntax.Variable;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.stubs.internal.template.FakeValues;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.random.RandomGenerator;

/** A parsed template. Safe from any thread. */
public final class GoTemplate {
  private final Position position;
  private final List<Statement> statements;

  /** Throws {@link InvalidInputException}, also for a function that is not known. */
  public GoTemplate(String text, Position position, FakeValues fakes) {
    this.position = position;
    try {
      statements = new GoParser(text, fakes).parse();
    } catch (GoFailure e) {
      throw placed(position, e);
    }
  }

  /** Whether GripMock takes a text for a template. */
  public static boolean isIn(String text) {
    int open = text.indexOf("{{");
    return open >= 0 && text.indexOf("}}", open) >= 0;
  }

  /** Runs it on {@linkplain GoValues a value}. Throws {@link InvalidInputException}. */
  public String render(Object data, RandomGenerator random) {
    try {
      return new GoRunner(data, random).run(statements);
    } catch (GoFailure e) {
      throw placed(position, e);
    }
  }

  /**
   * The chains of names that it reads from its data, such as {@code [Request, id]}. An empty one is
   * all of it.
   */
  public Set<List<String>> paths() {
    Set<List<String>> paths = new LinkedHashSet<>();
    visit(
        statements,
        true,
        (term, atRoot) -> {
          List<String> names = new ArrayList<>();
          Term base = term;
          for (; base instanceof Member member; base = member.owner()) {
            names.add(0, member.name());
          }
          if (base instanceof Variable root
              && (root.name().equals("$") || (atRoot && root.name().equals(".")))) {
            paths.add(names);
          }
        });
    return paths;
  }

  /** Whether it gives {@code eq} a word, which GripMock finds equal to nothing. */
  public boolean comparesWords() {
    List<Term> compared = new ArrayList<>();
    visit(
        statements,
        true,
        (term, atRoot) -> {
          if (term instanceof Invoke call && call.name().equals("eq")) {
            compared.addAll(call.arguments());
          }
        });
    return compared.stream()
        .anyMatch(
            term -> term instanceof Literal literal && GoValues.toFloat(literal.value()) == null);
  }

  /**
   * The same as one of our templates. Throws {@link InvalidInputException} if it cannot be said so.
   *
   * @param variables the CEL for each name of its data
   */
  public String toCel(Map<String, CelValue> variables) {
    try {
      return new GoToCel(variables).template(statements);
    } catch (GoFailure e) {
      throw new InvalidInputException(position, "this template has no CEL form: " + e.getMessage());
    }
  }

  private static void visit(
      List<Statement> statements, boolean atRoot, BiConsumer<Term, Boolean> visitor) {
    for (Statement statement : statements) {
      if (statement instanceof Action action) {
        visit(action.value(), atRoot, visitor);
      } else if (statement instanceof Block block) {
        visit(block.head().value(), atRoot, visitor);
        visit(block.body(), atRoot && block.keyword().equals("if"), visitor);
        visit(block.otherwise(), atRoot, visitor);
      }
    }
  }

  /** A chain of members counts as one term. */
  private static void visit(Term term, boolean atRoot, BiConsumer<Term, Boolean> visitor) {
    visitor.accept(term, atRoot);
    Term base = term;
    for (; base instanceof Member member; base = member.owner()) {
      member.arguments().forEach(argument -> visit(argument, atRoot, visitor));
    }
    if (base instanceof Invoke call) {
      call.arguments().forEach(argument -> visit(argument, atRoot, visitor));
    }
  }

  private static InvalidInputException placed(Position position, GoFailure failure) {
    return new InvalidInputException(position, String.valueOf(failure.getMessage()));
  }
}

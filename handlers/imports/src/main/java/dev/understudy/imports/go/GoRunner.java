package dev.understudy.imports.go;

import static java.util.Objects.requireNonNullElse;

import dev.understudy.imports.go.GoSyntax.Action;
import dev.understudy.imports.go.GoSyntax.Block;
import dev.understudy.imports.go.GoSyntax.Invoke;
import dev.understudy.imports.go.GoSyntax.Jump;
import dev.understudy.imports.go.GoSyntax.Literal;
import dev.understudy.imports.go.GoSyntax.Member;
import dev.understudy.imports.go.GoSyntax.Statement;
import dev.understudy.imports.go.GoSyntax.Term;
import dev.understudy.imports.go.GoSyntax.Text;
import dev.understudy.imports.go.GoSyntax.Variable;
import dev.understudy.imports.go.GoValues.Digits;
import dev.understudy.imports.go.GoValues.Nothing;
import dev.understudy.input.Position;
import dev.understudy.stubs.internal.match.Effort;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** One run of a template. Throws {@link GoFailure}. */
final class GoRunner {
  private static final int MAX_TURNS = 100_000;
  private static final int UNITS_PER_TERM = 10;

  private final RandomGenerator random;
  private final Effort effort = Effort.current();
  private final GoOutput out = new GoOutput();

  /** The innermost of a name is the last. */
  private final List<Map.Entry<String, Object>> variables = new ArrayList<>();

  private int turns;

  GoRunner(Object data, RandomGenerator random) {
    this.random = random;
    variables.add(Map.entry("$", data));
    variables.add(Map.entry(".", data));
  }

  String run(List<Statement> template) {
    runAll(template);
    return out.toString();
  }

  private @Nullable Jump runAll(List<Statement> statements) {
    for (Statement statement : statements) {
      if (statement instanceof Text text) {
        out.add(text.text());
      } else if (statement instanceof Action action) {
        Object value = evaluate(action.value());
        if (action.variables().isEmpty()) {
          out.add(value instanceof Nothing ? "<no value>" : GoValues.print(value));
        }
        assign(action, value, value);
      } else {
        Jump jump = statement instanceof Block block ? runBlock(block) : (Jump) statement;
        if (jump != null) {
          return jump;
        }
      }
    }
    return null;
  }

  private @Nullable Jump runBlock(Block block) {
    Object value = evaluate(block.head().value());
    if (!block.keyword().equals("range")) {
      return runInside(block, GoValues.isTrue(value), value, value);
    }
    boolean any = false;
    for (Iterator<? extends Map.Entry<?, ?>> each = entries(value); each.hasNext(); ) {
      if (++turns > MAX_TURNS) {
        throw new GoFailure("its loops are over the limit of " + MAX_TURNS + " turns");
      }
      any = true;
      Map.Entry<?, ?> entry = each.next();
      if (runInside(block, true, entry.getKey(), entry.getValue()) == Jump.BREAK) {
        break;
      }
    }
    return any ? null : runInside(block, false, value, value);
  }

  private @Nullable Jump runInside(Block block, boolean isBody, Object key, Object value) {
    int outer = variables.size();
    effort.spend(UNITS_PER_TERM);
    assign(block.head(), key, value);
    if (isBody && !block.keyword().equals("if")) {
      variables.add(Map.entry(".", value));
    }
    Jump jump = runAll(isBody ? block.body() : block.otherwise());
    variables.subList(outer, variables.size()).clear();
    return jump;
  }

  private static Iterator<? extends Map.Entry<?, ?>> entries(Object value) {
    if (value instanceof Map<?, ?> map) {
      return map.entrySet().iterator();
    }
    if (value instanceof List<?> list) {
      return IntStream.range(0, list.size())
          .mapToObj(i -> Map.<Object, Object>entry((long) i, list.get(i)))
          .iterator();
    }
    if (value instanceof Long count) {
      return LongStream.range(0, count).mapToObj(i -> Map.entry(i, i)).iterator();
    }
    if (value instanceof Nothing) {
      return Collections.emptyIterator();
    }
    throw new GoFailure("range cannot go through " + GoValues.describe(value));
  }

  private void assign(Action action, Object key, Object value) {
    List<String> names = action.variables();
    for (int i = 0; i < names.size(); i++) {
      Map.Entry<String, Object> variable =
          Map.entry(names.get(i), i == names.size() - 1 ? value : key);
      if (action.declares()) {
        variables.add(variable);
      } else {
        variables.set(placeOf(variable.getKey()), variable);
      }
    }
  }

  private int placeOf(String name) {
    int place = variables.size() - 1;
    while (place >= 0 && !variables.get(place).getKey().equals(name)) {
      place--;
    }
    if (place < 0) {
      throw new GoFailure("no variable " + name);
    }
    return place;
  }

  private Object evaluate(Term term) {
    effort.spend(UNITS_PER_TERM);
    if (term instanceof Literal literal) {
      return literal.value();
    }
    if (term instanceof Variable variable) {
      return variables.get(placeOf(variable.name())).getValue();
    }
    if (term instanceof Member member) {
      return member(evaluate(member.owner()), member);
    }
    Invoke call = (Invoke) term;
    if (call.name().equals("and") || call.name().equals("or")) {
      Object last = Nothing.NIL;
      for (Term argument : call.arguments()) {
        last = evaluate(argument);
        if (GoValues.isTrue(last) == call.name().equals("or")) {
          break;
        }
      }
      return last;
    }
    List<Object> arguments = call.arguments().stream().map(this::evaluate).toList();
    try {
      Object result = call.body().work().apply(arguments, random);
      if (result instanceof String text) {
        effort.spendOnText(effort.checkSize(text.length(), Position.of(call.name())));
      }
      return result;
    } catch (GoFailure | ArithmeticException | DateTimeException | IllegalArgumentException e) {
      throw new GoFailure(call.name() + ": " + e.getMessage());
    }
  }

  private Object member(Object owner, Member member) {
    if (owner instanceof Instant time) {
      return GoTime.call(
          time, member.name(), member.arguments().stream().map(this::evaluate).toList());
    }
    if (owner instanceof Digits digits && member.name().matches("String|Int64|Float64")) {
      return switch (member.name()) {
        case "String" -> digits.text();
        case "Int64" -> GoValues.toWhole(digits);
        default -> Double.valueOf(digits.text());
      };
    }
    if (member.arguments().isEmpty() && (owner instanceof Map || owner == Nothing.MISSING)) {
      return owner instanceof Map<?, ?> map
          ? requireNonNullElse(map.get(member.name()), Nothing.MISSING)
          : owner;
    }
    throw new GoFailure(
        "cannot read ."
            + member.name()
            + " of "
            + (owner == Nothing.NIL ? "a message that is not set" : GoValues.describe(owner)));
  }
}

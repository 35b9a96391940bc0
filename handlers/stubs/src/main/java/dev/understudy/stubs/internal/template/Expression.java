package dev.understudy.stubs.internal.template;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import com.google.common.collect.Lists;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.CelErrorCode;
import dev.cel.common.ast.CelReference;
import dev.cel.common.exceptions.CelRuntimeException;
import dev.cel.common.types.CelKind;
import dev.cel.common.types.CelType;
import dev.cel.common.types.CelTypes;
import dev.cel.runtime.CelEvaluationException;
import dev.understudy.document.Node;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Words;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.internal.match.Effort;
import io.grpc.StatusRuntimeException;
import java.util.Collections;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One compiled expression at one place in a stub. What it yields is data, never evaluated again.
 */
record Expression(
    String source,
    CelAbstractSyntaxTree ast,
    Program program,
    @Nullable Descriptor request,
    RandomGenerator random,
    ResultWriter results) {
  Position position() {
    return results.position();
  }

  Set<String> variables() {
    return ast.getReferenceMap().values().stream()
        .map(CelReference::name)
        .collect(Collectors.toSet());
  }

  Expression quoting(String other) {
    return new Expression(other, ast, program, request, random, results);
  }

  Condition asCondition() {
    CelType type = ast.getResultType();
    if (type.kind() != CelKind.BOOL && !type.kind().isDyn()) {
      throw new InvalidInputException(
          position(),
          quote(source)
              + " gives "
              + CelTypes.format(type)
              + ", but \"if\" needs a bool; compare it with something");
    }
    return new Condition() {
      @Override
      public boolean holds(Bindings bindings) {
        try {
          return Boolean.TRUE.equals(FieldValue.plain(run(bindings)));
        } catch (CelRuntimeException e) {
          throw failure(e);
        } catch (CelEvaluationException e) {
          if (e.getErrorCode() == CelErrorCode.ATTRIBUTE_NOT_FOUND
              || e.getErrorCode() == CelErrorCode.INDEX_OUT_OF_BOUNDS) {
            return false;
          }
          throw failure(e);
        }
      }

      @Override
      public String source() {
        return source;
      }
    };
  }

  Template<String> asText() {
    return bindings -> evaluate(bindings, results::toText);
  }

  Template<Node> asValue(@Nullable Destination target) {
    if (target != null) {
      new TypeCheck(this, results.reader()).check(ast.getExpr(), target);
      if (Collections.disjoint(variables(), CelEnvironment.VARIABLES)) {
        Effort.ifCheap(() -> trySample(target));
      }
    }
    return bindings -> evaluate(bindings, value -> results.toNode(value, target));
  }

  static String quote(String source) {
    String line = source.replaceAll("\\s+", " ");
    return "`" + Words.shorten(line, 80) + "`";
  }

  /** What needs nothing of a call can be tried in its field now. */
  private boolean trySample(Destination target) {
    try {
      target.check(
          results.toNode(program.run(name -> null, new Random(0), position()), target),
          results.reader());
      return true;
    } catch (CelEvaluationException | CelRuntimeException e) {
      throw new InvalidInputException(
          position(), "in " + quote(source) + ": " + CelErrors.explain(e));
    }
  }

  private <T> T evaluate(Bindings bindings, Function<Object, T> convert) {
    try {
      return convert.apply(run(bindings));
    } catch (CelEvaluationException | CelRuntimeException e) {
      throw failure(e);
    }
  }

  private Object run(Bindings bindings) throws CelEvaluationException {
    return program.run(name -> variable(name, bindings), random, position());
  }

  private @Nullable Object variable(String name, Bindings bindings) {
    Schema schema = results.schema();
    return switch (name) {
      case "request" ->
          new FieldValue(
              requireNonNullElseGet(
                  bindings.request(),
                  () -> DynamicMessage.getDefaultInstance(requireNonNull(request))),
              schema);
      case "requests" ->
          Lists.transform(bindings.requests(), message -> new FieldValue(message, schema));
      case "metadata" -> {
        FoldedMap metadata = new FoldedMap(key -> key.toString().toLowerCase(Locale.ROOT));
        bindings.metadata().forEach((key, values) -> metadata.put(key, String.join(", ", values)));
        yield new FieldValue(metadata, schema);
      }
      case "index" -> bindings.index();
      case "attempt" -> bindings.attempt();
      default -> null;
    };
  }

  private StatusRuntimeException failure(Exception e) {
    return Templates.failure(position(), "in " + quote(source) + ": " + CelErrors.explain(e));
  }
}

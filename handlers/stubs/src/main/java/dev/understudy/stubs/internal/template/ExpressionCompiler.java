package dev.understudy.stubs.internal.template;

import com.google.protobuf.Descriptors.Descriptor;
import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.CelValidationException;
import dev.cel.common.CelValidationResult;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.exceptions.CelInvalidArgumentException;
import dev.cel.common.exceptions.CelRuntimeException;
import dev.cel.common.navigation.CelNavigableAst;
import dev.cel.compiler.CelCompiler;
import dev.cel.runtime.CelEvaluationException;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.message.MessageReader;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.internal.match.Effort;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Compiles and checks the expressions for one type of request. */
final class ExpressionCompiler {
  private record Compiled(CelAbstractSyntaxTree ast, Program program) {}

  private final Schema schema;
  private final @Nullable Descriptor request;
  private final MessageReader reader;
  private final Functions functions;
  private final CelCompiler cel;

  // Generated stub files repeat one expression thousands of times.
  private final Map<String, Compiled> cache = new HashMap<>();

  ExpressionCompiler(
      Schema schema, @Nullable Descriptor request, MessageReader reader, FakeValues fakes) {
    this.schema = schema;
    this.request = request;
    this.reader = reader;
    this.functions = new Functions(schema, reader, fakes);
    this.cel = CelEnvironment.compiler(schema, request);
  }

  Expression compile(String source, Position position, RandomGenerator random) {
    Compiled compiled = cache.computeIfAbsent(source, unused -> check(source, position));
    return new Expression(
        source,
        compiled.ast(),
        compiled.program(),
        request,
        random,
        new ResultWriter(schema, reader, position));
  }

  private Compiled check(String source, Position position) {
    CelValidationResult result = cel.compile(source);
    if (result.hasError()) {
      throw problem(
          position,
          source,
          CelErrors.explain(result.getErrors().get(0).getMessage(), source, request, schema));
    }
    try {
      CelAbstractSyntaxTree ast = result.getAst();
      Program program = Program.of(Rerouting.apply(ast.getExpr(), ast, schema, functions));
      new LoadCheck(ast, part -> Effort.ifCheap(() -> tryOut(part, ast, position)))
          .check(CelNavigableAst.fromAst(ast).getRoot());
      return new Compiled(ast, program);
    } catch (CelValidationException
        | CelEvaluationException
        | CelRuntimeException
        | IllegalArgumentException e) {
      throw problem(position, source, CelErrors.explain(e));
    }
  }

  private Object tryOut(CelExpr part, CelAbstractSyntaxTree ast, Position position) {
    try {
      return Program.of(Rerouting.apply(part, ast, schema, functions))
          .run(name -> null, new Random(0), position);
    } catch (CelEvaluationException e) {
      throw new CelInvalidArgumentException(CelErrors.explain(e));
    }
  }

  private static InvalidInputException problem(Position position, String source, String message) {
    return new InvalidInputException(position, "in " + Expression.quote(source) + ": " + message);
  }
}

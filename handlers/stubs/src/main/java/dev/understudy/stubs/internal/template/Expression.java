package dev.understudy.stubs.internal.template;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.CelErrorCode;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.ast.CelReference;
import dev.cel.common.types.CelKind;
import dev.cel.common.types.CelType;
import dev.cel.common.types.CelTypes;
import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelRuntime;
import dev.cel.runtime.CelVariableResolver;
import dev.understudy.document.Node;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Words;
import dev.understudy.message.MessageReader;
import dev.understudy.schema.Schema;
import io.grpc.StatusRuntimeException;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One compiled expression at one place in a stub. What it yields is data, never evaluated again.
 */
record Expression(
    String source,
    Position position,
    CelAbstractSyntaxTree ast,
    CelRuntime.Program program,
    CostPlan costs,
    Schema schema,
    MethodDescriptor method) {

  Set<String> variables() {
    return ast.getReferenceMap().values().stream()
        .map(CelReference::name)
        .collect(Collectors.toSet());
  }

  Condition asCondition() {
    CelType type = ast.getResultType();
    if (type.kind() != CelKind.BOOL && !type.kind().isDyn()) {
      throw new InvalidInputException(
          position,
          quote(source)
              + " gives "
              + CelTypes.format(type)
              + ", but \"if\" needs a bool; compare it with something");
    }
    return new Condition() {
      @Override
      public boolean holds(Bindings bindings) {
        try {
          return Boolean.TRUE.equals(run(bindings));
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
    FieldDescriptor origin = fieldRead();
    CelValues values = new CelValues(schema, position);
    return bindings -> values.toText(evaluate(bindings), origin);
  }

  Template<Node> asValue(@Nullable Destination target, MessageReader reader) {
    if (target != null) {
      new TypeCheck(this, reader).check(ast.getExpr(), target);
    }
    FieldDescriptor field = target == null ? null : target.single();
    if (field != null && field.getJavaType() == FieldDescriptor.JavaType.STRING) {
      FieldDescriptor origin = fieldRead();
      CelValues values = new CelValues(schema, position);
      return bindings -> values.toTextOrNull(evaluate(bindings), origin);
    }
    CelValues values = new CelValues(schema, position);
    return bindings -> values.toNode(evaluate(bindings));
  }

  static String quote(String source) {
    String line = source.replaceAll("\\s+", " ");
    return "`" + Words.shorten(line, 80) + "`";
  }

  private Object evaluate(Bindings bindings) {
    try {
      return run(bindings);
    } catch (CelEvaluationException e) {
      throw failure(e);
    }
  }

  private Object run(Bindings bindings) throws CelEvaluationException {
    CostMeter meter = new CostMeter(costs, position);
    return program.trace(resolver(bindings, meter), meter);
  }

  private CelVariableResolver resolver(Bindings bindings, CostMeter meter) {
    return name ->
        switch (name) {
          case "request" -> {
            DynamicMessage request = bindings.request();
            yield Optional.of(
                UnsignedFields.unwrap(
                    request != null
                        ? request
                        : DynamicMessage.getDefaultInstance(method.getInputType())));
          }
          case "requests" ->
              Optional.of(Lists.transform(bindings.requests(), UnsignedFields::unwrap));
          case "metadata" ->
              Optional.of(
                  Maps.transformValues(bindings.metadata(), values -> String.join(", ", values)));
          case "index" -> Optional.of(bindings.index());
          default ->
              name.startsWith(Gathering.VARIABLE)
                  ? Optional.of(meter.gathered(name))
                  : Optional.empty();
        };
  }

  /**
   * The field that the expression simply reads, if it does. CEL turns enums into numbers and floats
   * into doubles, which is not how either should look as text.
   */
  private @Nullable FieldDescriptor fieldRead() {
    CelExpr root = ast.getExpr();
    if (root.getKind() != CelExpr.ExprKind.Kind.SELECT || root.select().testOnly()) {
      return null;
    }
    Descriptor owner =
        ast.getType(root.select().operand().id())
            .map(type -> schema.findMessage(type.name()))
            .orElse(null);
    return owner == null ? null : owner.findFieldByName(root.select().field());
  }

  private StatusRuntimeException failure(CelEvaluationException e) {
    Throwable cause = e;
    while (cause.getCause() instanceof CelEvaluationException inner) {
      cause = inner;
    }
    String reason =
        String.valueOf(cause.getMessage())
            .replaceFirst("^evaluation error( at <input>:\\d+)?: ", "");
    return Templates.failure(position, "in " + quote(source) + ": " + reason);
  }
}

package dev.understudy.stubs.internal.template;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.cel.bundle.Cel;
import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.CelIssue;
import dev.cel.common.CelValidationException;
import dev.cel.common.CelValidationResult;
import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelRuntime;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Suggestions;
import dev.understudy.schema.Schema;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Compiles and type-checks the expressions of one method. */
final class CelCompiler {
  private static final Pattern UNDEFINED_FIELD = Pattern.compile("undefined field '(\\w+)'");
  private static final Pattern UNDECLARED =
      Pattern.compile("undeclared reference to '([\\w.]+)'.*");

  private static final Pattern MIXED_NUMBERS =
      Pattern.compile("applied to '\\((uint|double), int\\)'");
  private static final Pattern OPERATOR_AND_NUMBER =
      Pattern.compile("(?:[=!]=|[-+*/%])\\s*-?\\d++(?![\\w.])");

  private record Compiled(CelAbstractSyntaxTree ast, CelRuntime.Program program, CostPlan costs) {}

  private final Schema schema;
  private final MethodDescriptor method;
  private final Cel cel;

  // Generated stub files repeat one expression thousands of times.
  private final Map<String, Compiled> cache = new HashMap<>();

  CelCompiler(Schema schema, MethodDescriptor method) {
    this.schema = schema;
    this.method = method;
    this.cel = CelEnvironment.of(schema, method);
  }

  Expression compile(String source, Position position) {
    Compiled compiled = cache.computeIfAbsent(source, unused -> check(source, position));
    return new Expression(
        source, position, compiled.ast(), compiled.program(), compiled.costs(), schema, method);
  }

  private Compiled check(String written, Position position) {
    String source = written;
    while (true) {
      CelValidationResult result = cel.compile(source);
      if (!result.hasError()) {
        try {
          CelAbstractSyntaxTree run = Rerouting.apply(result.getAst(), schema);
          return new Compiled(result.getAst(), cel.createProgram(run), new CostPlan(run));
        } catch (CelValidationException | CelEvaluationException e) {
          throw problem(position, written, String.valueOf(e.getMessage()));
        }
      }
      CelIssue issue = result.getErrors().get(0);
      String respelt = respell(source, issue);
      if (respelt == null) {
        respelt = retype(source, issue);
      }
      if (respelt == null) {
        throw problem(position, written, explain(issue.getMessage()));
      }
      source = respelt;
    }
  }

  /**
   * CEL knows fields by their names in the schema alone. Where it stumbles on a JSON name, this
   * writes the other spelling in its place; going by its errors leaves map keys and strings alone.
   */
  private @Nullable String respell(String source, CelIssue issue) {
    Matcher undefined = UNDEFINED_FIELD.matcher(issue.getMessage());
    if (!undefined.find()) {
      return null;
    }
    String name = undefined.group(1);
    String other = spellings().get(name);
    Matcher use = Pattern.compile("\\.\\s*(" + name + ")\\b").matcher(source);
    if (other == null || spellings().containsKey(other) || !use.find(offset(source, issue))) {
      return null;
    }
    return source.substring(0, use.start(1)) + other + source.substring(use.end(1));
  }

  /**
   * CEL wants {@code 7u} beside an unsigned value and {@code 7.0} beside a double. Where it
   * stumbles on a whole number after an operator, this writes it so.
   */
  private static @Nullable String retype(String source, CelIssue issue) {
    Matcher mixed = MIXED_NUMBERS.matcher(issue.getMessage());
    Matcher number =
        OPERATOR_AND_NUMBER.matcher(source).region(offset(source, issue), source.length());
    if (!mixed.find() || !number.lookingAt()) {
      return null;
    }
    return source.substring(0, number.end())
        + (mixed.group(1).equals("uint") ? "u" : ".0")
        + source.substring(number.end());
  }

  private static int offset(String source, CelIssue issue) {
    int lineStart =
        source
            .lines()
            .limit(Math.max(0, issue.getSourceLocation().getLine() - 1))
            .mapToInt(line -> line.length() + 1)
            .sum();
    return Math.min(
        source.length(), lineStart + Math.max(0, issue.getSourceLocation().getColumn()));
  }

  private String explain(String message) {
    Matcher field = UNDEFINED_FIELD.matcher(message);
    if (field.find()) {
      String gap = schema.gaps().get(method.getInputType().getFullName() + "." + field.group(1));
      if (gap != null) {
        return "the field \"" + field.group(1) + "\" can only pass as unknown data: " + gap;
      }
      List<String> names =
          requestFields().stream()
              .map(FieldDescriptor::getName)
              .filter(name -> !name.equals(field.group(1)))
              .toList();
      return "no field \"" + field.group(1) + "\"" + Suggestions.didYouMean(field.group(1), names);
    }
    Matcher undeclared = UNDECLARED.matcher(message);
    if (undeclared.matches()) {
      String hint = Suggestions.didYouMean(undeclared.group(1), CelEnvironment.NAMES);
      return "unknown name \""
          + undeclared.group(1)
          + "\""
          + (hint.isEmpty()
              ? "; expressions have " + String.join(", ", CelEnvironment.NAMES)
              : hint);
    }
    int candidates = message.indexOf(" (candidates:");
    if (candidates < 0) {
      return message;
    }
    String mismatch = message.substring(0, candidates);
    if (mismatch.endsWith("'(uint, int)'") || mismatch.endsWith("'(int, uint)'")) {
      return mismatch + "; beside an unsigned field, write a number as 7u, or convert with uint()";
    }
    return mismatch
        + "; convert with int(), uint(), double() or string(), and compare an enum with Type.VALUE";
  }

  /** JSON names that differ from their fields' names. */
  private Map<String, String> spellings() {
    Map<String, String> spellings = new HashMap<>();
    for (FieldDescriptor field : requestFields()) {
      if (!field.getJsonName().equals(field.getName())) {
        spellings.putIfAbsent(field.getJsonName(), field.getName());
      }
    }
    return spellings;
  }

  /** Every field of the request, at any depth. */
  private List<FieldDescriptor> requestFields() {
    List<FieldDescriptor> fields = new ArrayList<>(method.getInputType().getFields());
    Set<Descriptor> seen = new HashSet<>(Set.of(method.getInputType()));
    for (int i = 0; i < fields.size(); i++) {
      FieldDescriptor field = fields.get(i);
      if (field.getJavaType() == FieldDescriptor.JavaType.MESSAGE
          && seen.add(field.getMessageType())) {
        fields.addAll(field.getMessageType().getFields());
      }
    }
    return fields;
  }

  private static InvalidInputException problem(Position position, String source, String message) {
    return new InvalidInputException(position, "in " + Expression.quote(source) + ": " + message);
  }
}

package dev.understudy.stubs.internal.template;

import static java.util.stream.Collectors.joining;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import dev.cel.common.CelErrorCode;
import dev.cel.common.exceptions.CelInvalidArgumentException;
import dev.cel.common.exceptions.CelRuntimeException;
import dev.cel.common.values.NullValue;
import dev.cel.runtime.CelEvaluationException;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Suggestions;
import dev.understudy.input.Words;
import dev.understudy.schema.Schema;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Puts CEL's complaints in words that name the cause and the way out. */
final class CelErrors {
  private static final Pattern UNDEFINED_FIELD = Pattern.compile("undefined field '([\\w.]+)'");
  private static final Pattern UNDECLARED =
      Pattern.compile("undeclared reference to '([\\w.]+)'.*");
  private static final Pattern MISSING_KEY =
      Pattern.compile("key '(.*)' is not present in map\\.", Pattern.DOTALL);
  private static final Pattern NO_FIELDS = Pattern.compile("Error resolving field '(.*)'\\. .*");
  private static final Pattern NO_OVERLOAD =
      Pattern.compile("No matching overload for function '_?(.+?)_?'\\..*");

  private static final Pattern MISAPPLIED = Pattern.compile("overload for '(\\w+)'");
  private static final Map<String, String> USAGES =
      Map.of(
          "min",
          "min([a, b])",
          "max",
          "max([a, b])",
          "sum",
          "sum([a, b])",
          "avg",
          "avg([a, b])",
          "random",
          "random(low, high)",
          "format",
          "format('%d', [5]), or format(time, 'yyyy-MM-dd')");

  private CelErrors() {}

  /** For an expression that does not compile. */
  static String explain(
      String message, String source, @Nullable Descriptor request, Schema schema) {
    Matcher field = UNDEFINED_FIELD.matcher(message);
    if (field.find()) {
      return noField(field.group(1), request, schema);
    }
    Matcher undeclared = UNDECLARED.matcher(message);
    if (undeclared.matches()) {
      return noName(undeclared.group(1), source);
    }
    int candidates = message.indexOf(" (candidates:");
    Matcher function = MISAPPLIED.matcher(message);
    String usage = function.find() ? USAGES.get(function.group(1)) : null;
    return candidates < 0
        ? message
        : usage != null
            ? message.substring(0, candidates) + "; write " + usage
            : mismatch(message.substring(0, candidates));
  }

  static String mismatch(String what) {
    return what
        + (what.contains("uint") && what.matches(".*\\bint\\b.*")
            ? "; beside an unsigned field, write a number as 7u, or convert with uint()"
            : what.contains("_?_:_")
                ? "; give both sides one type, as with string(), which gives an enum's name"
                : "; convert with int(), uint(), double() or string(), and compare an enum with Type.VALUE");
  }

  /** For an expression that fails as it runs. */
  static String explain(Exception failure) {
    Throwable cause = failure;
    while (cause.getCause() != null
        && !(cause instanceof CelRuntimeException)
        && !(cause instanceof InvalidInputException)) {
      cause = cause.getCause();
    }
    if (cause instanceof InvalidInputException misfit) {
      return misfit.problems().get(0).message();
    }
    String reason =
        String.valueOf(cause.getMessage())
            .replaceFirst("^evaluation error( at <input>:\\d+)?: ", "")
            .replaceFirst("^java[\\w.]+Exception: ", "");
    CelErrorCode code =
        failure instanceof CelEvaluationException evaluation ? evaluation.getErrorCode() : null;
    if (code == CelErrorCode.ATTRIBUTE_NOT_FOUND) {
      Matcher scalar = NO_FIELDS.matcher(reason);
      if (scalar.matches()) {
        return "\""
            + scalar.group(1)
            + "\" is read from a value that has no fields, such as null; test with has() first";
      }
      Matcher named = MISSING_KEY.matcher(reason);
      String key = Words.shorten(named.matches() ? named.group(1) : reason, 100);
      return "the key \"%s\" is missing; for a default, write [?%s].orValue(...)"
          .formatted(key, key.matches("-?\\d+") ? "key" : "'" + key + "'");
    }
    if (code == CelErrorCode.INDEX_OUT_OF_BOUNDS) {
      return reason + "; for a default, write [?index].orValue(...)";
    }
    if (reason.contains("could not be parsed")) {
      return reason + "; write a time such as 2026-01-02T15:04:05Z";
    }
    Matcher overload = NO_OVERLOAD.matcher(reason);
    return overload.matches()
        ? "\""
            + overload.group(1)
            + "\" does not take these values. An unset wrapper is null, and a Struct's number is a double; test with has(), or convert with int() or string()"
        : reason;
  }

  static CelInvalidArgumentException unsuited(Object value, String wanted) {
    Object plain = FieldValue.plain(value);
    String given =
        plain instanceof Number || plain instanceof Boolean
            ? plain.toString()
            : plain instanceof String
                ? "a string"
                : plain instanceof NullValue
                    ? "null"
                    : plain instanceof Collection
                        ? "a list"
                        : plain instanceof Map
                            ? "a map"
                            : plain instanceof FieldValue message
                                ? "a " + message.celType().name()
                                : "another kind of value";
    return new CelInvalidArgumentException("expected " + wanted + ", but got " + given);
  }

  private static String noField(String name, @Nullable Descriptor request, Schema schema) {
    String gap = request == null ? null : schema.gaps().get(request.getFullName() + "." + name);
    if (gap != null) {
      return "the field \"" + name + "\" can only pass as unknown data: " + gap;
    }
    List<FieldDescriptor> fields =
        new ArrayList<>(request == null ? List.of() : request.getFields());
    Set<Descriptor> seen = new HashSet<>();
    for (int i = 0; i < fields.size(); i++) {
      FieldDescriptor field = fields.get(i);
      if (field.getJavaType() == JavaType.MESSAGE && seen.add(field.getMessageType())) {
        fields.addAll(field.getMessageType().getFields());
      }
    }
    return "no field \""
        + name
        + "\""
        + Suggestions.didYouMean(
            name,
            fields.stream()
                .map(FieldDescriptor::getName)
                .filter(other -> !other.equals(name))
                .toList());
  }

  private static String noName(String name, String source) {
    if (name.startsWith("request") && CelEnvironment.VARIABLES.contains(name)) {
      return "a stub for several methods has no \""
          + name
          + "\", as their requests differ; use metadata, or name one method";
    }
    SortedSet<String> functions = CelEnvironment.functions();
    // In math.random(), CEL stumbles on "math".
    Matcher call =
        Pattern.compile("\\b" + Pattern.quote(name) + "(\\.\\w+)?(?=\\s*\\()").matcher(source);
    boolean isGroup = functions.stream().anyMatch(function -> function.startsWith(name + "."));
    if (!call.find() || (call.group(1) != null && !isGroup)) {
      String hint =
          functions.contains(name)
              ? "; write " + name + "(...)"
              : Suggestions.didYouMean(name, CelEnvironment.VARIABLES);
      return "unknown name \""
          + name
          + "\""
          + (hint.isEmpty()
              ? "; expressions have " + String.join(", ", CelEnvironment.VARIABLES)
              : hint);
    }
    String function = call.group();
    String last = function.substring(function.lastIndexOf('.') + 1);
    String hint =
        functions.stream()
            .filter(other -> other.equals(last) || other.endsWith("." + last))
            .findFirst()
            .map(other -> "; did you mean \"" + other + "\"?")
            .orElseGet(() -> Suggestions.didYouMean(function, functions));
    return "no function \""
        + function
        + "\""
        + (hint.isEmpty() ? "." : hint)
        + " There are "
        + functions.stream()
            .filter(other -> !isGroup || other.startsWith(name + "."))
            .collect(joining(", "));
  }
}

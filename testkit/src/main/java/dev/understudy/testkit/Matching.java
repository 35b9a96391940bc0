package dev.understudy.testkit;

import dev.understudy.stubs.reading.JavaFunction;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * The conditions on a call that stubs and verifications share. All that are given must hold.
 *
 * <p>A <i>pattern</i> is JSON or YAML text, a {@code Map}, a record or a message. The fields that
 * it lists must match and others are free; a generated message lists those that are set. Text and
 * maps may hold operators, such as {@code $regex} and {@code $exact}.
 *
 * <p>Every method checks what it is given against the schema at once, and throws an {@link
 * IllegalArgumentException} that names the caller's line. A lambda's class is a generated message,
 * a record, {@code DynamicMessage}, {@code JsonNode} or {@code Map}. There is room for one lambda
 * or one expression.
 *
 * @param <S> the type that the chain goes on with
 */
public abstract sealed class Matching<S> permits Stubbing, Verifying {
  /** Text such as <code>{"$ref": 1}</code> may be a header's real value, so it stays literal. */
  private static final Pattern OPERATOR =
      Pattern.compile(
          "\\s*\\{\\s*(\\$\\w+|[\"']\\$(regex|contains|in|not|gte?|lte?|present|unordered|exact)[\"'])\\s*:");

  Matching() {}

  /**
   * The request is exactly this message, with nothing else set and zeroes included: the last one of
   * a client stream, or any of a bidirectional call.
   */
  public final S whenExactly(Object message) {
    return change(
        (draft, at) -> draft.with(at, "when", at.mapping(at.entry("$exact", at.message(message)))));
  }

  /** Some request of the call fits a pattern, wherever it stands in the stream. */
  public final S whenAny(Object pattern) {
    return change((draft, at) -> draft.with(at, "whenAny", at.pattern(pattern)));
  }

  /**
   * The request fits a pattern: <b>only the last one</b> of a client stream, or any of a
   * bidirectional call. A generated message <b>does not list the fields that are zero</b>, {@code
   * false} or empty, so those are free. See {@link #whenAny} and {@link #whenExactly}.
   */
  public final S when(Object pattern) {
    return change((draft, at) -> draft.with(at, "when", at.pattern(pattern)));
  }

  /** The request passes a test, which may be run on any thread, and more than once. */
  public final <T> S when(Class<T> type, Predicate<? super T> test) {
    return change(
        (draft, at) -> draft.with(at, "if", JavaFunction.ofRequest(at.position, type, test::test)));
  }

  /** The stream of requests fits a list of patterns, or an operator such as {@code $contains}. */
  public final S whenSequence(Object patterns) {
    return change(
        (draft, at) ->
            draft.with(
                at,
                "whenSequence",
                patterns instanceof List<?> list
                    ? list.stream().map(at::message).toList()
                    : at.message(patterns)));
  }

  /** The stream of requests passes a test. */
  public final <T> S whenSequence(Class<T> type, Predicate<? super List<T>> test) {
    return change(
        (draft, at) ->
            draft.with(at, "if", JavaFunction.ofRequests(at.position, type, test::test)));
  }

  /**
   * A metadata key has a value: literal text, or bytes for a {@code -bin} key. Operators are a map,
   * or text that begins with one, such as <code>{$regex: grpc}</code>.
   */
  public final S whenMetadata(String key, Object value) {
    return change(
        (draft, at) ->
            draft.inside(
                at,
                "whenMetadata",
                keys -> keys.with(at, key, isOperator(value) ? at.message(value) : value)));
  }

  /** The metadata fits a pattern, such as <code>{authorization: {$regex: "^Bearer "}}</code>. */
  public final S whenMetadata(Object pattern) {
    return change(
        (draft, at) ->
            draft.inside(
                at, "whenMetadata", keys -> keys.withAll(at, at.message(pattern), "whenMetadata")));
  }

  /** A CEL condition holds, such as {@code request.id > 1000}. This is a stub file's {@code if}. */
  public final S whenExpression(String condition) {
    return change((draft, at) -> draft.with(at, "if", condition));
  }

  abstract S change(BiFunction<Draft, Written, Draft> step);

  private static boolean isOperator(Object value) {
    return value instanceof CharSequence text && OPERATOR.matcher(text).lookingAt();
  }
}

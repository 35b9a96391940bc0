package dev.understudy.stubs.reading;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Payload;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.message.Messages;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.internal.template.Condition;
import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.internal.template.Templates;
import dev.understudy.stubs.model.StubAnswer;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A lambda that stands as the {@code if} or the {@code reply} of a stub, or the {@code if} of a
 * verification. It runs on worker threads, many at once, and may block. No text can hold one, so it
 * never comes from a file or over the network.
 */
public final class JavaFunction {
  private static final int MAX_REPLIES = 100_000;

  private final Position position;
  private final Class<?> type;
  private final boolean wholeStream;
  private final BiFunction<Messages, Bindings, @Nullable Object> body;

  private JavaFunction(
      Position position,
      Class<?> type,
      boolean wholeStream,
      BiFunction<Messages, Bindings, @Nullable Object> body) {
    this.position = position;
    this.type = type;
    this.wholeStream = wholeStream;
    this.body = body;
  }

  /** A function of the latest request, as a class that {@link Messages#to} takes. */
  public static <T> Node ofRequest(
      Position position, Class<T> type, Function<? super T, ?> function) {
    requireNonNull(function, "function");
    return new Node.Value(
        position,
        new JavaFunction(
            position,
            type,
            false,
            (messages, input) -> {
              DynamicMessage request = input.request();
              if (request == null) {
                throw failure(position, "needs a request, but the client sent none");
              }
              return function.apply(messages.to(request, type));
            }));
  }

  /** A function of all the requests so far. */
  public static <T> Node ofRequests(
      Position position, Class<T> type, Function<? super List<T>, ?> function) {
    requireNonNull(function, "function");
    return new Node.Value(
        position,
        new JavaFunction(
            position,
            type,
            true,
            (messages, input) ->
                function.apply(
                    input.requests().stream()
                        .map(request -> messages.to(request, type))
                        .toList())));
  }

  /** The function that a node holds, or null if it holds none. */
  static @Nullable JavaFunction in(@Nullable Node node) {
    return node instanceof Node.Value typed && typed.value() instanceof JavaFunction function
        ? function
        : null;
  }

  @Override
  public String toString() {
    return "the lambda at " + position;
  }

  /** Compiles an {@code if}, whether it is Java or CEL. */
  public static Condition condition(
      Node node, @Nullable MethodDescriptor method, Schema schema, Templates templates) {
    JavaFunction function = in(node);
    if (function == null) {
      return templates.condition(node);
    }
    if (method == null) {
      throw new InvalidInputException(
          node.position(), "a lambda takes one type of request; name one method");
    }
    Messages messages = function.checkedFor(method, schema);
    return new Condition() {
      @Override
      public boolean holds(Bindings input) {
        return (function.wholeStream || input.request() != null)
            && Boolean.TRUE.equals(function.body.apply(messages, input));
      }

      @Override
      public String source() {
        return function.toString();
      }

      @Override
      public boolean mayBlock() {
        return true;
      }
    };
  }

  /** The variables of a stub's expressions, and those that its functions stand for. */
  public static Set<String> withVariablesOf(Node.Mapping stub, Set<String> variables) {
    Set<String> all = new HashSet<>(variables);
    for (Node.Entry entry : stub.entries()) {
      JavaFunction function = in(entry.value());
      if (function != null) {
        all.add(function.wholeStream ? "requests" : "request");
      }
    }
    for (Node answer : Nodes.items(stub.get("sequence"))) {
      if (answer instanceof Node.Mapping keys) {
        all.addAll(withVariablesOf(keys, Set.of()));
      }
    }
    return all;
  }

  /** Compiles a {@code reply}. For a response stream, the function may give several. */
  StubAnswer.Steps steps(MethodDescriptor method, Schema schema) {
    Messages messages = checkedFor(method, schema);
    return (unused, input) -> {
      List<StubAnswer.Step> steps = new ArrayList<>();
      Iterator<?> replies = replies(body.apply(messages, input), method);
      while (replies.hasNext()) {
        if (steps.size() == MAX_REPLIES) {
          throw failure(position, "gave over " + MAX_REPLIES + " replies; use a handler");
        }
        Payload reply = encode(replies.next(), method, messages);
        steps.add(new StubAnswer.Step(null, new Template.Constant<>(reply), StepReader.ONCE));
      }
      return steps;
    };
  }

  private static Iterator<?> replies(@Nullable Object result, MethodDescriptor method) {
    if (method.isServerStreaming() && result instanceof Stream<?> stream) {
      return stream.iterator();
    }
    // A JsonNode is iterable, but is one message.
    return method.isServerStreaming()
            && result instanceof Iterable<?> all
            && !Nodes.isJsonTree(result)
        ? all.iterator()
        : Collections.singleton(result).iterator();
  }

  private Payload encode(@Nullable Object reply, MethodDescriptor method, Messages messages) {
    if (reply == null) {
      throw failure(position, "gave null; give a reply, or throw a StatusRuntimeException");
    }
    try {
      return Payload.of(messages.from(reply, method.getOutputType()));
    } catch (InvalidInputException e) {
      throw failure(position, "gave a bad reply: " + e.problems().get(0).message());
    }
  }

  private Messages checkedFor(MethodDescriptor method, Schema schema) {
    Messages messages = new Messages(schema);
    try {
      messages.checkFits(type, method.getInputType());
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException(position, String.valueOf(e.getMessage()));
    }
    return messages;
  }

  private static StatusRuntimeException failure(Position position, String what) {
    return Status.INTERNAL
        .withDescription(position + ": the stub's lambda " + what)
        .asRuntimeException();
  }
}

package dev.understudy.binding;

import static java.util.Objects.requireNonNull;

import dev.understudy.call.Call;
import dev.understudy.call.Interceptor;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.routing.Routes;
import io.grpc.BindableService;
import io.grpc.ServerInterceptor;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Java code that answers calls, collected until there is a schema to check it against.
 *
 * <pre>{@code
 * handlers
 *     .add(new Heroes())
 *     .handle("SayHello", Hello.class, hello -> new Greeting("Hi, " + hello.name()))
 *     .handleStream("Shout", Line.class, lines -> lines.map(Line::inCapitals));
 * }</pre>
 *
 * <p>A <i>message</i> is a record, a generated message, a {@code DynamicMessage}, a {@code
 * JsonNode} or a {@code Map}; as a result it may also be JSON or YAML text. A handler returns a
 * message or an {@code Optional} of one; for a stream, an {@code Iterable}, {@code Iterator},
 * {@code Stream} or {@code Flow.Publisher} of them; or a {@code CompletionStage} of any of those.
 *
 * <p>Handlers run on worker threads, many at once, and may block. Cancelling a call interrupts its
 * thread. A thrown {@code StatusRuntimeException} or {@code StatusException} ends the call with its
 * status and trailers, and any other exception with {@code INTERNAL}.
 *
 * <p>This collection itself is not safe for use from several threads.
 */
public final class JavaHandlers {
  /** A lambda that answers a request, or a stream of them. */
  @FunctionalInterface
  public interface Answer<T> {
    /** The reply or replies. Null is no reply, or the empty one if its type has no fields. */
    @Nullable Object apply(T request) throws Exception;
  }

  /** The same as {@link Answer}, with the call: its metadata, state, headers and trailers. */
  @FunctionalInterface
  public interface AnswerWithCall<T> {
    /** The reply or replies. Null is no reply, or the empty one if its type has no fields. */
    @Nullable Object apply(T request, Call call) throws Exception;
  }

  private final List<Consumer<Binder>> steps = new ArrayList<>();

  /** Starts with no handlers. */
  public JavaHandlers() {}

  /**
   * Adds an object whose methods answer the RPCs of the same names ({@code findOne} answers {@code
   * FindOne}), or those that {@link Rpc} names. Private and static methods need {@code Rpc}.
   *
   * <p>A method takes the request and the {@link Call}, either of which it may leave out. It takes
   * a stream of requests as an {@code Iterable}, {@code Iterator} or {@code Stream} that blocks for
   * each, as a {@code Flow.Publisher}, or as a {@code List} of them all.
   *
   * <p>A {@link BindableService}, such as a subclass of a generated {@code ImplBase}, runs as it
   * would in grpc-java, and answers the methods that it overrides.
   */
  public JavaHandlers add(Object handler) {
    requireNonNull(handler, "handler");
    return step(
        handler instanceof BindableService service
            ? binder -> GeneratedServices.bind(service, binder)
            : binder -> new HandlerObject(handler, binder).bind());
  }

  /** Answers a method that takes one request, which the lambda gets as a map. */
  public JavaHandlers handle(String method, Answer<Map<String, Object>> answer) {
    return lambda(method, RequestForm.ONE, Map.class, answer, ignoringCall(answer));
  }

  /** Answers a method that takes one request, which the lambda gets as a map, with the call. */
  public JavaHandlers handle(String method, AnswerWithCall<Map<String, Object>> answer) {
    return lambda(method, RequestForm.ONE, Map.class, answer, answer);
  }

  /** Answers a method that takes one request, which the lambda gets as the given class. */
  public <T> JavaHandlers handle(String method, Class<T> request, Answer<T> answer) {
    return lambda(method, RequestForm.ONE, request, answer, ignoringCall(answer));
  }

  /** The same as {@link #handle(String, Class, Answer)}, with the call. */
  public <T> JavaHandlers handle(String method, Class<T> request, AnswerWithCall<T> answer) {
    return lambda(method, RequestForm.ONE, request, answer, answer);
  }

  /** Answers a method that takes a stream of requests. The stream blocks until each arrives. */
  public <T> JavaHandlers handleStream(String method, Class<T> request, Answer<Stream<T>> answer) {
    return lambda(method, RequestForm.STREAM, request, answer, ignoringCall(answer));
  }

  /** The same as {@link #handleStream(String, Class, Answer)}, with the call. */
  public <T> JavaHandlers handleStream(
      String method, Class<T> request, AnswerWithCall<Stream<T>> answer) {
    return lambda(method, RequestForm.STREAM, request, answer, answer);
  }

  /**
   * Wraps every call to the user's services, whoever answers it, in a grpc-java interceptor. It
   * runs on worker threads, one callback at a time, and sees {@code DynamicMessage}s. Unlike in
   * grpc-java, <b>the first added is the outermost</b>.
   */
  public JavaHandlers intercept(ServerInterceptor interceptor) {
    requireNonNull(interceptor, "interceptor");
    return step(binder -> binder.intercept(interceptor));
  }

  /** Adds one of Understudy's own interceptors, which costs no thread and must not block. */
  public JavaHandlers intercept(Interceptor interceptor) {
    requireNonNull(interceptor, "interceptor");
    return step(binder -> binder.intercept(interceptor));
  }

  /**
   * Checks everything against the routes' schema, and adds it to them. May be repeated for other
   * routes, which then share the same objects.
   *
   * @throws InvalidInputException with every method name and signature that does not fit
   */
  public void addTo(Routes.Builder routes) {
    Problems problems = new Problems();
    Binder binder = new Binder(routes, problems);
    steps.forEach(step -> step.accept(binder));
    binder.finish();
    problems.throwIfAny();
  }

  private JavaHandlers lambda(
      String method, RequestForm form, Class<?> request, Object written, AnswerWithCall<?> answer) {
    return step(new Lambda(method, form, request, Lambda.placeOf(written), answer)::bind);
  }

  private JavaHandlers step(Consumer<Binder> step) {
    steps.add(step);
    return this;
  }

  private static <T> AnswerWithCall<T> ignoringCall(Answer<T> answer) {
    return (request, call) -> answer.apply(request);
  }
}

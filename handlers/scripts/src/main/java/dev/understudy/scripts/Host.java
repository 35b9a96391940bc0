package dev.understudy.scripts;

import io.grpc.Metadata;
import io.grpc.StatusRuntimeException;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Function;
import org.graalvm.polyglot.PolyglotException;
import org.graalvm.polyglot.Value;
import org.graalvm.polyglot.proxy.ProxyExecutable;
import org.jspecify.annotations.Nullable;

/** Defines the functions through which the JavaScript runtime reaches Java. */
final class Host {
  /** A host function's body. A null result is {@code undefined}. */
  interface Body {
    @Nullable Object apply(Value[] arguments);
  }

  private final ScriptRuntime runtime;

  Host(ScriptRuntime runtime) {
    this.runtime = runtime;
  }

  /** What the body throws reaches the script as an ordinary error, never as a Java object. */
  void function(String name, Body body) {
    ProxyExecutable function =
        arguments -> {
          try {
            return runtime.toScript.orUndefined(body.apply(arguments));
          } catch (PolyglotException e) {
            throw e;
          } catch (RuntimeException e) {
            throw error(e).throwException();
          }
        };
    runtime.guest.host.putMember(name, function);
  }

  void action(String name, Consumer<Value[]> body) {
    function(
        name,
        arguments -> {
          body.accept(arguments);
          return null;
        });
  }

  /** The converted result of a future that has one already, and otherwise a promise of it. */
  <T extends @Nullable Object> @Nullable Object resultOf(
      EventLoop.Owner owner, CompletableFuture<T> future, Function<T, @Nullable Object> convert) {
    if (future.isDone()) {
      return convert.apply(future.join());
    }
    Value deferred = runtime.guest.call("deferred");
    Runnable settle =
        () -> {
          Object result;
          try {
            result = runtime.toScript.orUndefined(convert.apply(future.join()));
          } catch (CompletionException | CancellationException e) {
            deferred.invokeMember("reject", error(e));
            return;
          }
          deferred.invokeMember("resolve", result);
        };
    var unused = future.whenComplete((result, failure) -> runtime.loop.post(owner, settle));
    return deferred.getMember("promise");
  }

  static Stage stage(Value handle) {
    return handle.asHostObject();
  }

  static @Nullable String textOrNull(Value value) {
    return value.isNull() ? null : value.asString();
  }

  private Value error(Throwable failure) {
    Throwable cause =
        failure instanceof CompletionException && failure.getCause() != null
            ? failure.getCause()
            : failure;
    if (cause instanceof StatusRuntimeException e) {
      return runtime.toScript.error(e.getStatus(), List.of(), new Metadata());
    }
    return runtime.guest.call("error", FromScript.describe(cause));
  }
}

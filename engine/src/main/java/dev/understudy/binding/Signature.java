package dev.understudy.binding;

import com.google.common.reflect.TypeToken;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Message;
import dev.understudy.call.Call;
import dev.understudy.call.Payload;
import dev.understudy.document.Nodes;
import dev.understudy.schema.Schema;
import io.grpc.stub.StreamObserver;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks a Java method against the RPC that it answers, and makes a handler of it. */
final class Signature {
  private static final List<Class<?>> STREAMS =
      List.of(Iterable.class, Iterator.class, Stream.class, Flow.Publisher.class);

  /** Results that say too little to be checked before there is a value. */
  private static final List<Class<?>> UNTYPED =
      List.of(CharSequence.class, Map.class, Message.Builder.class, Payload.class);

  private final Object target;
  private final Method method;
  private final MethodDescriptor rpc;
  private final String place;
  private final Binder binder;
  private final TypeToken<?> owner;
  private final Class<?>[] parameters;
  private RequestForm form = RequestForm.NONE;
  private Class<?> request = Object.class;

  Signature(Object target, Method method, MethodDescriptor rpc, String place, Binder binder) {
    this.target = target;
    this.method = method;
    this.rpc = rpc;
    this.place = place;
    this.binder = binder;
    this.owner = TypeToken.of(target.getClass());
    this.parameters = method.getParameterTypes();
  }

  void bind() {
    if (Arrays.asList(parameters).contains(StreamObserver.class)) {
      throw new IllegalArgumentException(
          "only a subclass of a generated ImplBase takes a StreamObserver; return the replies");
    }
    if (!method.trySetAccessible()) {
      throw new IllegalArgumentException(
          "its module hides it; open " + method.getDeclaringClass().getPackageName());
    }
    binder.check(place, this::checkParameters);
    binder.check(place, this::checkResult);
    binder.route(rpc, place, new JavaHandler(place, binder.messages, form, request, this::invoke));
  }

  private void checkParameters() {
    List<TypeToken<?>> requests =
        Arrays.stream(method.getGenericParameterTypes())
            .filter(type -> type != Call.class)
            .<TypeToken<?>>map(owner::resolveType)
            .toList();
    if (requests.size() > 1) {
      throw new IllegalArgumentException(
          "it has " + parameters.length + " parameters; take the request, the Call, or both");
    }
    if (requests.isEmpty()) {
      return;
    }
    TypeToken<?> type = requests.get(0);
    form = RequestForm.of(type.getRawType());
    if (rpc.isClientStreaming() == (form == RequestForm.ONE)) {
      throw misfit(
          rpc.isClientStreaming()
              ? "takes a stream of requests; take an Iterable, a Stream or a Flow.Publisher"
              : "takes one request, not a stream; take a single message");
    }
    TypeToken<?> message = form == RequestForm.ONE ? type : argument(type, type.getRawType(), 0);
    request = message.getRawType();
    if (request == Map.class
        && !(argument(message, Map.class, 0).getRawType().isAssignableFrom(String.class)
            && argument(message, Map.class, 1).getRawType() == Object.class)) {
      throw new IllegalArgumentException("a request's values vary; take a Map<String, Object>");
    }
    binder.messages.checkFits(request, rpc.getInputType());
  }

  private void checkResult() {
    TypeToken<?> type = owner.resolveType(method.getGenericReturnType());
    if (type.isSubtypeOf(CompletionStage.class)) {
      type = argument(type, CompletionStage.class, 0);
    }
    Class<?> raw = type.getRawType();
    if (raw == Object.class) {
      return;
    }
    if (type.wrap().getRawType() == Void.class) {
      boolean canSend = Arrays.asList(parameters).contains(Call.class);
      if (!canSend && (rpc.isServerStreaming() || !rpc.getOutputType().getFields().isEmpty())) {
        throw misfit("returns " + rpc.getOutputType().getFullName() + ", but this returns nothing");
      }
      return;
    }
    Class<?> stream =
        Nodes.isJsonTreeClass(raw)
            ? null
            : STREAMS.stream().filter(kind -> kind.isAssignableFrom(raw)).findFirst().orElse(null);
    if (rpc.isServerStreaming() == (stream == null)) {
      throw misfit(
          rpc.isServerStreaming()
              ? "returns a stream; return an Iterable, a Stream or a Flow.Publisher"
              : "returns one reply, not a stream; return a message or a CompletionStage of one");
    }
    Class<?> wrapper = raw == Optional.class ? raw : stream;
    Class<?> reply = wrapper == null ? raw : argument(type, wrapper, 0).getRawType();
    if (!Nodes.isJsonTreeClass(reply)
        && UNTYPED.stream().noneMatch(kind -> kind.isAssignableFrom(reply))) {
      binder.messages.checkFits(reply, rpc.getOutputType());
    }
  }

  private @Nullable Object invoke(Object given, Call call) throws IllegalAccessException {
    Object[] arguments = new Object[parameters.length];
    Arrays.setAll(arguments, i -> parameters[i] == Call.class ? call : given);
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException e) {
      // Call.fail looks inside this wrapper.
      throw new CompletionException(e.getCause());
    }
  }

  private IllegalArgumentException misfit(String what) {
    return new IllegalArgumentException(Schema.nameOf(rpc) + " " + what);
  }

  private static TypeToken<?> argument(TypeToken<?> type, Class<?> generic, int index) {
    return type.resolveType(generic.getTypeParameters()[index]);
  }
}

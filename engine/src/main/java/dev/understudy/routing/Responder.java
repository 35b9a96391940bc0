package dev.understudy.routing;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.Internal;
import dev.understudy.call.Call;
import dev.understudy.call.Handler;
import io.grpc.Status;
import org.jspecify.annotations.Nullable;

/** A source of handlers for many methods, such as a set of stubs. Safe from any thread. */
public interface Responder {
  /**
   * The handler for a method, or null to have no part in it. Asked when the method is first called,
   * on a transport thread, and the answer is kept. The handler may still {@link Call#pass}.
   */
  @Nullable Handler handlerFor(MethodDescriptor method);

  /** A few words for a listing, such as {@code 3 stubs}, or null if it has nothing to offer now. */
  @Nullable String describe(MethodDescriptor method);

  /** For a listing: false if its handler never passes, so that nothing after it is reached. */
  default boolean mayPass(MethodDescriptor method) {
    return true;
  }

  /** For a listing: why it leaves alone a method that users might expect it to answer, or null. */
  default @Nullable String excuse(MethodDescriptor method) {
    return null;
  }

  /** The code that a call to the method fails with if nobody answers it; null for the usual one. */
  @Internal
  default Status.@Nullable Code codeOfMiss(MethodDescriptor method, String scope) {
    return null;
  }
}

package dev.understudy.binding;

import com.google.common.collect.AbstractIterator;
import dev.understudy.call.Call;
import dev.understudy.call.ForwardingCall;
import dev.understudy.call.Miss;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import io.grpc.Status;
import java.util.Iterator;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The call that a Java handler gets, with ways for its worker to wait for the client. */
final class BlockingCall extends ForwardingCall {
  interface Step {
    void run() throws Exception;
  }

  private final Set<CompletableFuture<?>> waits = ConcurrentHashMap.newKeySet(2);
  private volatile boolean replied;
  private volatile boolean passed;

  BlockingCall(Call call) {
    super(call);
    // A call that an interceptor closes interrupts no one.
    call.whenEnded(status -> waits.forEach(wait -> wait.cancel(false)));
  }

  @Override
  public void send(Payload reply) {
    if (!passed) {
      replied = true;
      super.send(reply);
    }
  }

  @Override
  public void pass(Supplier<@Nullable Miss> miss) {
    passed = true;
    super.pass(miss);
  }

  /** A call that was passed on is the next handler's to close. */
  @Override
  public void close(Status status) {
    if (!passed) {
      super.close(status);
    }
  }

  @Override
  public boolean hasEnded() {
    return passed || super.hasEnded();
  }

  /** Runs users' code, which may throw anything, and fails the call if it does. */
  void attempt(Step step) {
    try {
      step.run();
    } catch (Exception e) {
      fail(e);
    }
  }

  boolean hasReplied() {
    return replied;
  }

  /** Reads one request for each that is taken. Throws {@code CANCELLED} if the call ends first. */
  Iterator<Payload> requests() {
    return new AbstractIterator<>() {
      @Override
      protected @Nullable Payload computeNext() {
        CompletableFuture<Optional<Payload>> next = new CompletableFuture<>();
        receive(
            new Receiver() {
              @Override
              public void onMessage(Payload request) {
                next.complete(Optional.of(request));
              }

              @Override
              public void onEnd() {
                next.complete(Optional.empty());
              }
            });
        return await(next).orElseGet(this::endOfData);
      }
    };
  }

  /** Waits until the client has room. Throws {@code CANCELLED} if the call ends first. */
  void awaitReady() {
    if (passed || !isReady()) {
      CompletableFuture<Boolean> ready = new CompletableFuture<>();
      whenReady(() -> ready.complete(true));
      await(ready);
    }
  }

  @SuppressWarnings("CollectionUndefinedEquality") // Futures are told apart by identity.
  private <T> T await(CompletableFuture<T> event) {
    waits.add(event);
    try {
      if (hasEnded()) {
        event.cancel(false);
      }
      return event.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw ended();
    } catch (ExecutionException | CancellationException e) {
      throw ended();
    } finally {
      waits.remove(event);
    }
  }

  static RuntimeException ended() {
    return Status.CANCELLED.withDescription("the call has ended").asRuntimeException();
  }
}

package dev.understudy.binding;

import com.google.common.collect.Iterators;
import dev.understudy.binding.JavaHandlers.AnswerWithCall;
import dev.understudy.call.Call;
import dev.understudy.call.Handler;
import dev.understudy.call.Payload;
import dev.understudy.message.Messages;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Supplier;
import java.util.stream.StreamSupport;

/** Runs a lambda or an object's method on a worker, with the requests in the form it takes. */
record JavaHandler(
    String name, Messages messages, RequestForm form, Class<?> request, AnswerWithCall<Object> body)
    implements Handler {
  private static final long MAX_LIST_BYTES = 64L << 20;

  /** About what a converted message takes beyond its bytes. */
  private static final int MESSAGE_OVERHEAD = 512;

  @Override
  public void handle(Call given) {
    BlockingCall call = new BlockingCall(given);
    if (form == RequestForm.ONE) {
      call.receive(payload -> run(call, () -> convert(payload)));
    } else {
      run(call, () -> requests(call));
    }
  }

  private void run(BlockingCall call, Supplier<Object> argument) {
    Results results = new Results(call, messages, name);
    call.offload(() -> call.attempt(() -> results.deliver(body.apply(argument.get(), call))));
  }

  private Object requests(BlockingCall call) {
    Iterator<Object> requests = Iterators.transform(call.requests(), this::convert);
    return switch (form) {
      case LIST -> gather(call.requests());
      case ITERABLE -> (Iterable<Object>) () -> requests;
      case STREAM ->
          StreamSupport.stream(
              Spliterators.spliteratorUnknownSize(requests, Spliterator.ORDERED), false);
      case PUBLISHER -> new RequestPublisher(call, this::convert);
      default -> requests;
    };
  }

  private List<Object> gather(Iterator<Payload> requests) {
    List<Object> all = new ArrayList<>();
    long bytes = 0;
    while (requests.hasNext()) {
      Payload next = requests.next();
      bytes += MESSAGE_OVERHEAD + next.size();
      if (bytes > MAX_LIST_BYTES) {
        throw Status.RESOURCE_EXHAUSTED
            .withDescription(
                "the requests are over the limit of 64 MiB for a List; take a Stream in " + name)
            .asRuntimeException();
      }
      all.add(convert(next));
    }
    return all;
  }

  private Object convert(Payload payload) {
    try {
      return messages.to(payload.message(), request);
    } catch (IllegalArgumentException e) {
      // The class was checked at the start, so it is this value that the class refuses.
      throw Status.INVALID_ARGUMENT
          .withDescription(e.getMessage())
          .withCause(e)
          .asRuntimeException();
    }
  }
}

package dev.understudy.proxy;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.Internal;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.journal.RecordedCall;
import dev.understudy.journal.RecordedMessage;
import dev.understudy.schema.Schema;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Writes a call from the journal as a stub document, for a person to edit. */
@Internal
public final class StubDraft {
  private static final int MAX_MESSAGES = 100;

  private final Exchange exchange;
  private final Take take;
  private final LooseMatchers matchers;

  private StubDraft(Exchange exchange) {
    this.exchange = exchange;
    this.take = Transcriber.transcribe(exchange);
    this.matchers = new LooseMatchers(new Credentials(exchange.requestMetadata));
  }

  /**
   * YAML for stubs that match the call's requests, and answer as it was answered. Text that looks
   * like a template or an operator stays text. Credentials are left out of the conditions, headers
   * and trailers. Of a stream, the first 100 messages each way are used.
   *
   * @param blank gives a reply to fill in, for a call that nobody answered
   * @throws IllegalArgumentException if the method is unknown, or a message is not of its type
   */
  public static String of(RecordedCall call, Function<Descriptor, Node> blank) {
    MethodDescriptor method = call.descriptor();
    if (method == null) {
      throw new IllegalArgumentException(call.method() + " is not in the schema; add its .proto");
    }
    try {
      Exchange exchange = read(call, method);
      StubDraft draft = new StubDraft(exchange);
      boolean answered =
          !call.unmatched() && (exchange.status != null || !exchange.replies.isEmpty());
      boolean whole = call.requestCount() == exchange.requests.size();
      List<Map<String, Object>> stubs =
          answered
              ? draft.answered(whole)
              : List.of(draft.unanswered(whole, blank.apply(method.getOutputType())));
      return Documents.toYaml(Tree.of(Map.of(Schema.nameOf(method), stubs)));
    } catch (StatusRuntimeException e) {
      throw new IllegalArgumentException("a message is " + e.getStatus().getDescription(), e);
    }
  }

  private static Exchange read(RecordedCall call, MethodDescriptor method) {
    Exchange exchange = new Exchange(call.schema(), method, call.metadata());
    Status status = call.status();
    List<RecordedMessage> replies = call.replies().stream().limit(MAX_MESSAGES).toList();
    replies.forEach(reply -> exchange.replies.add(reply.payload()));
    for (RecordedMessage request : call.requests().stream().limit(MAX_MESSAGES).toList()) {
      exchange.requests.add(request.payload());
      exchange.repliesBefore.add(
          (int) replies.stream().filter(r -> r.offsetNanos() < request.offsetNanos()).count());
    }
    exchange.headers = call.headers();
    exchange.trailers = call.trailers();
    // The status of a call that the client left is not an answer.
    exchange.status = call.cancelled() ? null : status;
    exchange.halfClosed = exchange.status != null || !method.isClientStreaming();
    return exchange;
  }

  private Map<String, Object> unanswered(boolean whole, Node reply) {
    // A conversation ends at the request that nothing matched.
    Map<String, Object> stub = isDialogue() ? when(take.requests().size() - 1) : whenAll(whole);
    new Answer(Map.of(), List.of(new Take.Written(Tree.literal(reply))), Map.of(), Map.of())
        .addTo(stub, exchange.method.isServerStreaming());
    return stub;
  }

  private List<Map<String, Object>> answered(boolean whole) {
    if (isDialogue()) {
      return turns();
    }
    Map<String, Object> stub = whenAll(whole);
    boolean streaming = exchange.method.isServerStreaming();
    Map<String, Node> ending = streaming || exchange.status != null ? take.ending() : Map.of();
    new Answer(take.headers(), take.replies(), take.trailers(), ending).addTo(stub, streaming);
    return List.of(stub);
  }

  /** A stub for the opening, and one for each different request, with the replies that followed. */
  private List<Map<String, Object>> turns() {
    List<Map<String, Object>> stubs = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    int count = take.requests().size();
    for (int turn = -1; turn < count; turn++) {
      boolean last = turn == count - 1;
      int from = turn < 0 ? 0 : take.repliesBefore().get(turn);
      int to = last ? take.replies().size() : take.repliesBefore().get(turn + 1);
      if (turn < 0 ? to > 0 || last : seen.add(take.requests().get(turn).identity())) {
        Map<String, Object> stub = when(turn);
        new Answer(
                stubs.isEmpty() ? take.headers() : Map.of(),
                take.replies().subList(from, to),
                last ? take.trailers() : Map.of(),
                last ? take.ending() : Map.of())
            .addTo(stub, true);
        stubs.add(stub);
      }
    }
    return stubs;
  }

  private Map<String, Object> whenAll(boolean whole) {
    if (!exchange.method.isClientStreaming()) {
      return take.requests().isEmpty() ? new LinkedHashMap<>() : when(0);
    }
    Map<String, Object> stub = new LinkedHashMap<>();
    List<Node> each = take.requests().stream().map(request -> matchers.of(request.node())).toList();
    if (whole) {
      stub.put("whenSequence", each);
    } else if (!each.isEmpty()) {
      stub.put("whenSequence", Map.of("$contains", each.get(0)));
    }
    return stub;
  }

  /** The condition for one request, or for the opening of the call at -1. */
  private Map<String, Object> when(int index) {
    return new LinkedHashMap<>(
        index < 0
            ? Map.of("onOpen", true)
            : Map.of("when", matchers.of(take.requests().get(index).node())));
  }

  private boolean isDialogue() {
    return exchange.method.isClientStreaming() && exchange.method.isServerStreaming();
  }
}

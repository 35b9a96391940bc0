package dev.understudy.proxy;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.Internal;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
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

  private final CallContents contents;
  private final PrintedCall printed;
  private final LooseMatchers matchers;

  private StubDraft(CallContents contents) {
    this.contents = contents;
    this.printed = CallPrinter.print(contents, RecordingRules.PLAIN);
    this.matchers = new LooseMatchers(new Credentials(contents.requestMetadata));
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
      CallContents contents = read(call, method);
      StubDraft draft = new StubDraft(contents);
      boolean answered =
          !call.unmatched() && (contents.status != null || !contents.replies.isEmpty());
      boolean whole =
          call.requestCount() == contents.requests.size()
              && !call.endedEarly()
              && !call.isCarriedOver();
      List<Map<String, Object>> stubs =
          answered
              ? draft.answered(whole)
              : draft.unanswered(whole, blank.apply(method.getOutputType()));
      return Documents.toYaml(Nodes.from(Map.of(Schema.nameOf(method), stubs)));
    } catch (StatusRuntimeException e) {
      throw new IllegalArgumentException("a message is " + e.getStatus().getDescription(), e);
    }
  }

  private static CallContents read(RecordedCall call, MethodDescriptor method) {
    CallContents contents = new CallContents(call.schema(), method, call.metadata());
    Status status = call.status();
    List<RecordedMessage> replies = call.replies().stream().limit(MAX_MESSAGES).toList();
    replies.forEach(reply -> contents.replies.add(reply.payload()));
    List<RecordedMessage> requests = call.requests().stream().limit(MAX_MESSAGES).toList();
    contents.requests = requests.stream().map(RecordedMessage::payload).toList();
    for (RecordedMessage request : requests) {
      contents.repliesBefore.add(
          (int) replies.stream().filter(r -> r.offsetNanos() < request.offsetNanos()).count());
    }
    contents.headers = call.headers();
    contents.trailers = call.trailers();
    // The status of a call that the client left is not an answer.
    contents.status = call.cancelled() ? null : status;
    contents.halfClosed = contents.status != null || !method.isClientStreaming();
    return contents;
  }

  private List<Map<String, Object>> unanswered(boolean whole, Node reply) {
    List<Map<String, Object>> stubs =
        contents.isBidi() ? unansweredTurns(whole) : List.of(whenAll(whole));
    StubResponse blank =
        new StubResponse(
            Map.of(),
            List.of(new PrintedCall.Message(CallPrinter.literal(reply))),
            Map.of(),
            Map.of());
    stubs.forEach(stub -> blank.addTo(stub, contents.method.isServerStreaming()));
    return stubs;
  }

  /** A condition for each different request after the last reply, and for any that never came. */
  private List<Map<String, Object>> unansweredTurns(boolean whole) {
    List<Map<String, Object>> stubs = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    int last = printed.requests().size() - 1;
    for (int turn = Math.min(0, last); turn <= last; turn++) {
      if (turn < 0
          || ((turn == last || printed.repliesBefore().get(turn) == printed.replies().size())
              && seen.add(printed.requests().get(turn).identity()))) {
        stubs.add(when(turn));
      }
    }
    if (!whole) {
      stubs.add(new LinkedHashMap<>());
    }
    return stubs;
  }

  private List<Map<String, Object>> answered(boolean whole) {
    if (contents.isBidi()) {
      return turns();
    }
    Map<String, Object> stub = whenAll(whole);
    boolean streaming = contents.method.isServerStreaming();
    Map<String, Node> ending = streaming || contents.status != null ? printed.ending() : Map.of();
    new StubResponse(printed.headers(), printed.replies(), printed.trailers(), ending)
        .addTo(stub, streaming);
    return List.of(stub);
  }

  /** A stub for the opening, and one for each different request, with the replies that followed. */
  private List<Map<String, Object>> turns() {
    List<Map<String, Object>> stubs = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    int count = printed.requests().size();
    for (int turn = -1; turn < count; turn++) {
      boolean last = turn == count - 1;
      int from = turn < 0 ? 0 : printed.repliesBefore().get(turn);
      int to = last ? printed.replies().size() : printed.repliesBefore().get(turn + 1);
      if (turn < 0 ? to > 0 || last : seen.add(printed.requests().get(turn).identity())) {
        Map<String, Object> stub = when(turn);
        new StubResponse(
                stubs.isEmpty() ? printed.headers() : Map.of(),
                printed.replies().subList(from, to),
                last ? printed.trailers() : Map.of(),
                last ? printed.ending() : Map.of())
            .addTo(stub, true);
        stubs.add(stub);
      }
    }
    return stubs;
  }

  private Map<String, Object> whenAll(boolean whole) {
    if (!contents.method.isClientStreaming()) {
      return printed.requests().isEmpty() ? new LinkedHashMap<>() : when(0);
    }
    Map<String, Object> stub = new LinkedHashMap<>();
    List<Node> each = printed.requests().stream().map(request -> matchers.of(request)).toList();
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
            : Map.of("when", matchers.of(printed.requests().get(index))));
  }
}

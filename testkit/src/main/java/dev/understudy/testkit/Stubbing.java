package dev.understudy.testkit;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import dev.understudy.call.MetadataValues;
import dev.understudy.document.Durations;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.stubs.reading.JavaFunction;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One stub. Each method sets the key of that name in a stub file, and returns this stub.
 *
 * <pre>{@code
 * server.stub("Orders/Get").when("{id: 7}").reply("{state: SHIPPED}");
 * }</pre>
 *
 * <p>The stub is in force from its first <i>answer</i>: {@link #reply}, a step of a stream, {@link
 * #error}, {@link #fault}, {@link #hold} or {@link #pass}. Each call after that replaces it with a
 * new stub, which is then the newest, and the newest is tried first. If clients are already
 * calling, build it whole with {@link Understudy#stub(String, Consumer)}.
 *
 * <p>A <i>message</i> is JSON or YAML text, a {@code Map}, a record or a generated message. Strings
 * in all but the last may hold <code>${...}</code> templates. A method that throws leaves the stub
 * as it was. Not safe for use from several threads.
 */
public final class Stubbing extends Matching<Stubbing> {
  /** A way for a call or its connection to go wrong without a status. */
  public enum Fault {
    /** Never answers. */
    HANG,
    /** Resets the stream. */
    RESET,
    /** Drops the connection, with every call on it. */
    DISCONNECT,
    /** Sends a reply that cannot be decoded. */
    CORRUPT,
    /** Asks the connection to close gracefully. This call still gets its answer. */
    GOAWAY
  }

  private final LiveStub stub;

  Stubbing(LiveStub stub) {
    this.stub = stub;
  }

  /** Matches at most this many times in each scope; older stubs then take over. */
  public Stubbing times(long count) {
    return set("times", count);
  }

  /** Matches with this probability, from 0 to 1. */
  public Stubbing chance(double probability) {
    return set("chance", probability);
  }

  /**
   * Matches only while a scenario is in one state, and moves it to another. The first state is
   * {@code start}.
   *
   * @param from null to match in any state
   * @param to null to leave the state as it is
   */
  public Stubbing scenario(String name, @Nullable String from, @Nullable String to) {
    Map<String, String> keys = new LinkedHashMap<>(Map.of("name", name));
    keys.compute("from", (key, absent) -> from);
    keys.compute("to", (key, absent) -> to);
    return set("scenario", keys);
  }

  /** Is tried before stubs of a lower priority, however new. The default is 0. */
  public Stubbing priority(int priority) {
    return set("priority", priority);
  }

  /** Plays as a stream of requests opens, before the first. */
  public Stubbing onOpen() {
    return set("onOpen", true);
  }

  /** Is tried on each message of a client stream as it arrives, and ends the call. */
  public Stubbing early() {
    return set("early", true);
  }

  /** Plays when the client of a bidirectional call has finished. */
  public Stubbing onClose() {
    return set("onClose", true);
  }

  /**
   * Begins the answer to the next matching call. The last answer goes on for ever.
   *
   * <pre>{@code
   * server.stub("Orders/Get").error(Status.UNAVAILABLE).then().reply("{state: SHIPPED}");
   * }</pre>
   */
  public Stubbing then() {
    return change(Draft::then);
  }

  /** Names the stub in the journal and in messages. */
  public Stubbing id(String id) {
    return set("id", id);
  }

  /** Waits before answering. */
  public Stubbing delay(Duration length) {
    return set("delay", length);
  }

  /** Waits a random time before answering. */
  public Stubbing delay(Duration shortest, Duration longest) {
    return set("delay", Durations.format(shortest) + ".." + Durations.format(longest));
  }

  /**
   * Waits a log-normal time before answering: half of the calls less than the median, 1 in 100 more
   * than {@code p99}.
   */
  public Stubbing logNormalDelay(Duration median, Duration p99) {
    return change(
        (draft, at) ->
            draft.with(at, "delay", at.mapping(at.entry("median", median), at.entry("p99", p99))));
  }

  /** Compresses the replies with {@code gzip}, if the client accepts that. */
  public Stubbing compress(String encoding) {
    return set("compress", encoding);
  }

  /** Adds a response header: text, or bytes for a {@code -bin} key. A name may be repeated. */
  public Stubbing header(String name, Object value) {
    return metadata("headers", name, value);
  }

  /** Adds a trailer, as {@link #header} adds a header. */
  public Stubbing trailer(String name, Object value) {
    return metadata("trailers", name, value);
  }

  /** Answers with one message. */
  public Stubbing reply(Object message) {
    return change((draft, at) -> draft.with(at, "reply", at.message(message)));
  }

  /**
   * Answers with what a lambda makes of the request: a message, or for a response stream also an
   * {@code Iterable} or a {@code Stream} of them. It runs on a worker thread and may block. It
   * fails the call by throwing a {@code StatusRuntimeException}.
   */
  public <T> Stubbing reply(Class<T> request, Function<? super T, ?> answer) {
    return change(
        (draft, at) ->
            draft.with(at, "reply", JavaFunction.ofRequest(at.position, request, answer)));
  }

  /** The same as {@link #reply(Class, Function)}, from every request of a stream so far. */
  public <T> Stubbing replyToSequence(Class<T> request, Function<? super List<T>, ?> answer) {
    return change(
        (draft, at) ->
            draft.with(at, "reply", JavaFunction.ofRequests(at.position, request, answer)));
  }

  /** Adds messages to the response stream. With none, the stream is empty. */
  public Stubbing stream(Object... messages) {
    return stream(Arrays.asList(messages));
  }

  /** The same as {@link #stream(Object...)}. */
  public Stubbing stream(List<?> messages) {
    return change(
        (draft, at) ->
            draft.appending(
                at,
                "stream",
                messages.stream()
                    .map(message -> at.mapping(at.entry("reply", at.message(message))))
                    .toList()));
  }

  /** Adds a pause to the response stream. */
  public Stubbing pause(Duration length) {
    return change(
        (draft, at) ->
            draft.appending(at, "stream", List.of(at.mapping(at.entry("delay", length)))));
  }

  /** Adds a message to the response stream several times, with an interval before each. */
  public Stubbing repeat(Object message, long count, Duration interval) {
    return repeated(message, count, interval);
  }

  /** Ends the response stream with a message that repeats until the client leaves. */
  public Stubbing repeatForever(Object message, Duration interval) {
    return repeated(message, "forever", interval);
  }

  /**
   * Fails the call, after any stream. The description is sent as it is.
   *
   * @param details generated messages, such as {@code ErrorInfo}; or text or maps with
   *     {@code @type}
   */
  public Stubbing error(Status status, Object... details) {
    return change(
        (draft, at) ->
            failure(draft, at, status.getCode(), literal(status.getDescription()), details));
  }

  /** The same as {@link #error(Status, Object...)}, with a message that may hold templates. */
  public Stubbing error(Status.Code code, String message, Object... details) {
    return change((draft, at) -> failure(draft, at, code, message, details));
  }

  /** Fails the call as an exception says: with its code, description, details and trailers. */
  public Stubbing error(StatusRuntimeException failure) {
    Status status = failure.getStatus();
    Metadata trailers =
        MetadataValues.withoutReserved(requireNonNullElseGet(failure.getTrailers(), Metadata::new));
    return change(
        (draft, at) -> {
          Draft result = failure(draft, at, status.getCode(), literal(status.getDescription()));
          for (Map.Entry<String, List<String>> trailer :
              MetadataValues.toMap(trailers).entrySet()) {
            List<Node> values =
                trailer.getValue().stream()
                    .map(value -> at.value(requireNonNull(literal(value))))
                    .toList();
            result =
                result.inside(
                    at, "trailers", names -> names.appending(at, trailer.getKey(), values));
          }
          return result;
        });
  }

  /** Fails the call with a code, a message and details, which need not be in the schema. */
  public Stubbing error(com.google.rpc.Status status) {
    return error(StatusProto.toStatusRuntimeException(status));
  }

  /** Applies the delay, headers and trailers, then leaves the call to the next stub or handler. */
  public Stubbing pass() {
    return set("pass", true);
  }

  /** Breaks the call after any stream, or has its connection close. */
  public Stubbing fault(Fault fault) {
    return set("fault", fault);
  }

  /** Keeps the response stream open, for {@link Understudy#takeStream}. */
  public Stubbing hold() {
    return set("hold", true);
  }

  /**
   * Makes up the fields that each reply leaves out. It must come before a reply that lacks a
   * required field. Needs {@code understudy-fakes}.
   */
  public Stubbing fake() {
    return with("{fake: true}");
  }

  /** Sets any keys as a stub file writes them, such as <code>{delay: "${request.wait}"}</code>. */
  public Stubbing with(Object keys) {
    return change((draft, at) -> draft.withAll(at, at.message(keys), "a stub"));
  }

  /** Takes the stub out of force. This does nothing if it is not in force. */
  public void remove() {
    stub.remove();
  }

  @Override
  Stubbing change(BiFunction<Draft, Written, Draft> step) {
    stub.change(Written.byCaller(), step);
    return this;
  }

  private Stubbing set(String key, Object value) {
    return change((draft, at) -> draft.with(at, key, value));
  }

  private Stubbing metadata(String key, String name, Object value) {
    return change(
        (draft, at) ->
            draft.inside(
                at, key, names -> names.appending(at, name, Nodes.asList(at.value(value)))));
  }

  private Stubbing repeated(Object message, Object count, Duration interval) {
    return change(
        (draft, at) -> {
          Draft step =
              Draft.empty(at).with(at, "reply", at.message(message)).with(at, "repeat", count);
          return draft.appending(
              at,
              "stream",
              List.of((interval.isZero() ? step : step.with(at, "delay", interval)).keys()));
        });
  }

  private static Draft failure(
      Draft draft, Written at, Status.Code code, @Nullable String message, Object... details) {
    Draft error = Draft.empty(at).with(at, "code", code);
    if (message != null) {
      error = error.with(at, "message", message);
    }
    if (details.length > 0) {
      error = error.with(at, "details", Stream.of(details).map(at::message).toList());
    }
    return draft.with(at, "error", error.keys());
  }

  /** Written so that nothing in it is taken for a template. */
  private static @Nullable String literal(@Nullable String text) {
    return text == null ? null : text.replace("${", "$${");
  }
}

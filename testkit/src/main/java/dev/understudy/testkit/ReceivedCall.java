package dev.understudy.testkit;

import dev.understudy.message.Messages;
import dev.understudy.stubs.control.CallSnapshot;
import io.grpc.Status;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A call as it stood when it was listed. Immutable.
 *
 * <p>Messages come as the class asked for: a generated message, a record, {@code DynamicMessage},
 * {@code JsonNode} or {@code Map}. Asking for messages of which the journal did not keep all is an
 * {@link AssertionError}.
 */
public final class ReceivedCall {
  private final CallSnapshot facts;
  private final Messages messages;

  ReceivedCall(CallSnapshot facts, Messages messages) {
    this.facts = facts;
    this.messages = messages;
  }

  /** The call's number. Calls are numbered as they begin. */
  public long id() {
    return facts.id();
  }

  /** The name called, as {@code pkg.Service/Method}. */
  public String method() {
    return facts.method();
  }

  /**
   * The only request.
   *
   * @throws IllegalStateException if a stream had none, or several
   */
  public <T> T request(Class<T> type) {
    if (facts.requests().total() != 1) {
      throw new IllegalStateException(
          this + " had " + facts.requests().total() + " requests, not one; use requests()");
    }
    return requests(type).get(0);
  }

  /** Every request that was read. */
  public <T> List<T> requests(Class<T> type) {
    return read(facts.requests(), "requests", type);
  }

  /** Every reply that was sent. */
  public <T> List<T> replies(Class<T> type) {
    return read(facts.replies(), "replies", type);
  }

  /** The request metadata, by lower-case name, with {@code -bin} values in base64. */
  public Map<String, List<String>> metadata() {
    Map<String, List<String>> copy = new LinkedHashMap<>();
    facts.metadata().forEach((name, values) -> copy.put(name, List.copyOf(values)));
    return Collections.unmodifiableMap(copy);
  }

  /** The last value of a metadata key in any letter case, or null. */
  public @Nullable String metadata(String name) {
    List<String> values = facts.metadata().get(name.toLowerCase(Locale.ROOT));
    return values == null ? null : values.get(values.size() - 1);
  }

  /** The time that the client's deadline allowed when the call arrived, or null if it set none. */
  public @Nullable Duration deadline() {
    return facts.deadline();
  }

  /** How the call ended, or null if it was still open. */
  public @Nullable Status status() {
    return facts.status();
  }

  /** Whether the client's side ended it: by cancelling, by its deadline, or by going away. */
  public boolean cancelled() {
    return facts.cancelled();
  }

  /** Whether it ended as {@code UNIMPLEMENTED} because nothing would answer it. */
  public boolean unmatched() {
    return facts.unmatched();
  }

  @Override
  public String toString() {
    Status status = status();
    return "#" + id() + " " + method() + " (" + (status == null ? "open" : status.getCode()) + ")";
  }

  private <T> List<T> read(CallSnapshot.Direction direction, String noun, Class<T> type) {
    if (direction.kept().size() < direction.total()) {
      throw new AssertionError(
          "the journal kept only "
              + direction.kept().size()
              + " of the "
              + direction.total()
              + " "
              + noun
              + " of "
              + this
              + ", being over its limits");
    }
    return direction.kept().stream().map(payload -> messages.to(payload.message(), type)).toList();
  }
}

package dev.understudy.testkit;

import dev.understudy.document.Durations;
import dev.understudy.document.Node;
import dev.understudy.stubs.verify.Polling;
import dev.understudy.stubs.verify.Verdict;
import dev.understudy.stubs.verify.Verification;
import io.grpc.Status;
import java.time.Duration;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * A claim about the calls received. Nothing is checked until a count, or {@link #inOrder}, ends it.
 *
 * <pre>{@code
 * server.verify("Orders/Get").when("{id: 7}").times(1);
 * server.verify("Login").then("Orders/Get").within(Duration.ofSeconds(2)).inOrder();
 * }</pre>
 *
 * <p>Open calls count, and so do those that nothing answered. A call whose reply the client has
 * seen is always among them. A claim that does not hold is an {@link AssertionError}; so is one
 * that hangs on calls or messages that the journal did not keep.
 *
 * <p>Immutable: each method gives a new claim, so one beginning can serve several.
 */
public final class Verifying extends Matching<Verifying> {
  private final Scope scope;
  private final LooseEnds.End end;
  private final List<Draft> calls;
  private final Duration patience;

  private Verifying(Scope scope, LooseEnds.End end, List<Draft> calls, Duration patience) {
    this.scope = scope;
    this.end = end;
    this.calls = calls;
    this.patience = patience;
  }

  static Verifying begin(Scope scope, Written at, String method) {
    return new Verifying(scope, scope.looseEnds.verification(at.position), List.of(), Duration.ZERO)
        .then(method);
  }

  /** The call has ended with this code. A call that is still open is given a second to end. */
  public Verifying endedWith(Status.Code code) {
    return change((draft, at) -> draft.with(at, "status", code));
  }

  /**
   * The client's side ended the call: by cancelling it, by its deadline, or by going away. A call
   * that is still open is given a second to end.
   */
  public Verifying cancelled() {
    return change((draft, at) -> draft.with(at, "cancelled", true));
  }

  /** Adds a later call, for {@link #inOrder}. The conditions that follow are about that one. */
  public Verifying then(String method) {
    Written at = Written.byCaller();
    return derive(() -> withCall(calls, Draft.empty(at).with(at, "method", method)));
  }

  /** The same as {@link #then(String)}, by grpc-java's descriptor. */
  public Verifying then(io.grpc.MethodDescriptor<?, ?> method) {
    return then(method.getFullMethodName());
  }

  /**
   * Waits up to this long for the claim to hold, for clients that call from other threads. {@link
   * #never} and {@link #atMost} instead watch for the whole time, and fail as soon as they can.
   */
  public Verifying within(Duration timeout) {
    return derive(() -> new Verifying(scope, end, calls, Polling.checked(timeout)));
  }

  /** There is exactly one such call. */
  public void once() {
    times(1);
  }

  /** There is no such call. */
  public void never() {
    times(0);
  }

  /** There are exactly this many such calls. */
  public void times(long count) {
    count("times", count, count == 0);
  }

  /** There are this many such calls, or more. */
  public void atLeast(long count) {
    count("atLeast", count, false);
  }

  /** There are this many such calls, or fewer. */
  public void atMost(long count) {
    count("atMost", count, true);
  }

  /** The calls joined by {@link #then} began in that order. Others may come anywhere among them. */
  public void inOrder() {
    scope.looseEnds.tie(end);
    Written at = Written.byCaller();
    check(at.mapping(at.entry("inOrder", calls.stream().map(Draft::keys).toList())), false);
  }

  @Override
  Verifying change(BiFunction<Draft, Written, Draft> step) {
    int last = calls.size() - 1;
    Written at = Written.byCaller();
    return derive(() -> withCall(calls.subList(0, last), step.apply(calls.get(last), at)));
  }

  /** A step that throws has already said what is wrong, and needs no second report. */
  private Verifying derive(Supplier<Verifying> step) {
    try {
      return step.get();
    } catch (RuntimeException e) {
      scope.looseEnds.tie(end);
      throw e;
    }
  }

  private Verifying withCall(List<Draft> earlier, Draft call) {
    Verification unused = Verification.read(call.keys(), scope.control.schema());
    return new Verifying(
        scope, end, Stream.concat(earlier.stream(), Stream.of(call)).toList(), patience);
  }

  private void count(String key, long count, boolean holdsFromTheStart) {
    scope.looseEnds.tie(end);
    Written at = Written.byCaller();
    if (calls.size() > 1) {
      throw at.invalid("calls joined by then() cannot be counted; end with inOrder()");
    }
    check(calls.get(0).with(at, key, count).keys(), holdsFromTheStart);
  }

  private void check(Node document, boolean holdsFromTheStart) {
    Verdict verdict =
        Polling.poll(
            patience,
            () -> scope.control.verify(scope.name, document),
            found -> found.settled() || (found.passed() && !holdsFromTheStart));
    boolean waited = !patience.isZero() && !verdict.settled();
    scope.accept(
        verdict, Written.byCaller(), waited ? "after " + Durations.format(patience) + ", " : "");
  }
}

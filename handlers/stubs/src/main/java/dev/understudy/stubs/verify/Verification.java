package dev.understudy.stubs.verify;

import static java.util.Objects.requireNonNull;

import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.journal.RecordedCall;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.internal.match.Effort;
import dev.understudy.stubs.model.StubInfo;
import dev.understudy.stubs.reading.PortableDocuments;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * A claim about the calls of a scope, read from a document of one of four forms. Immutable.
 *
 * <pre>{@code
 * {method: Orders/Get, when: {id: 7}, times: 1}
 * {inOrder: [{method: Login}, {method: Orders/Get, when: {id: 7}}]}
 * {noUnmatchedCalls: true}
 * {noUnusedStubs: true}
 * }</pre>
 *
 * <p>Calls are selected by a stub's {@code when}, {@code whenAny}, {@code whenMetadata}, {@code
 * whenSequence} and {@code if}, and by {@code status} and {@code cancelled}. They are counted by
 * {@code times}, or by {@code atLeast} and {@code atMost}; with none of those, at least one is
 * expected. A claim that hangs on calls or messages that the journal did not keep fails, and says
 * so.
 */
public final class Verification {
  private static final List<String> FORMS =
      List.of("method", "inOrder", "noUnmatchedCalls", "noUnusedStubs");
  private static final List<String> COUNTS = List.of("times", "atLeast", "atMost");
  private static final int MAX_STEPS = 1000;

  /** A client learns that its call is over a moment before the server does. */
  private static final Duration WAIT_FOR_OPEN_CALLS = Duration.ofSeconds(1);

  private interface Claim {
    Verdict check(Evidence evidence, Supplier<List<StubInfo>> unused);
  }

  private final Claim claim;

  private Verification(Claim claim) {
    this.claim = claim;
  }

  /**
   * Checks a document against a schema.
   *
   * @throws InvalidInputException with every problem
   */
  public static Verification read(Node document, Schema schema) {
    Node.Mapping mapping =
        PortableDocuments.revive(Nodes.asMapping(document, "a verification"), schema);
    Problems problems = new Problems();
    String form =
        FORMS.stream().filter(key -> mapping.get(key) != null).findFirst().orElse("method");
    Claim claim =
        problems.attempt(
            () ->
                form.equals("method")
                    ? count(mapping, schema, problems)
                    : other(form, mapping, schema, problems));
    problems.throwIfAny();
    return new Verification(requireNonNull(claim));
  }

  /**
   * Judges the calls so far, open ones included. If the verdict hangs on how an open call ends, or
   * on requests that are about to be read, it waits up to a second for that. It also decodes every
   * call of the methods named, so keep it off a transport's threads.
   *
   * @param calls with the {@linkplain RecordedCall#isDormant dormant} ones
   * @param unused gives the scope's stubs that have answered no call
   */
  public Verdict check(Testimony.Witness calls, Supplier<List<StubInfo>> unused, String scope) {
    record Attempt(Verdict verdict, boolean stands) {}
    return Polling.poll(
            WAIT_FOR_OPEN_CALLS,
            () -> {
              Evidence evidence = new Evidence(calls, scope);
              Verdict verdict = Effort.timed(() -> claim.check(evidence, unused));
              return new Attempt(verdict, verdict.settled() || !evidence.isImminent());
            },
            Attempt::stands)
        .verdict();
  }

  private static Claim count(Node.Mapping mapping, Schema schema, Problems problems) {
    CallFilter filter = CallFilter.read(mapping, COUNTS, schema, problems);
    Node times = mapping.get("times");
    Node atLeast = mapping.get("atLeast");
    Node atMost = mapping.get("atMost");
    if (times != null && (atLeast != null || atMost != null)) {
      throw new InvalidInputException(
          times.position(),
          "\"times\" is exact, so it cannot go with \"atLeast\" or \"atMost\"; keep one");
    }
    long least =
        times != null
            ? number(times, "times")
            : atLeast != null ? number(atLeast, "atLeast") : atMost != null ? 0 : 1;
    long most =
        times != null
            ? least
            : atMost != null
                ? Nodes.asLong(atMost, "atMost", least, Long.MAX_VALUE)
                : Long.MAX_VALUE;
    return (evidence, unused) -> evidence.count(filter, least, most);
  }

  private static Claim other(String form, Node.Mapping mapping, Schema schema, Problems problems) {
    Nodes.checkKeys(mapping, "a verification with \"" + form + "\"", List.of(form), problems);
    Node value = requireNonNull(mapping.get(form));
    if (form.equals("inOrder")) {
      List<Node> nodes = Nodes.asList(value);
      if (nodes.isEmpty() || nodes.size() > MAX_STEPS) {
        throw new InvalidInputException(
            value.position(), "inOrder lists " + nodes.size() + " calls; give 1 to " + MAX_STEPS);
      }
      List<CallFilter> steps = new ArrayList<>();
      for (Node node : nodes) {
        problems.attempt(
            () ->
                steps.add(
                    CallFilter.read(
                        Nodes.asMapping(node, "a call of inOrder"), List.of(), schema, problems)));
      }
      return (evidence, unused) -> evidence.order(steps);
    }
    if (!Nodes.asBoolean(value, form)) {
      throw new InvalidInputException(
          value.position(), form + " can only be true; false would check nothing");
    }
    return form.equals("noUnusedStubs")
        ? (evidence, unused) -> evidence.noneUnused(unused.get())
        : (evidence, unused) -> evidence.noneUnmatched();
  }

  private static long number(Node node, String key) {
    return Nodes.asLong(node, key, 0, Long.MAX_VALUE);
  }
}

package dev.understudy.stubs.verify;

import static java.util.Objects.requireNonNull;

import dev.understudy.Internal;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.journal.CallHistory;
import dev.understudy.journal.Journal;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.PortableDocuments;
import dev.understudy.stubs.StubInfo;
import dev.understudy.stubs.StubLibrary;
import dev.understudy.stubs.internal.match.Effort;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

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
 * <p>Calls are selected by a stub's {@code when}, {@code whenMetadata}, {@code whenSequence} and
 * {@code if}, and by {@code status} and {@code cancelled}. They are counted by {@code times}, or by
 * {@code atLeast} and {@code atMost}; with none of those, at least one is expected. A claim that
 * hangs on calls or messages that the journal did not keep fails, and says so.
 */
@Internal
public final class Verification {
  private static final List<String> FORMS =
      List.of("method", "inOrder", "noUnmatchedCalls", "noUnusedStubs");
  private static final List<String> COUNTS = List.of("times", "atLeast", "atMost");
  private static final int MAX_STEPS = 1000;

  private interface Claim {
    Verdict check(CallHistory journal, Function<String, List<StubInfo>> unused, String scope);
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
   * Judges the calls so far, open ones included. It decodes every call of the methods named, so
   * keep it off a transport's threads.
   */
  public Verdict check(Journal journal, StubLibrary stubs, String scope) {
    return check(journal, stubs::unused, scope);
  }

  /**
   * The same, for calls and {@linkplain StubLibrary#unused unused stubs} that are kept elsewhere.
   */
  public Verdict check(CallHistory calls, Function<String, List<StubInfo>> unused, String scope) {
    return Effort.timed(() -> claim.check(calls, unused, scope));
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
    return (journal, unused, scope) -> new Evidence(journal, scope).count(filter, least, most);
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
      return (journal, unused, scope) -> new Evidence(journal, scope).order(steps);
    }
    if (!Nodes.asBoolean(value, form)) {
      throw new InvalidInputException(
          value.position(), form + " can only be true; false would check nothing");
    }
    return form.equals("noUnusedStubs")
        ? (journal, unused, scope) -> Evidence.noneUnused(unused.apply(scope))
        : (journal, unused, scope) -> new Evidence(journal, scope).noneUnmatched();
  }

  private static long number(Node node, String key) {
    return Nodes.asLong(node, key, 0, Long.MAX_VALUE);
  }
}

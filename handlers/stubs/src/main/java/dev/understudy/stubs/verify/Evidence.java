package dev.understudy.stubs.verify;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toCollection;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.MultimapBuilder;
import dev.understudy.call.Call;
import dev.understudy.input.Words;
import dev.understudy.journal.RecordedCall;
import dev.understudy.journal.RecordedMessage;
import dev.understudy.stubs.model.StubInfo;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Judges one claim, once, by what the journal holds of one scope, and words the failure. */
final class Evidence {
  private static final int MAX_NEAREST = 3;
  private static final Comparator<Fit> NEAREST_FIRST =
      Comparator.comparingInt(Fit::faults)
          .thenComparing(Fit::agreements, Comparator.reverseOrder());

  private final Testimony.Witness journal;
  private final String scope;
  private final Set<String> warnings = new LinkedHashSet<>();
  private final ListMultimap<Fit.Doubt, Long> doubts =
      MultimapBuilder.enumKeys(Fit.Doubt.class).arrayListValues().build();
  private boolean imminent;
  private boolean provisional;

  Evidence(Testimony.Witness journal, String scope) {
    this.journal = journal;
    this.scope = scope;
  }

  /** Whether the verdict rests on a call that is about to end, or to be read further. */
  boolean isImminent() {
    return imminent;
  }

  Verdict count(CallFilter filter, long least, long most) {
    Testimony excerpt = journal.read(scope, filter.method());
    List<Fit> fits =
        excerpt.calls().stream().filter(filter::concerns).map(call -> judge(filter, call)).toList();
    List<RecordedCall> matching = fits.stream().filter(Fit::matches).map(Fit::call).toList();
    if (fits.isEmpty()) {
      warnOfUnscoped(call -> matches(filter, call), filter.method());
    }
    long certain = matching.size();
    long possible = excerpt.lost() ? Long.MAX_VALUE : certain + doubts.size() + excerpt.dropped();
    if (certain >= least && possible <= most) {
      return pass(most == Long.MAX_VALUE);
    }
    boolean undecided = certain <= most && possible >= least;
    StringBuilder message =
        new StringBuilder("expected " + CallText.range(least, most) + " to " + filter);
    message.append(undecided ? ", but cannot tell: found " : ", but found ").append(certain);
    message.append(gaps(excerpt));
    message.append(CallText.section("matching calls:", matching, CallText::of));
    if (certain < least) {
      message.append(fits.isEmpty() ? elsewhere(filter) : nearest(fits));
    }
    return fail(certain > most, message);
  }

  /** Other calls may come before, between and after. Calls are in the order that they began. */
  Verdict order(List<CallFilter> steps) {
    Testimony excerpt = journal.read(scope, null);
    List<RecordedCall> found = new ArrayList<>();
    List<Fit> later = new ArrayList<>();
    for (RecordedCall call : inOrder(excerpt.calls())) {
      CallFilter step = steps.get(found.size());
      if (!call.method().equals(step.method()) || !step.concerns(call)) {
        continue;
      }
      Fit fit = judge(step, call);
      later.add(fit);
      if (fit.matches()) {
        found.add(call);
        later.clear();
        if (found.size() == steps.size()) {
          return pass(true);
        }
      }
    }
    StringBuilder message = new StringBuilder("expected calls in this order:");
    for (int i = 0; i < steps.size(); i++) {
      String outcome =
          i < found.size()
              ? " (found: #" + found.get(i).id() + ")"
              : i > found.size()
                  ? ""
                  : i == 0 ? " (NOT FOUND)" : " (NOT FOUND after #" + found.get(i - 1).id() + ")";
      message.append("\n  ").append(i + 1).append(". ").append(steps.get(i)).append(outcome);
    }
    message.append(gaps(excerpt)).append(nearest(later));
    List<String> methods = steps.stream().map(CallFilter::method).toList();
    message.append(
        CallText.section(
            "calls to these methods, in order:",
            inOrder(arrived(excerpt)).stream()
                .filter(call -> methods.contains(call.method()))
                .toList(),
            CallText::of));
    warnOfUnscoped(call -> steps.stream().anyMatch(step -> matches(step, call)), null);
    return fail(false, message);
  }

  Verdict noneUnmatched() {
    Testimony excerpt = journal.read(scope, null);
    List<RecordedCall> unmatched =
        excerpt.calls().stream().filter(RecordedCall::unmatched).toList();
    if (unmatched.isEmpty() && excerpt.isWhole()) {
      if (arrived(excerpt).isEmpty()) {
        warnOfUnscoped(RecordedCall::unmatched, null);
      }
      return pass(false);
    }
    return fail(
        true,
        "expected no unmatched call, but "
            + (unmatched.isEmpty() ? "cannot tell" : "found " + unmatched.size())
            + gaps(excerpt)
            + CallText.section("unmatched calls:", unmatched, CallText::ofUnmatched));
  }

  Verdict noneUnused(List<StubInfo> unused) {
    if (unused.isEmpty()) {
      return pass(true);
    }
    warnOfUnscoped(
        call -> unused.stream().anyMatch(stub -> stub.method().equals(call.method())), null);
    return fail(
        false,
        "expected every added stub to be used, but found "
            + unused.size()
            + " unused"
            + CallText.section(
                "unused stubs:",
                unused,
                stub ->
                    stub.position().wholeLine()
                        + " "
                        + stub.method()
                        + " "
                        + CallText.shorten(stub.json())));
  }

  private Fit judge(CallFilter filter, RecordedCall call) {
    Fit fit = filter.fit(call);
    imminent |= fit.imminent();
    provisional |= fit.matches() && filter.mayStopMatching(call);
    if (fit.doubt() != Fit.Doubt.NONE) {
      doubts.put(fit.doubt(), call.id());
    }
    // One call shows the slip; a thousand would bury it.
    if (fit.warning() != null && warnings.isEmpty()) {
      warnings.add(fit.warning());
    }
    return fit;
  }

  /** A client that was not given the scope leaves it empty, and any "never" in it true. */
  private void warnOfUnscoped(Predicate<RecordedCall> matching, @Nullable String method) {
    if (scope.equals(Call.SHARED_SCOPE)) {
      return;
    }
    Testimony own = journal.read(scope, null);
    if (!arrived(own).isEmpty() || !own.isWhole()) {
      return;
    }
    long count = arrived(journal.read(Call.SHARED_SCOPE, method)).stream().filter(matching).count();
    if (count > 0) {
      warnings.add(
          "the scope %s got no call at all, but %s came with no scope; does the client send %s?"
              .formatted(scope, Words.count(count, "matching call"), Call.SCOPE_HEADER));
    }
  }

  /** The claim was not written for other tests' calls, so what it throws at them means nothing. */
  private static boolean matches(CallFilter filter, RecordedCall foreign) {
    try {
      return foreign.method().equals(filter.method()) && filter.fit(foreign).matches();
    } catch (RuntimeException | AssertionError e) {
      return false;
    }
  }

  private Verdict pass(boolean settled) {
    return new Verdict(true, settled && !provisional, "", List.copyOf(warnings));
  }

  private Verdict fail(boolean settled, CharSequence message) {
    return new Verdict(
        false,
        settled,
        message + warnings.stream().map(line -> "\n" + line).collect(joining()),
        List.of());
  }

  /** The journal has a stream from before a reset first, though it is news only later. */
  private static List<RecordedCall> inOrder(List<RecordedCall> calls) {
    Deque<Map.Entry<Instant, RecordedCall>> carried =
        calls.stream()
            .filter(RecordedCall::isCarriedOver)
            .map(call -> Map.entry(resumed(call), call))
            .sorted(Map.Entry.comparingByKey())
            .collect(toCollection(ArrayDeque::new));
    List<RecordedCall> ordered = new ArrayList<>();
    for (RecordedCall call : calls) {
      if (!call.isCarriedOver()) {
        while (!carried.isEmpty() && carried.getFirst().getKey().isBefore(call.startTime())) {
          ordered.add(carried.removeFirst().getValue());
        }
        ordered.add(call);
      }
    }
    carried.forEach(rest -> ordered.add(rest.getValue()));
    return ordered;
  }

  /** When its first request since the reset came; without one, when it ended. */
  private static Instant resumed(RecordedCall carried) {
    List<RecordedMessage> requests = carried.isDormant() ? List.of() : carried.requests();
    return requests.isEmpty()
        ? carried.startTime().plus(carried.duration())
        : carried.startTime().plusNanos(requests.get(0).offsetNanos());
  }

  private static List<RecordedCall> arrived(Testimony excerpt) {
    return excerpt.calls().stream().filter(RecordedCall::hasArrived).toList();
  }

  private static String nearest(List<Fit> fits) {
    return CallText.section(
        "nearest calls:",
        fits.stream()
            .filter(fit -> fit.faults() > 0)
            .sorted(NEAREST_FIRST)
            .limit(MAX_NEAREST)
            .toList(),
        CallText::of);
  }

  /** For a method that was not called: the usual causes are another method, or another scope. */
  private String elsewhere(CallFilter filter) {
    long inOtherScopes =
        arrived(journal.read(null, filter.method())).stream()
            .filter(call -> !call.scope().equals(scope))
            .count();
    List<RecordedCall> others = arrived(journal.read(scope, null));
    return (others.isEmpty()
            ? "\nno method was called"
            : CallText.section("calls to other methods:", others, CallText::of))
        + (inOtherScopes == 0 || !warnings.isEmpty()
            ? ""
            : "\nother scopes have "
                + Words.count(inOtherScopes, "call")
                + " to this method; does the client send the right "
                + Call.SCOPE_HEADER
                + "?");
  }

  private String gaps(Testimony excerpt) {
    StringBuilder text = new StringBuilder(excerpt.lost() ? "\n" + Testimony.LOST : "");
    if (excerpt.dropped() > 0) {
      text.append("\nthe journal dropped ")
          .append(Words.count(excerpt.dropped(), "call"))
          .append(" to stay within its limits; raise them, or reset more often");
    }
    doubts
        .asMap()
        .forEach((doubt, ids) -> text.append('\n').append(doubt.explain(CallText.numbers(ids))));
    return text.toString();
  }
}

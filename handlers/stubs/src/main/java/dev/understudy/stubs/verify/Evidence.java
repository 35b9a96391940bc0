package dev.understudy.stubs.verify;

import dev.understudy.call.Call;
import dev.understudy.input.Words;
import dev.understudy.journal.CallHistory;
import dev.understudy.journal.Journal;
import dev.understudy.journal.RecordedCall;
import dev.understudy.stubs.StubInfo;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Judges claims by what the journal holds of one scope, and words the failures. */
final class Evidence {
  private static final int MAX_NEAREST = 3;
  private static final Comparator<CallFilter.Fit> NEAREST_FIRST =
      Comparator.comparingInt(CallFilter.Fit::faults)
          .thenComparing(CallFilter.Fit::agreements, Comparator.reverseOrder());

  private final CallHistory journal;
  private final String scope;

  Evidence(CallHistory journal, String scope) {
    this.journal = journal;
    this.scope = scope;
  }

  Verdict count(CallFilter filter, long least, long most) {
    Journal.Excerpt excerpt = read(filter.method());
    List<CallFilter.Fit> fits = excerpt.calls().stream().map(filter::fit).toList();
    List<RecordedCall> matching =
        fits.stream().filter(CallFilter.Fit::matches).map(CallFilter.Fit::call).toList();
    long cut = fits.stream().filter(fit -> !fit.known()).count();
    long certain = matching.size();
    long possible = certain + cut + excerpt.dropped();
    if (certain >= least && possible <= most) {
      return Verdict.pass(most == Long.MAX_VALUE);
    }
    boolean undecided = certain <= most && possible >= least;
    StringBuilder message =
        new StringBuilder("expected " + CallText.range(least, most) + " to " + filter);
    message.append(undecided ? ", but cannot tell: found " : ", but found ").append(certain);
    message.append(gaps(excerpt.dropped(), cut));
    message.append(CallText.section("matching calls:", matching, CallText::of));
    if (certain < least) {
      message.append(fits.isEmpty() ? elsewhere(filter) : nearest(fits));
    }
    return new Verdict(false, certain > most, message.toString());
  }

  /** Other calls may come before, between and after. Calls are in the order that they began. */
  Verdict order(List<CallFilter> steps) {
    Journal.Excerpt excerpt = read(null);
    List<RecordedCall> found = new ArrayList<>();
    List<CallFilter.Fit> later = new ArrayList<>();
    long cut = 0;
    for (RecordedCall call : excerpt.calls()) {
      CallFilter step = steps.get(found.size());
      if (!call.method().equals(step.method())) {
        continue;
      }
      CallFilter.Fit fit = step.fit(call);
      later.add(fit);
      cut += fit.known() ? 0 : 1;
      if (fit.matches()) {
        found.add(call);
        later.clear();
        if (found.size() == steps.size()) {
          return Verdict.pass(true);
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
    message.append(gaps(excerpt.dropped(), cut)).append(nearest(later));
    List<String> methods = steps.stream().map(CallFilter::method).toList();
    message.append(
        CallText.section(
            "calls to these methods, in order:",
            excerpt.calls().stream().filter(call -> methods.contains(call.method())).toList(),
            CallText::of));
    return new Verdict(false, false, message.toString());
  }

  Verdict noneUnmatched() {
    Journal.Excerpt excerpt = read(null);
    List<RecordedCall> unmatched =
        excerpt.calls().stream().filter(RecordedCall::unmatched).toList();
    if (unmatched.isEmpty() && excerpt.dropped() == 0) {
      return Verdict.pass(false);
    }
    return new Verdict(
        false,
        true,
        "expected no unmatched call, but "
            + (unmatched.isEmpty() ? "cannot tell" : "found " + unmatched.size())
            + gaps(excerpt.dropped(), 0)
            + CallText.section("unmatched calls:", unmatched, CallText::ofUnmatched));
  }

  static Verdict noneUnused(List<StubInfo> unused) {
    if (unused.isEmpty()) {
      return Verdict.pass(true);
    }
    return new Verdict(
        false,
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

  private Journal.Excerpt read(@Nullable String method) {
    Journal.Excerpt all = journal.read(scope, method);
    return new Journal.Excerpt(
        all.calls().stream().filter(RecordedCall::hasArrived).toList(), all.dropped());
  }

  private static String nearest(List<CallFilter.Fit> fits) {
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
        journal.read(null, filter.method()).calls().stream()
            .filter(call -> !call.scope().equals(scope))
            .count();
    List<RecordedCall> others = read(null).calls();
    return (others.isEmpty()
            ? "\nno method was called"
            : CallText.section("calls to other methods:", others, CallText::of))
        + (inOtherScopes == 0
            ? ""
            : "\nother scopes have "
                + Words.count(inOtherScopes, "call")
                + " to this method; does the client send the right "
                + Call.SCOPE_HEADER
                + "?");
  }

  private static String gaps(long dropped, long cut) {
    return (dropped == 0
            ? ""
            : "\nthe journal dropped "
                + Words.count(dropped, "call")
                + " to stay within its limits; raise them, or reset more often")
        + (cut == 0
            ? ""
            : "\nthe journal did not keep every request of "
                + Words.count(cut, "call")
                + ", being over its limits");
  }
}

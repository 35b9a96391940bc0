package dev.understudy.stubs.verify;

import com.google.common.primitives.Ints;
import dev.understudy.call.Miss;
import dev.understudy.journal.RecordedCall;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How one call stands to a {@link CallFilter}.
 *
 * @param faults how many conditions failed
 * @param agreements how many held
 * @param imminent whether this may change in a moment, as the call ends or is read further
 * @param warning how the filter may mislead its author about this call
 */
record Fit(
    RecordedCall call,
    Doubt doubt,
    int faults,
    int agreements,
    Supplier<List<Miss.Difference>> differences,
    boolean imminent,
    @Nullable String warning) {
  /** Why it cannot be known whether the call matches. */
  enum Doubt {
    NONE(""),
    NOT_KEPT(
        "the journal did not keep every request of %s, being over its limits, or one cannot be decoded"),
    NOT_READ(
        "the server may not have read every request of %s: it refused one, or the client sent faster than it was answered; let the call finish, or rule it out by whenMetadata"),
    SCHEMA_CHANGED(
        "the schema has since changed the number or type of a field in %s; reset after such a change");

    private final String explanation;

    Doubt(String explanation) {
      this.explanation = explanation;
    }

    String explain(String calls) {
      return explanation.replace("%s", calls);
    }
  }

  static Fit of(
      RecordedCall call, int faults, int agreements, Supplier<List<Miss.Difference>> differences) {
    return new Fit(call, Doubt.NONE, faults, agreements, differences, false, null);
  }

  static Fit unknown(RecordedCall call, Doubt doubt) {
    return new Fit(call, doubt, 0, 0, List::of, doubt == Doubt.NOT_READ && !call.isFinal(), null);
  }

  boolean matches() {
    return doubt == Doubt.NONE && faults == 0;
  }

  Fit warning(@Nullable String text) {
    return new Fit(call, doubt, faults, agreements, differences, imminent, text);
  }

  /** With more that differs, which settles any doubt unless the call is still open. */
  Fit failing(List<Miss.Difference> more, boolean open) {
    return new Fit(
        call,
        Doubt.NONE,
        Ints.saturatedCast((long) faults + more.size()),
        agreements,
        () -> Stream.concat(differences.get().stream(), more.stream()).toList(),
        open && faults == 0,
        null);
  }
}

package dev.understudy.stubs.internal.match;

import dev.understudy.call.Miss;
import dev.understudy.schema.Schema;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How near a call came to a pattern. No text is made until the nearest is known. */
public final class Comparison {
  private record Mismatch(@Nullable Trail path, Matcher expected, @Nullable Object actual) {}

  private final List<Mismatch> mismatches = new ArrayList<>();
  private int matched;

  Comparison() {}

  void note(boolean matches, @Nullable Trail path, Matcher expected, @Nullable Object actual) {
    if (matches) {
      matched++;
    } else {
      mismatches.add(new Mismatch(path, expected, actual));
    }
  }

  /** How many conditions held. */
  public int matched() {
    return matched;
  }

  /** How many conditions failed. */
  public int failed() {
    return mismatches.size();
  }

  /** The first of the failed conditions, in words. */
  public List<Miss.Difference> differences(Schema schema, int limit) {
    Wording wording = new Wording(schema);
    List<Miss.Difference> differences = new ArrayList<>();
    for (Mismatch mismatch : mismatches.subList(0, Math.min(limit, mismatches.size()))) {
      Trail trail = mismatch.path();
      String path = trail == null ? "" : trail.toString();
      String actual =
          trail != null && trail.step() instanceof Step.Header header
              ? wording.metadata(header.name(), mismatch.actual())
              : wording.value(mismatch.actual());
      differences.add(
          new Miss.Difference(
              path.isEmpty() ? "request" : path,
              Wording.shorten(mismatch.expected().describe(wording)),
              Wording.shorten(actual)));
    }
    return differences;
  }
}

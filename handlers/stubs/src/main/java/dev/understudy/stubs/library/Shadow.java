package dev.understudy.stubs.library;

import dev.understudy.input.Position;
import dev.understudy.input.Problem;
import dev.understudy.input.Words;
import dev.understudy.stubs.internal.match.WiderPatterns;
import dev.understudy.stubs.model.Methods;
import dev.understudy.stubs.model.Moment;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.model.StubInfo;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A stub that can never answer, and the earlier one that takes all its calls. */
public record Shadow(Stub hidden, Stub by) {
  private static final int MAX_WARNINGS = 20;

  private record Place(Methods target, Moment moment) {}

  /** Finds them among stubs that are in the order of trying, apart from their priorities. */
  public static List<Shadow> among(List<Stub> stubs) {
    Map<Place, WiderPatterns<Stub>> takers = new HashMap<>();
    Map<Methods, List<Methods>> wider = new HashMap<>();
    List<Shadow> shadows = new ArrayList<>();
    for (Stub stub :
        stubs.size() < 2
            ? List.<Stub>of()
            : // Another tool's stubs are chosen by that tool's rules.
            stubs.stream()
                .filter(each -> each.foreign() == null)
                .sorted(Comparator.comparing(Stub::info, StubInfo.BY_PRIORITY))
                .toList()) {
      Stub by = null;
      for (Methods target : wider.computeIfAbsent(stub.target(), Methods::andWider)) {
        boolean isKept = stub.alwaysTakes() && target.equals(stub.target());
        Place place = new Place(target, stub.moment());
        WiderPatterns<Stub> earlier =
            isKept
                ? takers.computeIfAbsent(place, unused -> new WiderPatterns<>())
                : takers.get(place);
        if (by == null && earlier != null) {
          by = earlier.findOrKeep(stub.pattern(), isKept ? stub : null);
        }
      }
      // With "times: 0" it was switched off on purpose.
      if (by != null && (stub.times() == null || stub.times().limit() > 0)) {
        shadows.add(new Shadow(stub, by));
      }
    }
    return shadows;
  }

  /** A warning for each, up to a limit. */
  public static List<Problem> warnings(List<Shadow> shadows) {
    List<Problem> warnings =
        new ArrayList<>(shadows.stream().limit(MAX_WARNINGS).map(Shadow::warning).toList());
    if (shadows.size() > MAX_WARNINGS) {
      warnings.add(
          new Problem(
              Position.of(""),
              Words.count(shadows.size() - MAX_WARNINGS, "more stub") + " can never answer"));
    }
    return warnings;
  }

  private Problem warning() {
    String advice =
        by.info().priority() > hidden.info().priority()
            ? "narrow that one, or change a priority"
            : by.info().added()
                ? "the newest is tried first, and a document from its top, so reorder them or give this one a priority; for answers in turn, use a sequence, which is then() in Java"
                : "move this one above it, or give it a priority";
    return new Problem(
        hidden.info().position(),
        "%s for %s can never answer, as the stub %s takes all its calls; %s"
            .formatted(
                hidden.info().added() ? "the stub \"" + hidden.info().id() + "\"" : "this stub",
                hidden.info().method(),
                by.label().startsWith("\"") ? by.label() : "at " + by.label(),
                advice));
  }
}

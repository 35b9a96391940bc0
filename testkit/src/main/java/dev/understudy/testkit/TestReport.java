package dev.understudy.testkit;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the extension has to say at the end of a test. */
final class TestReport {
  private TestReport() {}

  /** Adds the likely causes to a test's failure, or fails a test that only seemed to verify. */
  static void conclude(List<Scope> scopes, @Nullable Throwable failure) {
    List<String> unchecked = new ArrayList<>();
    for (Scope scope : scopes) {
      unchecked.addAll(scope.looseEnds.take(true));
      List<String> unanswered = scope.looseEnds.take(false);
      if (failure != null) {
        unanswered.forEach(text -> failure.addSuppressed(new Clue(text)));
        addUnmatchedCalls(scope, failure);
      }
    }
    if (failure == null && !unchecked.isEmpty()) {
      throw new AssertionError(String.join("\n", unchecked));
    }
  }

  private static void addUnmatchedCalls(Scope scope, Throwable failure) {
    try {
      Understudy.verifyThat(scope, "noUnmatchedCalls");
    } catch (AssertionError unmatched) {
      String text = String.valueOf(unmatched.getMessage());
      int list = text.indexOf("unmatched calls:");
      if (list >= 0 && !text.equals(failure.getMessage())) {
        failure.addSuppressed(new Clue(text.substring(list)));
      }
    }
  }

  /** Has no stack trace, which would only point here. */
  private static final class Clue extends RuntimeException {
    Clue(String text) {
      super(text, null, false, false);
    }

    @Override
    @SuppressWarnings("OverrideThrowableToString") // The class's name would say nothing to a user.
    public String toString() {
      return "Understudy: " + getMessage();
    }
  }
}

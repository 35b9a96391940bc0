package dev.understudy.testing;

import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.LifecycleMethodExecutionExceptionHandler;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;
import org.opentest4j.TestAbortedException;

/** With {@code CI=true} every tool must be present, so a test that would skip fails instead. */
public final class FailSkipsInCi
    implements TestExecutionExceptionHandler, LifecycleMethodExecutionExceptionHandler {
  @Override
  public void handleTestExecutionException(ExtensionContext context, Throwable thrown)
      throws Throwable {
    throw outcome(thrown);
  }

  @Override
  public void handleBeforeAllMethodExecutionException(ExtensionContext context, Throwable thrown)
      throws Throwable {
    throw outcome(thrown);
  }

  @Override
  public void handleBeforeEachMethodExecutionException(ExtensionContext context, Throwable thrown)
      throws Throwable {
    throw outcome(thrown);
  }

  private static Throwable outcome(Throwable thrown) {
    return thrown instanceof TestAbortedException && "true".equals(System.getenv("CI"))
        ? new AssertionError("CI allows no skipped test: " + thrown.getMessage(), thrown)
        : thrown;
  }
}

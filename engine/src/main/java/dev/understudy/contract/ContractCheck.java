package dev.understudy.contract;

import dev.understudy.input.Position;
import io.grpc.StatusRuntimeException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One thing to check.
 *
 * @param method empty for the check of the schemas
 * @param run does it, the first time. Throws {@link StatusRuntimeException} if the server cannot be
 *     reached
 */
public record ContractCheck(String method, Position place, Supplier<Finding> run) {
  /** How a check has ended. */
  public enum State {
    PASSED,
    FAILED,
    SKIPPED
  }

  /**
   * The result of a check.
   *
   * @param text what differs, on several lines; or why it was skipped, in words that other skips
   *     may share
   * @param call what the service answered, if that differs and is whole
   */
  public record Finding(State state, String text, @Nullable ObservedCall call) {
    /** All is as the stub says. */
    public static final Finding PASSED = new Finding(State.PASSED, "", null);

    /** It was not played. */
    public static Finding skipped(String why) {
      return new Finding(State.SKIPPED, why, null);
    }
  }

  /** Whether it plays a stub. */
  public boolean isOfAStub() {
    return !method.isEmpty();
  }

  /** Such as {@code shop.Orders/Get orders.yaml:3}. */
  public String title() {
    return isOfAStub() ? method + " " + place : "the schema";
  }
}

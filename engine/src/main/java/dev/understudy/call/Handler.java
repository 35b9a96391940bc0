package dev.understudy.call;

/** Answers calls. Stubs, scripts and users' own code all take this form. */
@FunctionalInterface
public interface Handler {
  /**
   * Begins to answer a call, and returns without blocking. The call stays open until someone ends
   * it. Many calls may arrive at once, on different threads.
   */
  void handle(Call call);
}

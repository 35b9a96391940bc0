package dev.understudy.call;

/** Takes the answer to one {@link Call#receive}. */
@FunctionalInterface
public interface Receiver {
  /** The next request. Call {@link Call#receive} again for the one after it. */
  void onMessage(Payload request);

  /** The client has sent all its requests. */
  default void onEnd() {}
}

package dev.understudy.call;

/** Wraps every call to the user's services, whoever answers it. */
@FunctionalInterface
public interface Interceptor {
  /**
   * Ends the call, or hands it, or a {@link ForwardingCall} around it, to {@code next}. Must not
   * block. To go on later from another thread, call {@code next} inside {@link Call#execute}.
   */
  void intercept(Call call, Handler next);
}

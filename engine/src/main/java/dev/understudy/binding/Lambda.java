package dev.understudy.binding;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.binding.JavaHandlers.AnswerWithCall;
import dev.understudy.schema.Schema;

/** A lambda for one method. Its result has no declared type, so that is checked on each call. */
record Lambda(
    String methodName, RequestForm form, Class<?> request, String place, AnswerWithCall<?> answer) {

  /** The line that is handing the lambda over, in the class that wrote it. */
  static String placeOf(Object lambda) {
    Class<?> host = lambda.getClass().getNestHost();
    return StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
        .walk(
            frames ->
                frames
                    .filter(frame -> frame.getDeclaringClass().getNestHost() == host)
                    .filter(frame -> frame.getFileName() != null && frame.getLineNumber() > 0)
                    .findFirst())
        .map(frame -> frame.getFileName() + ":" + frame.getLineNumber())
        .orElseGet(() -> Binder.nameOf(host));
  }

  void bind(Binder binder) {
    binder.check(place, () -> bind(binder, binder.schema.method(methodName)));
  }

  @SuppressWarnings(
      "unchecked") // JavaHandlers' signatures tie its parameter to the form and the class.
  private void bind(Binder binder, MethodDescriptor method) {
    if (method.isClientStreaming() == (form == RequestForm.ONE)) {
      throw new IllegalArgumentException(
          Schema.nameOf(method)
              + (method.isClientStreaming()
                  ? " takes a stream of requests; use handleStream"
                  : " takes one request; use handle"));
    }
    binder.messages.checkFits(request, method.getInputType());
    AnswerWithCall<Object> body = (AnswerWithCall<Object>) answer;
    binder.route(method, place, new JavaHandler(place, binder.messages, form, request, body));
  }
}

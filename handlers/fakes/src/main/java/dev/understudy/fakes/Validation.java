package dev.understudy.fakes;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Call;
import dev.understudy.call.Handler;
import dev.understudy.call.Interceptor;
import dev.understudy.fakes.internal.rules.Breach;
import dev.understudy.fakes.internal.rules.Checker;
import dev.understudy.fakes.internal.rules.Rejection;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import io.grpc.StatusRuntimeException;
import java.util.List;

/**
 * Refuses requests that break their {@code buf.validate} rules, with {@code INVALID_ARGUMENT} and
 * the violations as details. Safe from any thread.
 */
final class Validation implements Interceptor {
  private final Checker checker;
  private final Problems problems;

  /**
   * Compiles the rules of every request in a schema, so that no call waits for that.
   *
   * @param problems gets an error for each rule that does not compile, and the notes of {@link
   *     #warnIfInvalid}
   */
  Validation(Schema schema, Problems problems) {
    this.checker = new Checker(schema);
    this.problems = problems;
    Schema.methodsOf(schema.services()).stream()
        .map(MethodDescriptor::getInputType)
        .distinct()
        .forEach(this::compiles);
  }

  @Override
  public void intercept(Call call, Handler next) {
    if (checker.covers(call.method().getInputType())) {
      new ValidatedCall(call, checker).start(next);
    } else {
      next.handle(call);
    }
  }

  /** Adds a note if a stub's reply breaks its rules. It is no error, as a test may mean it. */
  void warnIfInvalid(Position position, DynamicMessage reply) {
    if (!compiles(reply.getDescriptorForType())) {
      return;
    }
    try {
      List<Breach> breaches = checker.check(reply);
      if (!breaches.isEmpty()) {
        problems.note(
            position,
            "this stub's reply breaks its validation rules: " + Rejection.describe(breaches));
      }
    } catch (StatusRuntimeException e) {
      problems.note(position, String.valueOf(e.getStatus().getDescription()));
    }
  }

  private boolean compiles(Descriptor type) {
    try {
      checker.prepare(type);
      return true;
    } catch (InvalidInputException e) {
      e.problems().forEach(problems::add);
      return false;
    }
  }
}

package dev.understudy.imports.common;

import com.google.protobuf.Descriptors.Descriptor;
import dev.understudy.call.Payload;
import dev.understudy.document.Node;
import dev.understudy.input.InvalidInputException;
import dev.understudy.message.MessageReader;
import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.model.StubAnswer;
import dev.understudy.stubs.reading.Dialect;
import io.grpc.Status;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Makes the parts of our answers. */
public final class AnswerParts {
  private static final Template<Long> ONCE = new Template.Constant<>(1L);

  private AnswerParts() {}

  /** Encodes a reply. Throws {@link InvalidInputException} if it does not fit the method. */
  public static Payload encode(Node reply, Dialect.Surroundings where) {
    Descriptor type = where.method().getOutputType();
    return Payload.encoded(
        new MessageReader(where.schema()).read(reply, type).toByteArray(), type, where.schema());
  }

  /** Waits, then replies. */
  public static StubAnswer.Step step(
      @Nullable Template<Duration> delay, @Nullable Template<Payload> reply) {
    return new StubAnswer.Step(delay, reply, ONCE);
  }

  /** A template whose bad input ends the call with a code, and the stub's place. */
  public static <T> Template<T> failingAs(Status code, Template<T> template) {
    return call -> {
      try {
        return template.render(call);
      } catch (InvalidInputException e) {
        throw code.withDescription(e.problems().get(0).toString()).asRuntimeException();
      }
    };
  }
}

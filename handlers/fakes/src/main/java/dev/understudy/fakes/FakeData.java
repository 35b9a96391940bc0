package dev.understudy.fakes;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.Internal;
import dev.understudy.call.Answerer;
import dev.understudy.call.Handler;
import dev.understudy.document.Node;
import dev.understudy.fakes.internal.convention.Annotations;
import dev.understudy.fakes.internal.crud.LongRunning;
import dev.understudy.fakes.internal.crud.OperationsService;
import dev.understudy.fakes.internal.generate.Generator;
import dev.understudy.fakes.internal.generate.Given;
import dev.understudy.fakes.internal.generate.ReplyGenerator;
import dev.understudy.fakes.internal.generate.WrittenFields;
import dev.understudy.fakes.internal.value.Draw;
import dev.understudy.fakes.internal.value.Maker;
import dev.understudy.fakes.internal.value.NamedValues;
import dev.understudy.message.MessageReader;
import dev.understudy.routing.Responder;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.reading.ReplyFiller;
import java.time.Duration;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Makes up plausible replies, which follow the names, types and {@code buf.validate} rules of their
 * fields. One instance serves a server through all its reloads, and costs nothing until it is used.
 * Safe from any thread.
 */
@Internal
public final class FakeData implements ReplyFiller {
  static final String NOT_STORED = "fake data, NOT STORED";

  private final @Nullable Long seed;
  private @Nullable Generator latest;

  /** Fake data that differs from call to call. */
  public FakeData() {
    this.seed = null;
  }

  /** Fake data in which the same request gets the same reply, in every run. */
  public FakeData(long seed) {
    this.seed = seed;
  }

  /** Answers every method of a schema, so it belongs last among the fallbacks. */
  public Responder responder(Schema schema) {
    return responder(schema, Duration.ZERO, method -> false);
  }

  /** {@code unstored} tells the methods whose callers may expect what they write to be kept. */
  Responder responder(Schema schema, Duration operationTime, Predicate<MethodDescriptor> unstored) {
    Generator generator = generator(schema);
    LongRunning operations = new LongRunning(schema, operationTime);
    return new Responder() {
      @Override
      public Handler handlerFor(MethodDescriptor method) {
        boolean starts =
            method.getOutputType().getFullName().equals(Annotations.OPERATION)
                && !OperationsService.takes(method);
        return new FakeHandler(
            new Answerer("fake", describe(method).replaceFirst("fake ", "")),
            generator,
            seed != null,
            starts ? operations : null);
      }

      @Override
      public String describe(MethodDescriptor method) {
        return unstored.test(method) ? NOT_STORED : "fake data";
      }
    };
  }

  /**
   * Gets ready to fill in what one reply of a stub leaves out. This may take a second.
   *
   * @param written the reply as the stub has it
   * @throws InvalidInputException if that names no field of the reply, or a rule does not compile
   */
  @Override
  public ReplyFiller.Filling prepare(Schema schema, MethodDescriptor method, Node written) {
    WrittenFields fields =
        WrittenFields.read(written, method.getOutputType(), new MessageReader(schema));
    if (fields == null) {
      return (given, request, index) -> given;
    }
    ReplyGenerator replies = generator(schema).prepare(method);
    boolean nothingGiven = Map.of().equals(fields.fields());
    return (given, request, index) ->
        replies.make(request, index, nothingGiven ? null : new Given(given, fields));
  }

  @Override
  public Function<RandomGenerator, Object> named(String name) {
    Maker maker = NamedValues.suiting(name);
    return random -> {
      Draw draw = new Draw(random.nextLong(), seed != null, "");
      draw.newPersona();
      return maker.make(draw);
    };
  }

  private synchronized Generator generator(Schema schema) {
    if (latest == null || !latest.schema().equals(schema)) {
      latest = new Generator(schema, seed);
    }
    return latest;
  }
}

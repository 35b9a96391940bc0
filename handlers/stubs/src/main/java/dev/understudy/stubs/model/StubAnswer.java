package dev.understudy.stubs.model;

import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Payload;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.internal.template.Template;
import io.grpc.Metadata;
import io.grpc.Status;
import java.time.Duration;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * What a stub does once it has matched: wait, send its steps, then end.
 *
 * @param computedSteps users' Java, which may block, and gives the steps to play instead
 */
public record StubAnswer(
    List<Header> headers,
    List<Header> trailers,
    @Nullable Delay delay,
    List<Step> steps,
    @Nullable Template<List<Step>> computedSteps,
    Ending ending) {

  /** One value of a header or trailer, as metadata that holds nothing else. */
  public record Header(String name, Template<Metadata> value) {}

  /** Waits, then replies, some number of times. */
  public record Step(
      @Nullable Delay delay, @Nullable Template<Payload> reply, Template<Long> repeat) {
    public static final long FOREVER = Long.MAX_VALUE;
  }

  /** A time between two bounds, which are often the same. */
  public record Range(Duration shortest, Duration longest) {}

  public record Delay(Template<Range> range, RandomGenerator random) {
    public Duration draw(Bindings bindings) {
      Range bounds = range.render(bindings);
      long spread = bounds.longest().minus(bounds.shortest()).toNanos();
      return spread == 0
          ? bounds.shortest()
          : bounds.shortest().plusNanos(random.nextLong(spread + 1));
    }
  }

  public sealed interface Ending {}

  public enum Plain implements Ending {
    /** Ends OK; on a bidirectional call, waits for the next request. */
    DONE,
    HOLD,
    HANG,
    RESET,
    DISCONNECT,
    CORRUPT
  }

  public record Failure(
      Template<Status.Code> code,
      @Nullable Template<String> message,
      List<Template<DynamicMessage>> details)
      implements Ending {}
}

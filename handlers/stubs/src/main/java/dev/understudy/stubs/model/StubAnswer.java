package dev.understudy.stubs.model;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Effect;
import dev.understudy.call.Payload;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.internal.template.Template;
import io.grpc.Metadata;
import io.grpc.Status;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a stub does once it has matched: wait, send its steps, then end.
 *
 * @param goesAway whether the connection is asked to close, before the steps
 */
public record StubAnswer(
    List<Header> headers,
    List<Header> trailers,
    @Nullable Template<Duration> delay,
    boolean gzip,
    boolean goesAway,
    Steps steps,
    Ending ending,
    List<Template<Effect>> effects) {
  /** One without effects. */
  public StubAnswer(
      List<Header> headers,
      List<Header> trailers,
      @Nullable Template<Duration> delay,
      boolean gzip,
      boolean goesAway,
      Steps steps,
      Ending ending) {
    this(headers, trailers, delay, gzip, goesAway, steps, ending, List.of());
  }

  /** Whether the call goes on to the next stub or handler. */
  public boolean passes() {
    return ending == Plain.PASS;
  }

  /** One value of a header or trailer, as metadata that holds nothing else. */
  public record Header(String name, Template<Metadata> value) {}

  /** Waits, then replies, some number of times. */
  public record Step(
      @Nullable Template<Duration> delay,
      @Nullable Template<Payload> reply,
      Template<Long> repeat) {
    public static final long FOREVER = Long.MAX_VALUE;
  }

  /** Where an answer's steps come from. */
  @FunctionalInterface
  public interface Steps {
    /** The steps for one call. This may block. */
    List<Step> make(MethodDescriptor method, Bindings input);

    /** The same at once; null if they have to be made. */
    default @Nullable List<Step> known(MethodDescriptor method) {
      return null;
    }
  }

  /** Steps that the stub lists. */
  public record Written(List<Step> steps) implements Steps {
    public static final Written NONE = new Written(List.of());

    @Override
    public List<Step> make(MethodDescriptor method, Bindings input) {
      return steps;
    }

    @Override
    public List<Step> known(MethodDescriptor method) {
      return steps;
    }
  }

  public sealed interface Ending {}

  public enum Plain implements Ending {
    /** Ends OK; on a bidirectional call, waits for the next request. */
    DONE,
    PASS,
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

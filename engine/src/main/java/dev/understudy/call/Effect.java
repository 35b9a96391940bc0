package dev.understudy.call;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.Internal;
import io.grpc.Metadata;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A call that another sets off. One to a topic publishes an event.
 *
 * @param metadata belongs to the effect
 */
@Internal
public record Effect(
    MethodDescriptor method, Metadata metadata, List<Payload> requests, Duration delay) {
  /** An event to publish now. */
  public static Effect event(
      MethodDescriptor topic, @Nullable String key, Payload value, Metadata headers) {
    if (key != null) {
      Onward.setKey(headers, key.getBytes(UTF_8));
    }
    return new Effect(topic, headers, List.of(value), Duration.ZERO);
  }
}

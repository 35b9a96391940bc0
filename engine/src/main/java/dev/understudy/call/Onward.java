package dev.understudy.call;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.google.common.primitives.Ints;
import dev.understudy.Internal;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import org.jspecify.annotations.Nullable;

/** The metadata that goes from a call to the calls and events that it sets off. */
@Internal
public final class Onward {
  /** An event's key. */
  public static final String KEY = "x-event-key";

  private static final int MAX_DEPTH = 16;
  private static final Metadata.Key<String> DEPTH = text("x-understudy-depth");
  private static final Metadata.Key<String> SCOPE = text(Call.SCOPE_HEADER);
  private static final Metadata.Key<String> TEXT_KEY = text(KEY);
  private static final Metadata.Key<byte[]> BINARY_KEY = binary(KEY);

  private Onward() {}

  /**
   * Adds the caller's scope, depth and trace. Throws {@link StatusRuntimeException} past the limit
   * of depth.
   */
  public static void carryOver(Call caller, Metadata metadata) {
    metadata.discardAll(SCOPE);
    if (!caller.scope().equals(Call.SHARED_SCOPE)) {
      metadata.put(SCOPE, caller.scope());
    }
    int depth = depth(caller);
    if (depth >= MAX_DEPTH) {
      throw Status.RESOURCE_EXHAUSTED
          .withDescription(
              "calls and events are nested over the limit of "
                  + MAX_DEPTH
                  + " levels; does a method invoke itself, or do events set each other off?")
          .asRuntimeException();
    }
    metadata.discardAll(DEPTH);
    metadata.put(DEPTH, Integer.toString(depth + 1));
    carryTrace(caller, metadata);
  }

  /** Puts what follows under the caller's span, if it has one. */
  public static void carryTrace(Call caller, Metadata metadata) {
    caller
        .trace()
        .forEach(
            (name, value) -> {
              metadata.discardAll(text(name));
              metadata.put(text(name), value);
            });
  }

  /** An event's key, or null. */
  public static byte @Nullable [] key(Metadata event) {
    String text = event.get(TEXT_KEY);
    return text != null ? text.getBytes(UTF_8) : event.get(BINARY_KEY);
  }

  /** Gives an event its key. */
  public static void setKey(Metadata event, byte[] key) {
    event.discardAll(TEXT_KEY);
    event.discardAll(BINARY_KEY);
    add(event, KEY, key);
  }

  /** Adds a value as text if metadata can hold it so, and else under the name with {@code -bin}. */
  public static void add(Metadata metadata, String name, byte[] value) {
    boolean isText = !MetadataValues.isBinary(name);
    for (byte each : value) {
      isText &= each >= ' ' && each <= '~';
    }
    if (isText) {
      metadata.put(text(name), new String(value, UTF_8));
    } else {
      metadata.put(binary(name), value);
    }
  }

  private static Metadata.Key<String> text(String name) {
    return Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER);
  }

  private static Metadata.Key<byte[]> binary(String name) {
    return Metadata.Key.of(
        MetadataValues.isBinary(name) ? name : name + "-bin", Metadata.BINARY_BYTE_MARSHALLER);
  }

  /** How many calls and events led to this one. */
  public static int depth(Call call) {
    Integer depth = Ints.tryParse(requireNonNullElse(call.metadata().get(DEPTH), "0"));
    return depth == null ? 0 : Math.max(0, depth);
  }
}

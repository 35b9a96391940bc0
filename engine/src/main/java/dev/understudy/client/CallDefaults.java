package dev.understudy.client;

import dev.understudy.call.MetadataValues;
import io.grpc.CallOptions;
import io.grpc.Context;
import io.grpc.Deadline;
import io.grpc.Metadata;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What a client applies to each of its calls. The metadata is never changed. */
record CallDefaults(
    Metadata metadata, CallOptions options, @Nullable Duration timeout, Retry retry) {
  static CallDefaults defaults() {
    return new CallDefaults(new Metadata(), CallOptions.DEFAULT, null, Retry.upTo(1));
  }

  CallDefaults withMetadata(Map<String, ?> values) {
    Metadata merged = new Metadata();
    merged.merge(metadata);
    for (String name : values.keySet()) {
      String key = MetadataValues.checkName(name);
      Metadata.Key<?> replaced =
          MetadataValues.isBinary(key)
              ? Metadata.Key.of(key, Metadata.BINARY_BYTE_MARSHALLER)
              : Metadata.Key.of(key, Metadata.ASCII_STRING_MARSHALLER);
      merged.discardAll(replaced);
    }
    values.forEach(
        (name, given) -> {
          for (Object value : given instanceof Iterable<?> several ? several : List.of(given)) {
            MetadataValues.add(merged, name, text(name, value));
          }
        });
    return new CallDefaults(merged, options, timeout, retry);
  }

  /** The options of a call that starts now, with the earliest of the deadlines that apply. */
  CallOptions optionsFromNow() {
    Deadline own =
        timeout == null
            ? null
            : Deadline.after(TimeUnit.NANOSECONDS.convert(timeout), TimeUnit.NANOSECONDS);
    return options.withDeadline(
        earlier(own, earlier(options.getDeadline(), Context.current().getDeadline())));
  }

  private static @Nullable Deadline earlier(@Nullable Deadline one, @Nullable Deadline other) {
    return one == null ? other : other == null ? one : one.minimum(other);
  }

  private static String text(String name, Object value) {
    if (!(value instanceof byte[] bytes)) {
      return value.toString();
    }
    if (!MetadataValues.isBinary(MetadataValues.checkName(name))) {
      throw new IllegalArgumentException(
          "the value of \"" + name + "\" is bytes; use a key that ends in -bin");
    }
    return Base64.getEncoder().encodeToString(bytes);
  }
}

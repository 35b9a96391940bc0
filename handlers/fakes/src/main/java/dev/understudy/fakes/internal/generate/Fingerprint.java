package dev.understudy.fakes.internal.generate;

import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * A hash of a message that is the same in every run, whatever order a client put map entries in.
 */
public final class Fingerprint {
  private Fingerprint() {}

  public static long of(Message message) {
    long hash = 0;
    for (Map.Entry<FieldDescriptor, Object> field : message.getAllFields().entrySet()) {
      hash = mix(hash, field.getKey().getNumber());
      if (field.getKey().isMapField()) {
        hash =
            mix(hash, ((List<?>) field.getValue()).stream().mapToLong(Fingerprint::ofValue).sum());
      } else {
        hash = mix(hash, ofValue(field.getValue()));
      }
    }
    return hash;
  }

  /** Folds a value into a hash. Order matters. */
  public static long mix(long hash, long value) {
    return new SplittableRandom(hash * 31 + value).nextLong();
  }

  /** The hash codes of strings, bytes and numbers are fixed; those of descriptors are not. */
  private static long ofValue(Object value) {
    if (value instanceof List<?> items) {
      return items.stream().mapToLong(Fingerprint::ofValue).reduce(0, Fingerprint::mix);
    }
    if (value instanceof Message message) {
      return of(message);
    }
    return value instanceof EnumValueDescriptor constant ? constant.getNumber() : value.hashCode();
  }
}

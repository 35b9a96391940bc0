package dev.understudy.fakes.internal.resource;

import static java.util.Objects.requireNonNull;

import com.google.api.FieldBehavior;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.Annotations;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields by which a record shows that it is deleted, as in AIP-164. Each may be null. */
public record Tombstone(
    @Nullable FieldDescriptor time,
    @Nullable FieldDescriptor purgeTime,
    @Nullable FieldDescriptor flag,
    @Nullable FieldDescriptor state) {
  /** What AIP-164 suggests. Nothing is purged here. */
  private static final Duration KEPT = Duration.ofDays(30);

  /** Null if the type has no such field. */
  static @Nullable Tombstone of(Descriptor type) {
    Tombstone found =
        new Tombstone(
            Identifiers.field(type, Kinds::isTime, "delete_time", "deleted_at", "deleted_time"),
            Identifiers.field(
                type,
                field ->
                    Kinds.isTime(field)
                        && Annotations.behaviours(field).contains(FieldBehavior.OUTPUT_ONLY),
                "purge_time",
                "expire_time"),
            Identifiers.field(type, Kinds::isFlag, "deleted", "is_deleted"),
            Identifiers.field(
                type, field -> deleted(field) != null, "state", "status", "lifecycle_state"));
    if (found.time == null && found.flag == null) {
      return found.state == null ? null : found;
    }
    // A state with no value to come back to is left as it is.
    return found.state == null || active(found.state) != null
        ? found
        : new Tombstone(found.time, found.purgeTime, found.flag, null);
  }

  public boolean isOn(Message record) {
    return (time != null && record.hasField(time))
        || (flag != null && (Boolean) record.getField(flag))
        || (state != null && record.getField(state).equals(deleted(state)));
  }

  public DynamicMessage.Builder putOn(DynamicMessage record, Instant now) {
    DynamicMessage.Builder marked = record.toBuilder();
    if (time != null) {
      marked.setField(time, Kinds.time(time, now));
    }
    if (purgeTime != null) {
      marked.setField(purgeTime, Kinds.time(purgeTime, now.plus(KEPT)));
    }
    if (flag != null) {
      marked.setField(flag, true);
    }
    return state == null ? marked : marked.setField(state, requireNonNull(deleted(state)));
  }

  public DynamicMessage.Builder takeOff(DynamicMessage record) {
    DynamicMessage.Builder restored = record.toBuilder();
    Stream.of(time, purgeTime, flag, state).filter(Objects::nonNull).forEach(restored::clearField);
    EnumValueDescriptor active = state == null ? null : active(state);
    return active == null ? restored : restored.setField(state, active);
  }

  /** The value of a state that says that a record is in use, or null. */
  public static @Nullable EnumValueDescriptor active(FieldDescriptor state) {
    return constant(state, "(STATE_|STATUS_)?(ACTIVE|READY|ENABLED)");
  }

  private static @Nullable EnumValueDescriptor deleted(FieldDescriptor state) {
    return constant(state, "(.*(?<!NOT)_)?(DELETED|DELETE_REQUESTED)");
  }

  private static @Nullable EnumValueDescriptor constant(FieldDescriptor field, String pattern) {
    return field.isRepeated() || field.getJavaType() != FieldDescriptor.JavaType.ENUM
        ? null
        : field.getEnumType().getValues().stream()
            .filter(value -> value.getName().matches(pattern))
            .findFirst()
            .orElse(null);
  }
}

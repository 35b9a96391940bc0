package dev.understudy.fakes.internal.crud;

import com.google.api.FieldBehavior;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.fakes.internal.convention.Annotations;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.generate.Fingerprint;
import dev.understudy.fakes.internal.resource.Resource;
import dev.understudy.fakes.internal.resource.Tombstone;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields of a resource that the server sets: times, the etag, a uid, and a state. */
final class Stamps {
  final @Nullable FieldDescriptor etag;

  /** Those, and every other that is output only. A client's value for any of them is dropped. */
  final Set<FieldDescriptor> serverOwned = new HashSet<>();

  private final @Nullable FieldDescriptor created;
  private final @Nullable FieldDescriptor updated;
  private final Map<FieldDescriptor, Supplier<Object>> initial = new HashMap<>();

  Stamps(Resource resource) {
    Descriptor type = resource.type();
    created =
        Identifiers.field(
            type,
            Kinds::isTime,
            "create_time",
            "created_at",
            "created_time",
            "creation_time",
            "created_on",
            "created");
    updated =
        Identifiers.field(
            type,
            Kinds::isTime,
            "update_time",
            "updated_at",
            "updated_time",
            "modified_at",
            "last_modified",
            "updated_on",
            "updated");
    etag = Identifiers.field(type, Kinds::isText, "etag");
    Stream.of(created, updated, etag).filter(Objects::nonNull).forEach(serverOwned::add);
    Tombstone tombstone = resource.tombstone();
    if (tombstone != null) {
      Stream.of(tombstone.time(), tombstone.flag())
          .filter(Objects::nonNull)
          .forEach(serverOwned::add);
    }
    for (FieldDescriptor field : type.getFields()) {
      if (!Annotations.behaviours(field).contains(FieldBehavior.OUTPUT_ONLY)) {
        continue;
      }
      serverOwned.add(field);
      if (Kinds.isText(field) && field.getName().equals("uid")) {
        // Not UUID.randomUUID, whose secure source may block.
        initial.put(
            field,
            () ->
                new UUID((random() & ~0xf000L) | 0x4000L, (random() >>> 2) | Long.MIN_VALUE)
                    .toString());
      } else {
        Optional.ofNullable(Tombstone.active(field))
            .ifPresent(value -> initial.put(field, () -> value));
      }
    }
    resource.keyFields().forEach(serverOwned::remove);
  }

  /** Stamps a new record, keeping whatever it has already, as a seed record may. */
  DynamicMessage onCreate(DynamicMessage.Builder record) {
    Instant now = now();
    Stream.of(created, updated)
        .filter(Objects::nonNull)
        .filter(field -> !record.hasField(field))
        .forEach(field -> record.setField(field, Kinds.time(field, now)));
    initial.forEach(
        (field, value) ->
            record.setField(field, record.hasField(field) ? record.getField(field) : value.get()));
    return etag != null && record.hasField(etag) ? record.buildPartial() : tagged(record);
  }

  DynamicMessage onUpdate(DynamicMessage.Builder record) {
    if (updated != null) {
      record.setField(updated, Kinds.time(updated, now()));
    }
    return tagged(record);
  }

  /** The hash takes in the old etag, so a record that is changed back still gets a new one. */
  private DynamicMessage tagged(DynamicMessage.Builder record) {
    if (etag != null) {
      record.setField(etag, Long.toHexString(Fingerprint.of(record.buildPartial())));
    }
    return record.buildPartial();
  }

  static Instant now() {
    return Instant.now().truncatedTo(ChronoUnit.MICROS);
  }

  private static long random() {
    return ThreadLocalRandom.current().nextLong();
  }
}

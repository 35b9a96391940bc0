package dev.understudy.fakes.internal.resource;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.NamePattern;
import io.grpc.Status;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What a request asks of one record, whatever its shape. A text that it does not give is empty.
 *
 * @param newId the last segment of a new resource name
 * @param mask the paths to change; null if the request has no place for a mask
 * @param spoken the fields of the body that count; null for all
 * @param narrowing what else the request says of the record, such as whose it is
 */
public record Instruction(
    String key,
    String parent,
    String newId,
    @Nullable DynamicMessage body,
    @Nullable List<String> mask,
    @Nullable List<FieldDescriptor> spoken,
    String etag,
    boolean allowMissing,
    boolean force,
    Predicate<Message> narrowing) {
  Instruction withBody(DynamicMessage other) {
    return new Instruction(
        key, parent, newId, other, mask, spoken, etag, allowMissing, force, narrowing);
  }

  Instruction withKey(String other) {
    return new Instruction(
        other, parent, newId, body, mask, spoken, etag, allowMissing, force, narrowing);
  }

  /** With what a batch says for all its items. */
  Instruction within(Instruction batch) {
    if (!parent.isEmpty() && !batch.parent.isEmpty() && !NamePattern.covers(batch.parent, parent)) {
      throw Status.INVALID_ARGUMENT
          .withDescription("its parent is not the batch's")
          .asRuntimeException();
    }
    return new Instruction(
        key,
        parent.isEmpty() ? batch.parent : parent,
        newId,
        body,
        batch.mask != null && (mask == null || mask.isEmpty()) ? batch.mask : mask,
        spoken,
        etag,
        allowMissing || batch.allowMissing,
        force || batch.force,
        narrowing.and(batch.narrowing));
  }
}

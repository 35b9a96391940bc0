package dev.understudy.fakes.internal.crud;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.fakes.internal.convention.Annotations;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.input.SourceText;
import dev.understudy.schema.Schema;
import io.grpc.Status;
import java.util.Base64;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A long-running operation as it is kept in state. Its work is done already, and only shows later.
 *
 * @param doneAt in milliseconds since 1970
 * @param finished the encoding of the operation once it is done
 * @param undo what cancelling it takes back
 * @param below the tables of the records that may lie under its own
 */
record StoredOperation(
    long doneAt, ByteString finished, List<Transaction.Undo> undo, List<String> below) {
  static final String TABLE = "operations";

  /** Fields of an operation's metadata that tell of its end. */
  static final Pattern END = Pattern.compile("(end|finish|complete|completion)_time");

  static final Pattern PROGRESS =
      Pattern.compile("(progress_)?percent(age)?(_complete|_done)?|progress");

  static StoredOperation parse(String json) {
    Node.Mapping stored =
        Nodes.asMapping(Documents.parseOne(new SourceText("operation.json", json)), "an operation");
    return new StoredOperation(
        Long.parseLong(requireNonNull(text(stored, "doneAt"))),
        ByteString.copyFrom(Base64.getDecoder().decode(requireNonNull(text(stored, "finished")))),
        Nodes.items(stored.get("undo")).stream()
            .map(
                change ->
                    new Transaction.Undo(
                        requireNonNull(text(change, "table")),
                        requireNonNull(text(change, "key")),
                        text(change, "before"),
                        text(change, "after")))
            .toList(),
        Nodes.items(stored.get("below")).stream()
            .map(table -> Nodes.asText(table, "a table"))
            .toList());
  }

  String toJson() {
    return Documents.valueToJson(
        ImmutableMap.of(
            "doneAt",
            doneAt,
            "finished",
            Base64.getEncoder().encodeToString(finished.toByteArray()),
            "undo",
            undo,
            "below",
            below));
  }

  long millisLeft() {
    return Math.max(0, doneAt - System.currentTimeMillis());
  }

  /** What a client sees now. */
  DynamicMessage shown(Schema schema) {
    return millisLeft() == 0
        ? decode(finished, requireNonNull(schema.findMessage(Annotations.OPERATION)))
        : pending(schema);
  }

  DynamicMessage pending(Schema schema) {
    Descriptor type = requireNonNull(schema.findMessage(Annotations.OPERATION));
    DynamicMessage.Builder operation =
        decode(finished, type).toBuilder()
            .clearField(type.findFieldByName("done"))
            .clearField(type.findFieldByName("response"));
    changeMetadata(
        operation,
        schema,
        (metadata, field) -> {
          if (END.matcher(Identifiers.of(field)).matches()
              || PROGRESS.matcher(Identifiers.of(field)).matches()) {
            metadata.clearField(field);
          }
          setState(metadata, field, "RUNNING|IN_PROGRESS|PROCESSING|PENDING");
        });
    return operation.build();
  }

  /** The same operation, ended now with the error CANCELLED. */
  StoredOperation cancelled(Schema schema) {
    DynamicMessage.Builder operation = pending(schema).toBuilder();
    Descriptor type = operation.getDescriptorForType();
    ByteString error =
        com.google.rpc.Status.newBuilder()
            .setCode(Status.Code.CANCELLED.value())
            .setMessage("the operation was cancelled")
            .build()
            .toByteString();
    operation
        .setField(type.findFieldByName("done"), true)
        .setField(
            type.findFieldByName("error"),
            decode(error, type.findFieldByName("error").getMessageType()));
    changeMetadata(
        operation,
        schema,
        (metadata, field) -> {
          if (Kinds.isFlag(field)
              && Identifiers.of(field)
                  .matches("cancel(lation)?_requested|requested_cancellation")) {
            metadata.setField(field, true);
          } else if (Kinds.isTime(field) && END.matcher(Identifiers.of(field)).matches()) {
            metadata.setField(field, Kinds.time(field, Stamps.now()));
          }
          setState(metadata, field, "CANCELL?ED");
        });
    return new StoredOperation(0, operation.build().toByteString(), List.of(), List.of());
  }

  /** If the field is the operation's state, gives it the first of some values, or else none. */
  static void setState(DynamicMessage.Builder metadata, FieldDescriptor field, String names) {
    if (!field.isRepeated()
        && field.getJavaType() == FieldDescriptor.JavaType.ENUM
        && Identifiers.of(field).matches("(operation_)?(state|status)")) {
      field.getEnumType().getValues().stream()
          .filter(value -> value.getName().matches("(.*_)?(" + names + ")"))
          .findFirst()
          .ifPresentOrElse(
              value -> metadata.setField(field, value), () -> metadata.clearField(field));
    }
  }

  static void changeMetadata(
      DynamicMessage.Builder operation,
      Schema schema,
      BiConsumer<DynamicMessage.Builder, FieldDescriptor> change) {
    FieldDescriptor field = operation.getDescriptorForType().findFieldByName("metadata");
    Message any = (Message) operation.getField(field);
    Descriptor type =
        schema.findMessage(
            any.getField(field.getMessageType().findFieldByNumber(1))
                .toString()
                .replaceFirst(".*/", ""));
    if (type != null) {
      DynamicMessage.Builder metadata =
          decode((ByteString) any.getField(field.getMessageType().findFieldByNumber(2)), type)
              .toBuilder();
      type.getFields().forEach(inner -> change.accept(metadata, inner));
      operation.setField(field, Kinds.pack(field.getMessageType(), metadata.buildPartial()));
    }
  }

  private static DynamicMessage decode(ByteString bytes, Descriptor type) {
    try {
      return DynamicMessage.newBuilder(type).mergeFrom(bytes).buildPartial();
    } catch (InvalidProtocolBufferException e) {
      throw CrudStatuses.of(
          Status.INTERNAL,
          "a stored operation no longer fits " + type.getFullName() + "; delete it, or reset");
    }
  }

  private static @Nullable String text(Node owner, String key) {
    Node value = Nodes.get(owner, key);
    return value == null || value.isNull() ? null : Nodes.asText(value, key);
  }
}

package dev.understudy.fakes.internal.crud;

import com.google.common.primitives.Longs;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.document.Documents;
import dev.understudy.fakes.internal.generate.Fingerprint;
import dev.understudy.input.SourceText;
import dev.understudy.message.MessagePrinter;
import dev.understudy.message.MessageReader;
import io.grpc.Status;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** IAM's get, set and test of a policy. Policies are kept, and never enforced. */
final class Policies implements Operation {
  private static final String TABLE = "iam-policies";
  private static final Map<String, String> TITLES =
      Map.of(
          "google.iam.v1.GetIamPolicyRequest google.iam.v1.Policy", "get IAM policy",
          "google.iam.v1.SetIamPolicyRequest google.iam.v1.Policy", "set IAM policy",
          "google.iam.v1.TestIamPermissionsRequest google.iam.v1.TestIamPermissionsResponse",
              "grant all IAM permissions");

  /** What a set changes if it has no mask. */
  private static final List<String> USUAL_MASK = List.of("bindings");

  private final Descriptor reply;
  private final List<Table> tables;
  private final MessageReader reader;
  private final MessagePrinter printer;

  /** A policy of a resource that one of the tables would hold needs that resource to be there. */
  Policies(
      MethodDescriptor method, List<Table> tables, MessageReader reader, MessagePrinter printer) {
    this.reply = method.getOutputType();
    this.tables = tables;
    this.reader = reader;
    this.printer = printer;
  }

  /** Null unless the method is one of the three. */
  static @Nullable String titleOf(MethodDescriptor method) {
    return method.isClientStreaming() || method.isServerStreaming()
        ? null
        : TITLES.get(
            method.getInputType().getFullName() + " " + method.getOutputType().getFullName());
  }

  static CompletableFuture<?> remove(Transaction transaction, String resource) {
    return transaction
        .read(TABLE, resource)
        .thenAccept(policy -> transaction.write(TABLE, resource, null));
  }

  @Override
  public CompletableFuture<List<DynamicMessage>> run(
      Transaction transaction, DynamicMessage request) {
    String resource = (String) get(request, "resource");
    if (resource.isEmpty()) {
      throw CrudStatuses.invalid("resource is required");
    }
    return exists(transaction, resource)
        .thenCompose(
            exists -> {
              if (reply.findFieldByName("permissions") != null) {
                // IAM has no error for a missing resource here, and grants nothing.
                return CompletableFuture.completedFuture(
                    List.of(
                        DynamicMessage.newBuilder(reply)
                            .setField(
                                reply.findFieldByName("permissions"),
                                exists ? get(request, "permissions") : List.of())
                            .build()));
              }
              if (!exists) {
                throw CrudStatuses.of(
                    Status.NOT_FOUND, CrudStatuses.quote(resource) + " does not exist");
              }
              return transaction
                  .read(TABLE, resource)
                  .thenApply(
                      json -> {
                        DynamicMessage stored =
                            json == null
                                ? tagged(DynamicMessage.getDefaultInstance(reply))
                                : reader.readStored(
                                    Documents.parseOne(new SourceText("policy.json", json)), reply);
                        return List.of(
                            request.getDescriptorForType().findFieldByName("policy") == null
                                ? stored
                                : set(transaction, resource, stored, request));
                      });
            });
  }

  private DynamicMessage set(
      Transaction transaction, String resource, DynamicMessage stored, DynamicMessage request) {
    Descriptor type = request.getDescriptorForType();
    if (!request.hasField(type.findFieldByName("policy"))) {
      throw CrudStatuses.invalid("policy is required");
    }
    DynamicMessage given = (DynamicMessage) get(request, "policy");
    if (!get(given, "etag").equals(ByteString.EMPTY)
        && !get(given, "etag").equals(get(stored, "etag"))) {
      throw CrudStatuses.of(
          Status.ABORTED,
          "the policy of "
              + CrudStatuses.quote(resource)
              + " has changed since that etag; get it again");
    }
    List<String> mask =
        type.findFieldByName("update_mask") == null
            ? List.of()
            : ((List<?>) get((Message) get(request, "update_mask"), "paths"))
                .stream().map(String.class::cast).toList();
    DynamicMessage.Builder changed =
        Patch.masked(stored, given, mask.isEmpty() ? USUAL_MASK : mask, new HashSet<>())
            .toBuilder();
    changed.setField(
        reply.findFieldByName("version"), Math.max(1, (Integer) get(given, "version")));
    Patch.copy(changed, stored, reply.findFieldByName("etag"));
    DynamicMessage policy = tagged(changed.build());
    transaction.write(TABLE, resource, printer.toJson(policy));
    return policy;
  }

  /** Several versions of an API may each have a table for the name. */
  private CompletableFuture<Boolean> exists(Transaction transaction, String resource) {
    List<Table> holders =
        tables.stream()
            .filter(
                table ->
                    !table.resource.isSingleton()
                        && !table.resource.patterns().isEmpty()
                        && table.keys.isWellFormed(resource))
            .toList();
    AtomicBoolean found = new AtomicBoolean(holders.isEmpty());
    return Transaction.each(
            holders,
            table ->
                table
                    .findAny(transaction, resource)
                    .thenAccept(row -> found.compareAndSet(false, row.isPresent())))
        .thenApply(unused -> found.get());
  }

  private DynamicMessage tagged(DynamicMessage policy) {
    return policy.toBuilder()
        .setField(
            reply.findFieldByName("etag"),
            ByteString.copyFrom(Longs.toByteArray(Fingerprint.of(policy))))
        .build();
  }

  private static Object get(Message message, String field) {
    return message.getField(message.getDescriptorForType().findFieldByName(field));
  }
}

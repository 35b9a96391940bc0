package dev.understudy.fakes.internal.crud;

import com.google.protobuf.DynamicMessage;
import dev.understudy.fakes.internal.resource.CrudMethod;
import dev.understudy.fakes.internal.resource.Instruction;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A method that works on one record or a batch of them, and may answer with an operation. */
final class RecordMethod implements Operation {
  private static final int MAX_BATCH = 1000;

  private final CrudMethod binding;
  private final RecordOperations records;
  private final Table table;
  private final LongRunning.@Nullable Starter operations;

  /** {@code operations} is null unless the reply is one. */
  RecordMethod(
      CrudMethod binding,
      RecordOperations records,
      Table table,
      LongRunning.@Nullable Starter operations) {
    this.binding = binding;
    this.records = records;
    this.table = table;
    this.operations = operations;
  }

  @Override
  public CompletableFuture<List<DynamicMessage>> run(
      Transaction transaction, DynamicMessage request) {
    Instruction wanted = binding.request().read(request);
    if (!binding.request().isBatch()) {
      return records
          .run(transaction, wanted)
          .thenCompose(
              record ->
                  answer(
                      transaction,
                      request,
                      binding.reply().of(table.behaviours.visible(record)),
                      binding.resource().keyOf(record)));
    }
    Map.Entry<String, Integer> items = binding.request().itemsIn(request);
    if (items.getValue() > MAX_BATCH) {
      throw CrudStatuses.invalid(
          items.getKey() + " has " + items.getValue() + " items, and the limit is " + MAX_BATCH);
    }
    List<DynamicMessage> done = new ArrayList<>();
    return Transaction.each(
            IntStream.range(0, items.getValue()).boxed().toList(),
            index ->
                CompletableFuture.completedFuture(index)
                    .thenCompose(
                        unused ->
                            records.run(transaction, binding.request().readItem(request, index)))
                    .thenAccept(record -> done.add(table.behaviours.visible(record)))
                    .exceptionallyCompose(
                        failure ->
                            CompletableFuture.failedFuture(
                                placed(failure, items.getKey() + "[" + index + "]"))))
        .thenCompose(
            unused ->
                answer(
                    transaction,
                    request,
                    binding.reply().ofPage(done, done.size(), Math.max(1, done.size()), null),
                    wanted.parent()));
  }

  private CompletableFuture<List<DynamicMessage>> answer(
      Transaction transaction, DynamicMessage request, DynamicMessage result, String target) {
    return operations == null
        ? CompletableFuture.completedFuture(List.of(result))
        : operations
            .start(transaction, result, target, binding.request().onlyValidates(request))
            .thenApply(List::of);
  }

  private static Throwable placed(Throwable failure, String place) {
    return failure.getCause() instanceof StatusRuntimeException refusal
        ? CrudStatuses.of(refusal.getStatus(), place + ": " + refusal.getStatus().getDescription())
        : failure;
  }
}

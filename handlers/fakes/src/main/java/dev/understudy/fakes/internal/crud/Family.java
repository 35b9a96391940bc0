package dev.understudy.fakes.internal.crud;

import com.google.common.collect.Maps;
import com.google.protobuf.DynamicMessage;
import dev.understudy.fakes.internal.convention.NamePattern;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The resources above and below one, by the forms of their names, within its own package. */
final class Family {
  record Child(Table table, String key, Supplier<DynamicMessage> record) {}

  private final List<Table> parents = new ArrayList<>();
  private final List<Table> descendants = new ArrayList<>();

  Family(Table table, List<Table> ofItsPackage) {
    for (Table other : ofItsPackage) {
      for (NamePattern own : table.resource.patterns()) {
        if (other.resource.patterns().contains(own.parent())
            && !other.resource.isSingleton()
            && !parents.contains(other)) {
          parents.add(other);
        }
        if (other.resource.patterns().stream()
                .anyMatch(pattern -> pattern.toString().startsWith(own + "/"))
            && !descendants.contains(other)) {
          descendants.add(other);
        }
      }
    }
  }

  List<String> tablesBelow() {
    return descendants.stream().map(table -> table.resource.table()).toList();
  }

  /** Fails with NOT_FOUND if the parent is of a kind that is kept here, and is not there. */
  CompletableFuture<?> requireParent(Transaction transaction, String parent) {
    for (Table table : parents) {
      if (table.keys.isWellFormed(parent) && !NamePattern.split(parent).contains("-")) {
        return table
            .find(transaction, parent)
            .thenApply(
                found ->
                    found
                        .filter(row -> !table.isDeleted(row.record()))
                        .orElseThrow(() -> CrudStatuses.notFound(table.resource, parent)));
      }
    }
    return CompletableFuture.completedFuture(null);
  }

  /**
   * The records that lie under one. It fails if there are any and it is not forced, but for those
   * that a client cannot delete: singletons, and the ones that are deleted already.
   */
  CompletableFuture<List<Child>> children(Transaction transaction, String name, boolean force) {
    List<Child> children = new ArrayList<>();
    return Transaction.each(
            descendants,
            table ->
                // The count is read only so that a child created meanwhile stops the commit.
                transaction
                    .read(Table.COUNTERS, table.resource.table())
                    .thenCompose(
                        unused ->
                            transaction.scan(
                                table.resource.table(),
                                rows ->
                                    Maps.filterKeys(rows, key -> key.startsWith(name + "/"))
                                        .entrySet()
                                        .stream()
                                        .toList()))
                    .thenAccept(
                        rows -> {
                          for (Map.Entry<String, String> row : rows) {
                            if (!force
                                && !table.resource.isSingleton()
                                && !table.isDeleted(
                                    table.decodeAny(row.getKey(), row.getValue()))) {
                              throw CrudStatuses.of(
                                  Status.FAILED_PRECONDITION,
                                  CrudStatuses.quote(name)
                                      + " still has "
                                      + CrudStatuses.label(table.resource, row.getKey())
                                      + "; delete that first");
                            }
                            transaction.saw(table.resource.table(), row.getKey(), row.getValue());
                            children.add(
                                new Child(
                                    table,
                                    row.getKey(),
                                    () -> table.decodeAny(row.getKey(), row.getValue())));
                          }
                        }))
        .thenApply(unused -> children);
  }
}

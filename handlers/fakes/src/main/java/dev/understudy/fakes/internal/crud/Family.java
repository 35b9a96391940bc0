package dev.understudy.fakes.internal.crud;

import dev.understudy.fakes.internal.convention.NamePattern;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The resources above and below one, by the forms of their names, within its own package. */
final class Family {
  private final List<Table> parents = new ArrayList<>();
  private final List<Table> descendants = new ArrayList<>();

  Family(Table table, List<Table> ofItsPackage) {
    for (Table other : ofItsPackage) {
      for (NamePattern own : table.resource.patterns()) {
        if (other.resource.patterns().contains(own.parent()) && !parents.contains(other)) {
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

  /** Fails with NOT_FOUND if the parent is of a kind that is kept here, and is not there. */
  CompletableFuture<?> requireParent(Transaction transaction, String parent) {
    for (Table table : parents) {
      if (table.keys.isWellFormed(parent) && !NamePattern.split(parent).contains("-")) {
        return table
            .find(transaction, parent)
            .thenApply(
                found -> found.orElseThrow(() -> CrudStatuses.notFound(table.resource, parent)));
      }
    }
    return CompletableFuture.completedFuture(null);
  }

  /** Removes all that lies under a record if forced to, and else fails if there is any. */
  CompletableFuture<?> removeChildren(Transaction transaction, String name, boolean force) {
    CompletableFuture<?> done = CompletableFuture.completedFuture(null);
    for (Table table : descendants) {
      String rows = table.resource.table();
      // The count is read only so that a child created meanwhile stops the commit.
      done =
          done.thenCompose(unused -> transaction.read(Table.COUNTERS, rows))
              .thenCompose(
                  unused ->
                      transaction.scan(
                          rows,
                          all ->
                              all.keySet().stream()
                                  .filter(key -> key.startsWith(name + "/"))
                                  .toList()))
              .thenAccept(
                  children -> {
                    if (!force && !children.isEmpty()) {
                      throw CrudStatuses.of(
                          Status.FAILED_PRECONDITION,
                          CrudStatuses.quote(name)
                              + " still has "
                              + CrudStatuses.label(table.resource, children.get(0))
                              + "; delete that first");
                    }
                    children.forEach(child -> transaction.write(rows, child, null));
                  });
    }
    return done;
  }
}

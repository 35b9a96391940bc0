package dev.understudy.fakes.internal.crud;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.NamePattern;
import dev.understudy.fakes.internal.resource.Action;
import dev.understudy.fakes.internal.resource.CrudMethod;
import dev.understudy.fakes.internal.resource.Instruction;
import dev.understudy.fakes.internal.resource.Resource;
import dev.understudy.fakes.internal.resource.Tombstone;
import io.grpc.Status;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Create, get, update, delete and undelete, for one method. */
final class RecordOperations {
  private final CrudMethod binding;
  private final Table table;
  private final Family family;
  private final Resource resource;
  private final boolean hasPolicies;

  /** {@code hasPolicies} says whether a record may have an IAM policy, which goes with it. */
  RecordOperations(CrudMethod binding, Table table, Family family, boolean hasPolicies) {
    this.binding = binding;
    this.table = table;
    this.family = family;
    this.resource = binding.resource();
    this.hasPolicies = hasPolicies;
  }

  /** Gives the record as it now is, or as it last was. */
  CompletableFuture<DynamicMessage> run(Transaction transaction, Instruction wanted) {
    return switch (binding.action()) {
      case CREATE -> create(transaction, wanted);
      case GET -> get(transaction, wanted);
      case UPDATE -> write(transaction, wanted, wanted.allowMissing());
      case UPSERT ->
          !resource.isSingleton() && lacksItsOwnId(wanted.key())
              ? create(transaction, wanted)
              : write(transaction, wanted, true);
      case DELETE -> delete(transaction, wanted);
      case UNDELETE -> undelete(transaction, wanted);
      case LIST -> throw new IllegalArgumentException("a list is of many records");
    };
  }

  private CompletableFuture<DynamicMessage> create(Transaction transaction, Instruction wanted) {
    DynamicMessage body = requireNonNull(wanted.body());
    String key = chosenKey(wanted);
    // Only an id can be made up. The last part of a compound key may as well be another record's.
    if (!lacksItsOwnId(key)
        || (resource.isCompound() && !Identifiers.of(resource.key()).equals("id"))) {
      return insert(transaction, table.keys.require(key), body, false);
    }
    return table
        .newKey(transaction, resource.isCompound() ? key : table.keys.prefixUnder(wanted.parent()))
        .thenCompose(made -> insert(transaction, made, body, true));
  }

  private CompletableFuture<DynamicMessage> get(Transaction transaction, Instruction wanted) {
    String key = table.keys.require(wanted.key());
    return table
        .find(transaction, key)
        .thenCompose(
            found ->
                found.isEmpty() && resource.isSingleton()
                    ? requireParent(transaction, key).thenApply(unused -> table.blank(key))
                    : CompletableFuture.completedFuture(existing(found, wanted).record()));
  }

  private CompletableFuture<DynamicMessage> delete(Transaction transaction, Instruction wanted) {
    String key = table.keys.require(wanted.key());
    return table
        .findAny(transaction, key)
        .thenCompose(
            any -> {
              Optional<Table.Row> found =
                  any.filter(
                      row ->
                          !table.isDeleted(row.record()) && wanted.narrowing().test(row.record()));
              if (found.isEmpty() && wanted.allowMissing()) {
                return CompletableFuture.completedFuture(table.blank(key));
              }
              Table.Row row = existing(found, wanted);
              checkEtag(wanted.etag(), row.record());
              return family
                  .children(transaction, key, wanted.force())
                  .thenCompose(
                      children -> {
                        Tombstone tombstone = resource.tombstone();
                        if (tombstone != null) {
                          return CompletableFuture.completedFuture(
                              table.put(
                                  transaction,
                                  row.key(),
                                  table.stamps.onUpdate(
                                      tombstone.putOn(row.record(), Stamps.now()))));
                        }
                        children.add(new Family.Child(table, row.key(), row::record));
                        return Transaction.each(children, gone -> remove(transaction, gone))
                            .thenApply(unused -> row.record());
                      });
            });
  }

  private CompletableFuture<?> remove(Transaction transaction, Family.Child record) {
    record.table().remove(transaction, record.key(), record.record());
    return hasPolicies
        ? Policies.remove(transaction, record.key())
        : CompletableFuture.completedFuture(true);
  }

  private CompletableFuture<DynamicMessage> undelete(Transaction transaction, Instruction wanted) {
    String key = table.keys.require(wanted.key());
    return requireParent(transaction, key)
        .thenCompose(unused -> table.find(transaction, key))
        .thenApply(
            found -> {
              Table.Row row = existing(found, wanted);
              if (!table.isDeleted(row.record())) {
                throw CrudStatuses.of(
                    Status.ALREADY_EXISTS, CrudStatuses.label(resource, key) + " is not deleted");
              }
              checkEtag(wanted.etag(), row.record());
              return table.put(
                  transaction,
                  row.key(),
                  table.stamps.onUpdate(
                      requireNonNull(resource.tombstone()).takeOff(row.record())));
            });
  }

  /** The key that a client asks for, or empty. Under a parent, a name from elsewhere is ignored. */
  private String chosenKey(Instruction wanted) {
    String parent = wanted.parent();
    String key = wanted.key();
    if (!wanted.newId().isEmpty()) {
      return table.keys.prefixUnder(parent) + wanted.newId();
    }
    if (!parent.isEmpty()) {
      return table.keys.isWellFormed(key) && key.startsWith(table.keys.prefixUnder(parent))
          ? key
          : "";
    }
    boolean canBeAssigned =
        resource.patterns().stream().anyMatch(pattern -> pattern.parent().matches(""));
    return canBeAssigned && !table.keys.isWellFormed(key) ? "" : key;
  }

  private boolean lacksItsOwnId(String key) {
    return resource.lastPart(key).isEmpty();
  }

  private CompletableFuture<DynamicMessage> insert(
      Transaction transaction, String key, DynamicMessage body, boolean assigned) {
    DynamicMessage record = fresh(key, body);
    table.behaviours.checkRequired(record, "");
    String parent = table.keys.parentOf(key);
    return requireParent(transaction, key)
        .thenCompose(
            unused ->
                parent.isEmpty() || assigned
                    ? CompletableFuture.completedFuture(0L)
                    : table.count(transaction))
        .thenCompose(unused -> table.findAny(transaction, key))
        .thenApply(
            existing -> {
              if (existing.isPresent()) {
                throw assigned
                    ? new Transaction.Conflict()
                    : CrudStatuses.of(
                        Status.ALREADY_EXISTS,
                        CrudStatuses.label(resource, key)
                            + (table.isDeleted(existing.get().record())
                                ? " is deleted, and can still be undeleted"
                                : " already exists"));
              }
              return table.put(transaction, key, record);
            });
  }

  private DynamicMessage fresh(String key, DynamicMessage body) {
    DynamicMessage.Builder record = resource.withKey(table.behaviours.written(body), key);
    table.stamps.serverOwned.forEach(record::clearField);
    return table.stamps.onCreate(record);
  }

  private CompletableFuture<?> requireParent(Transaction transaction, String key) {
    String parent = table.keys.parentOf(key);
    if (binding.action() != Action.GET && NamePattern.split(parent).contains("-")) {
      throw CrudStatuses.invalid(CrudStatuses.quote(parent) + " stands for many parents; name one");
    }
    return family.requireParent(transaction, parent);
  }

  private CompletableFuture<DynamicMessage> write(
      Transaction transaction, Instruction wanted, boolean mayCreate) {
    String key = table.keys.require(wanted.key());
    return table
        .find(transaction, key)
        .thenCompose(
            found -> {
              if (found.isEmpty() && resource.isSingleton()) {
                DynamicMessage first =
                    fresh(key, patched(table.blank(key), wanted, new HashSet<>()));
                return requireParent(transaction, key)
                    .thenApply(unused -> table.put(transaction, key, first));
              }
              if (found.isEmpty() && mayCreate) {
                return insert(transaction, key, requireNonNull(wanted.body()), false);
              }
              Table.Row row = existing(found, wanted);
              if (table.isDeleted(row.record())) {
                throw CrudStatuses.of(
                    Status.FAILED_PRECONDITION,
                    CrudStatuses.label(resource, key) + " is deleted; undelete it first");
              }
              return CompletableFuture.completedFuture(
                  table.put(transaction, row.key(), changed(row.record(), wanted)));
            });
  }

  private DynamicMessage changed(DynamicMessage stored, Instruction wanted) {
    DynamicMessage body = requireNonNull(wanted.body());
    checkEtag(wanted.etag(), stored);
    if (table.stamps.etag != null) {
      checkEtag((String) body.getField(table.stamps.etag), stored);
    }
    Set<String> named = new HashSet<>();
    DynamicMessage.Builder patched = patched(stored, wanted, named).toBuilder();
    Stream.concat(table.stamps.serverOwned.stream(), resource.keyFields().stream())
        .filter(
            field -> field.getRealContainingOneof() == null || resource.keyFields().contains(field))
        .forEach(field -> Patch.copy(patched, stored, field));
    DynamicMessage.Builder record =
        table.behaviours.changed(patched.buildPartial(), stored, "", named).toBuilder();
    FieldDescriptor only = binding.only();
    // Such a method is the very way to change a field that is otherwise the server's.
    if (only != null && table.stamps.serverOwned.contains(only)) {
      Patch.copy(record, body, only);
    }
    return table.stamps.onUpdate(record);
  }

  private DynamicMessage patched(DynamicMessage stored, Instruction wanted, Set<String> named) {
    DynamicMessage body = requireNonNull(wanted.body());
    List<String> mask = wanted.mask();
    if (mask != null && mask.isEmpty()) {
      return Patch.populated(stored, body);
    }
    if (mask != null) {
      DynamicMessage masked =
          Patch.masked(
              stored, body, mask.stream().filter(path -> !path.equals("*")).toList(), named);
      named.forEach(path -> requireCarried(path, wanted));
      if (!mask.contains("*")) {
        return masked;
      }
    }
    if (wanted.spoken() == null) {
      return body;
    }
    DynamicMessage.Builder record = stored.toBuilder();
    wanted.spoken().forEach(field -> Patch.copy(record, body, field));
    return record.buildPartial();
  }

  /** A field that the request has no place for would be cleared unseen. */
  private void requireCarried(String path, Instruction wanted) {
    List<FieldDescriptor> spoken = wanted.spoken();
    if (spoken != null
        && Stream.concat(spoken.stream(), resource.keyFields().stream())
            .noneMatch(field -> (path + ".").startsWith(field.getName() + "."))) {
      throw CrudStatuses.invalid(
          "the update mask has " + CrudStatuses.quote(path) + ", which this request cannot carry");
    }
  }

  private Table.Row existing(Optional<Table.Row> found, Instruction wanted) {
    return found
        .filter(row -> wanted.narrowing().test(row.record()))
        .orElseThrow(() -> CrudStatuses.notFound(resource, wanted.key()));
  }

  private void checkEtag(String given, DynamicMessage stored) {
    if (!given.isEmpty()
        && table.stamps.etag != null
        && !given.equals(stored.getField(table.stamps.etag))) {
      throw CrudStatuses.of(
          Status.ABORTED,
          CrudStatuses.label(resource, resource.keyOf(stored))
              + " has changed since that etag; get it again");
    }
  }
}

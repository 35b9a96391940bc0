package dev.understudy.fakes.internal.crud;

import static java.util.Objects.requireNonNull;

import com.google.api.FieldBehavior;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.fakes.internal.convention.Annotations;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.NamePattern;
import dev.understudy.fakes.internal.convention.NestedField;
import dev.understudy.fakes.internal.resource.CrudMethod;
import dev.understudy.fakes.internal.resource.RecordInRequest;
import dev.understudy.fakes.internal.resource.RequestShape;
import dev.understudy.fakes.internal.resource.Resource;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Create, get, update and delete, for one method. */
final class RecordOperations {
  private final Table table;
  private final Family family;
  private final Resource resource;
  private final RequestShape shape;
  private final boolean idIsRequired;

  RecordOperations(CrudMethod binding, Table table, Family family) {
    this.table = table;
    this.family = family;
    this.resource = binding.resource();
    this.shape = binding.request();
    idIsRequired =
        shape.newId != null && Annotations.behaviours(shape.newId).contains(FieldBehavior.REQUIRED);
  }

  CompletableFuture<DynamicMessage> create(Transaction transaction, DynamicMessage request) {
    DynamicMessage body = body(request);
    String parent = RequestShape.text(request, shape.parent);
    String key = chosenKey(request, parent);
    if (!key.isEmpty()) {
      return insert(transaction, table.keys.require(key), body, false);
    }
    return table
        .newKey(transaction, table.keys.prefixUnder(parent))
        .thenCompose(made -> insert(transaction, made, body, true));
  }

  CompletableFuture<DynamicMessage> get(Transaction transaction, DynamicMessage request) {
    String key = table.keys.require(shape.keyIn(request));
    return find(transaction, key, request)
        .thenApply(found -> found.orElseThrow(() -> CrudStatuses.notFound(resource, key)));
  }

  CompletableFuture<DynamicMessage> update(Transaction transaction, DynamicMessage request) {
    return write(transaction, request, RequestShape.says(request, shape.allowMissing));
  }

  CompletableFuture<DynamicMessage> upsert(Transaction transaction, DynamicMessage request) {
    return shape.keyIn(request).isEmpty()
        ? create(transaction, request)
        : write(transaction, request, true);
  }

  CompletableFuture<DynamicMessage> delete(Transaction transaction, DynamicMessage request) {
    String key = table.keys.require(shape.keyIn(request));
    return transaction
        .read(resource.table(), key)
        .thenCompose(
            json -> {
              DynamicMessage record = json == null ? null : lenient(key, json);
              if (record == null || !Listing.matches(shape, request, record)) {
                if (RequestShape.says(request, shape.allowMissing)) {
                  return CompletableFuture.completedFuture(blank(key));
                }
                throw CrudStatuses.notFound(resource, key);
              }
              checkEtag(RequestShape.text(request, shape.etag), record);
              transaction.write(resource.table(), key, null);
              return family
                  .removeChildren(transaction, key, RequestShape.says(request, shape.force))
                  .thenApply(unused -> record);
            });
  }

  /** The key that a client asks for, or empty. Under a parent, a name from elsewhere is ignored. */
  private String chosenKey(DynamicMessage request, String parent) {
    String id = RequestShape.text(request, shape.newId);
    if (id.contains("/") || (id.isEmpty() && idIsRequired)) {
      throw CrudStatuses.invalid(
          requireNonNull(shape.newId).getName()
              + (id.isEmpty() ? " is required" : " cannot have a slash in it"));
    }
    if (!id.isEmpty()) {
      return table.keys.prefixUnder(parent) + id;
    }
    String key = shape.keyIn(request);
    if (!parent.isEmpty()) {
      return table.keys.isWellFormed(key) && key.startsWith(table.keys.prefixUnder(parent))
          ? key
          : "";
    }
    boolean canBeAssigned =
        resource.patterns().stream().anyMatch(pattern -> pattern.parent().matches(""));
    return canBeAssigned && !table.keys.isWellFormed(key) ? "" : key;
  }

  private CompletableFuture<DynamicMessage> insert(
      Transaction transaction, String key, DynamicMessage body, boolean assigned) {
    for (FieldDescriptor field : table.required) {
      // A zero or a false cannot be told from a field that was left out.
      boolean mayBeZero =
          !field.hasPresence()
              && !field.isRepeated()
              && (field.getDefaultValue() instanceof Number || Kinds.isFlag(field));
      if (!mayBeZero && !Kinds.isSet(body, field) && !table.stamps.serverOwned.contains(field)) {
        throw CrudStatuses.invalid(
            "the " + field.getName() + " of the " + resource.type().getName() + " is required");
      }
    }
    String parent = table.keys.parentOf(key);
    if (NamePattern.split(parent).contains("-")) {
      throw CrudStatuses.invalid(CrudStatuses.quote(parent) + " stands for many parents; name one");
    }
    return family
        .requireParent(transaction, parent)
        .thenCompose(
            unused ->
                parent.isEmpty() || assigned
                    ? CompletableFuture.completedFuture(0L)
                    : table.count(transaction))
        .thenCompose(unused -> transaction.read(resource.table(), key))
        .thenApply(
            existing -> {
              if (existing != null) {
                throw assigned
                    ? new Transaction.Conflict()
                    : CrudStatuses.of(
                        Status.ALREADY_EXISTS,
                        CrudStatuses.label(resource, key) + " already exists");
              }
              DynamicMessage.Builder record = table.withKey(body, key);
              table.stamps.serverOwned.forEach(record::clearField);
              return table.put(transaction, table.stamps.onCreate(record));
            });
  }

  private CompletableFuture<DynamicMessage> write(
      Transaction transaction, DynamicMessage request, boolean mayCreate) {
    DynamicMessage body = body(request);
    String key = table.keys.require(shape.keyIn(request));
    return table
        .find(transaction, key)
        .thenCompose(
            found -> {
              if (found.isPresent()) {
                return CompletableFuture.completedFuture(
                    table.put(transaction, changed(found.get(), body, request)));
              }
              if (!mayCreate) {
                throw CrudStatuses.notFound(resource, key);
              }
              return insert(transaction, key, body, false);
            });
  }

  private DynamicMessage changed(
      DynamicMessage stored, DynamicMessage body, DynamicMessage request) {
    checkEtag(RequestShape.text(body, table.stamps.etag), stored);
    DynamicMessage.Builder record = patched(stored, body, request).toBuilder();
    for (FieldDescriptor field : table.immutable) {
      if (Kinds.isSet(record, field)
          && !record.getField(field).equals(stored.getField(field))
          && !table.stamps.serverOwned.contains(field)) {
        throw CrudStatuses.invalid(
            "the "
                + field.getName()
                + " of the "
                + resource.type().getName()
                + " cannot be changed");
      }
      Patch.copy(record, stored, field);
    }
    table.stamps.serverOwned.forEach(field -> Patch.copy(record, stored, field));
    Patch.copy(record, stored, resource.key());
    return table.stamps.onUpdate(record);
  }

  private DynamicMessage patched(
      DynamicMessage stored, DynamicMessage body, DynamicMessage request) {
    if (shape.mask != null) {
      List<?> paths =
          (List<?>)
              NestedField.of(shape.mask, shape.mask.getMessageType().findFieldByNumber(1))
                  .get(request);
      return paths.isEmpty()
          ? Patch.populated(stored, body)
          : Patch.masked(stored, body, paths.stream().map(String.class::cast).toList());
    }
    RecordInRequest place = requireNonNull(shape.body);
    if (place.whole() != null) {
      return body;
    }
    DynamicMessage.Builder record = stored.toBuilder();
    place.fieldsIn(request).forEach(field -> Patch.copy(record, body, field));
    return record.buildPartial();
  }

  private DynamicMessage body(DynamicMessage request) {
    RecordInRequest body = requireNonNull(shape.body);
    FieldDescriptor missing = body.missingFrom(request);
    if (missing != null) {
      throw CrudStatuses.invalid(missing.getName() + " is required");
    }
    return body.in(request);
  }

  private CompletableFuture<Optional<DynamicMessage>> find(
      Transaction transaction, String key, DynamicMessage request) {
    return table
        .find(transaction, key)
        .thenApply(found -> found.filter(record -> Listing.matches(shape, request, record)));
  }

  /** A record that no longer fits the schema can still be deleted. */
  private DynamicMessage lenient(String key, String json) {
    try {
      return table.decode(key, json);
    } catch (StatusRuntimeException unreadable) {
      return blank(key);
    }
  }

  private DynamicMessage blank(String key) {
    return table.withKey(DynamicMessage.getDefaultInstance(resource.type()), key).buildPartial();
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

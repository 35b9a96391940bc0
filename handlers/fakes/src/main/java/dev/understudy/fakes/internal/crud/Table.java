package dev.understudy.fakes.internal.crud;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Effect;
import dev.understudy.call.Payload;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.fakes.internal.resource.Resource;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.message.MessagePrinter;
import dev.understudy.message.MessageReader;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The records of one resource, as JSON text by key. */
final class Table {
  /** By resource: how many keys have been handed out, so that none is ever used twice. */
  static final String COUNTERS = "resource-counters";

  /** A seed's id above this is no guide to the next, which might not fit the field. */
  private static final long MAX_ID_TO_FOLLOW = 2_000_000_000L;

  private static final int MAX_TRIES_FOR_A_KEY = 1000;

  /** A record, and the key that it is stored under. */
  record Row(String key, DynamicMessage record) {}

  final Resource resource;
  final Keys keys;
  final Stamps stamps;
  final Behaviours behaviours;

  /** The records that every scope begins with. Filled at load, and then only read. */
  final Map<String, String> seeds = new LinkedHashMap<>();

  /** Where to publish each create, update and delete. */
  final Map<String, MethodDescriptor> topics = new HashMap<>();

  private final MessageReader reader;
  private final MessagePrinter printer;
  private final @Nullable Long seed;
  private long firstCount;

  Table(Resource resource, MessageReader reader, MessagePrinter printer, @Nullable Long seed) {
    this.resource = resource;
    this.reader = reader;
    this.printer = printer;
    this.seed = seed;
    keys = new Keys(resource);
    stamps = new Stamps(resource);
    behaviours = new Behaviours(resource.type());
    // A rehearsal, so that the classes it takes are not loaded on a transport thread.
    decode(keys.make("", 1, 0), printer.toJson(DynamicMessage.getDefaultInstance(resource.type())));
  }

  /** Reads the seed records. Those without a key are given one that no other has. */
  void seed(List<Node> nodes, Problems problems) {
    Map<Node, DynamicMessage> records = new LinkedHashMap<>();
    for (Node node : nodes) {
      problems.attempt(() -> records.put(node, reader.readPartial(node, resource.type())));
    }
    Set<String> given = new HashSet<>(records.values().stream().map(resource::keyOf).toList());
    firstCount =
        given.stream()
            .map(key -> key.substring(key.lastIndexOf('/') + 1))
            .filter(id -> id.matches("[0-9]{1,10}"))
            .mapToLong(Long::parseLong)
            .filter(id -> id <= MAX_ID_TO_FOLLOW)
            .max()
            .orElse(0);
    records.forEach(
        (node, record) -> {
          try {
            String key = resource.keyOf(record);
            key =
                key.isEmpty() && !resource.isSingleton()
                    ? keys.make(keys.prefixUnder(""), ++firstCount, 0)
                    : keys.require(key);
            if (seeds.putIfAbsent(
                    key, printer.toJson(complete(stamps.onCreate(resource.withKey(record, key)))))
                != null) {
              problems.add(
                  node.position(),
                  CrudStatuses.label(resource, key) + " is listed twice; remove one");
            }
          } catch (StatusRuntimeException e) {
            problems.add(node.position(), String.valueOf(e.getStatus().getDescription()));
          }
        });
  }

  CompletableFuture<Optional<Row>> find(Transaction transaction, String key) {
    return find(transaction, key, this::decode);
  }

  /**
   * The same, but a record that no longer fits the schema is a blank one, so that it can be
   * deleted.
   */
  CompletableFuture<Optional<Row>> findAny(Transaction transaction, String key) {
    return find(transaction, key, this::decodeAny);
  }

  private CompletableFuture<Optional<Row>> find(
      Transaction transaction, String key, BiFunction<String, String, DynamicMessage> decoder) {
    Function<String, CompletableFuture<Optional<Row>>> under =
        stored ->
            transaction
                .read(resource.table(), stored)
                .thenApply(
                    json ->
                        Optional.ofNullable(json)
                            .map(text -> new Row(stored, decoder.apply(stored, text))));
    if (!resource.isCompound()) {
      return under.apply(key);
    }
    // Earlier versions, and scripts written for them, store a record under the last part alone.
    return under
        .apply(key)
        .thenCompose(
            found ->
                found.isPresent()
                    ? CompletableFuture.completedFuture(found)
                    : under
                        .apply(resource.lastPart(key))
                        .thenApply(
                            old -> old.filter(row -> resource.keyOf(row.record).equals(key))));
  }

  /** Writes a record, and gives it back. */
  DynamicMessage put(Transaction transaction, String key, DynamicMessage record) {
    announce(
        transaction,
        isDeleted(record)
            ? "delete"
            : transaction.existed(resource.table(), key) ? "update" : "create",
        key,
        record);
    transaction.write(resource.table(), key, printer.toJson(complete(record)));
    return record;
  }

  void remove(Transaction transaction, String key, Supplier<DynamicMessage> record) {
    if (topics.containsKey("delete")) {
      announce(transaction, "delete", key, record.get());
    }
    transaction.write(resource.table(), key, null);
  }

  private void announce(Transaction transaction, String change, String key, DynamicMessage record) {
    MethodDescriptor topic = topics.get(change);
    if (topic != null) {
      transaction.events.add(
          Effect.event(topic, key, Payload.of(behaviours.visible(record)), new Metadata()));
    }
  }

  boolean isDeleted(DynamicMessage record) {
    return resource.tombstone() != null && resource.tombstone().isOn(record);
  }

  DynamicMessage blank(String key) {
    return resource.withKey(DynamicMessage.getDefaultInstance(resource.type()), key).buildPartial();
  }

  /** Takes the next number in line. The change also tells a parent's deletion of a new child. */
  CompletableFuture<Long> count(Transaction transaction) {
    return transaction
        .read(COUNTERS, resource.table())
        .thenApply(
            text -> setCount(transaction, (text == null ? firstCount : Long.parseLong(text)) + 1));
  }

  /** A key that no record has. */
  CompletableFuture<String> newKey(Transaction transaction, String prefix) {
    long salt = seed != null ? seed : ThreadLocalRandom.current().nextLong();
    return count(transaction)
        .thenCompose(
            number -> {
              String key = keys.make(prefix, number, salt);
              return transaction
                  .read(resource.table(), key)
                  .thenCompose(
                      taken ->
                          taken == null
                              ? CompletableFuture.completedFuture(key)
                              : transaction.scan(
                                  resource.table(),
                                  rows ->
                                      freeKey(transaction, rows.keySet(), prefix, number, salt)));
            });
  }

  /** Clients and scripts may have chosen keys ahead of the count. */
  private String freeKey(
      Transaction transaction, Set<String> taken, String prefix, long from, long salt) {
    for (long number = from + 1; number <= from + taken.size() + MAX_TRIES_FOR_A_KEY; number++) {
      String key = keys.make(prefix, number, salt);
      if (!taken.contains(key) && !transaction.hasWritten(resource.table(), key)) {
        setCount(transaction, number);
        return key;
      }
    }
    throw CrudStatuses.of(
        Status.RESOURCE_EXHAUSTED,
        "every id that the rules allow for " + resource.type().getName() + " is taken");
  }

  DynamicMessage decodeAny(String key, String json) {
    try {
      return decode(key, json);
    } catch (StatusRuntimeException unreadable) {
      return blank(key);
    }
  }

  /** Others write to the table too. Its key is what counts, whatever the record says. */
  DynamicMessage decode(String key, String json) {
    try {
      Node node = Documents.parseOne(new SourceText("record.json", json));
      DynamicMessage record = reader.readStored(node, resource.type());
      // Half of a compound key may have slashes in it, and so look like a whole one.
      return resource.isCompound() && resource.lastPart(resource.keyOf(record)).equals(key)
          ? record
          : resource.withKey(record, key).buildPartial();
    } catch (InvalidInputException e) {
      throw CrudStatuses.of(
          Status.INTERNAL,
          "the stored "
              + CrudStatuses.label(resource, key)
              + " does not fit the schema: "
              + e.problems().get(0).message()
              + "; delete the record, or reset");
    }
  }

  private long setCount(Transaction transaction, long number) {
    transaction.write(COUNTERS, resource.table(), Long.toString(number));
    return number;
  }

  private static DynamicMessage complete(DynamicMessage record) {
    if (!record.isInitialized()) {
      throw CrudStatuses.invalid(
          "required fields are missing: " + record.getInitializationErrorString());
    }
    return record;
  }
}

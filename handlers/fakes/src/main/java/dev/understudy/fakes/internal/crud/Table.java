package dev.understudy.fakes.internal.crud;

import com.google.api.FieldBehavior;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.fakes.internal.resource.Resource;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.message.MessagePrinter;
import dev.understudy.message.MessageReader;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** The records of one resource, as JSON text by key. */
final class Table {
  /** By resource: how many keys have been handed out, so that none is ever used twice. */
  static final String COUNTERS = "resource-counters";

  /** A seed's id above this is no guide to the next, which might not fit the field. */
  private static final long MAX_ID_TO_FOLLOW = 2_000_000_000L;

  private static final int MAX_TRIES_FOR_A_KEY = 1000;

  final Resource resource;
  final Keys keys;
  final Stamps stamps;
  final List<FieldDescriptor> required;
  final List<FieldDescriptor> immutable;

  /** The records that every scope begins with. Filled at load, and then only read. */
  final Map<String, String> seeds = new LinkedHashMap<>();

  private final List<FieldDescriptor> inputOnly;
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
    required = resource.fields(FieldBehavior.REQUIRED);
    immutable = resource.fields(FieldBehavior.IMMUTABLE);
    inputOnly = resource.fields(FieldBehavior.INPUT_ONLY);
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
                key.isEmpty()
                    ? keys.make(keys.prefixUnder(""), ++firstCount, 0)
                    : keys.require(key);
            if (seeds.putIfAbsent(
                    key, printer.toJson(complete(stamps.onCreate(withKey(record, key)))))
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

  CompletableFuture<Optional<DynamicMessage>> find(Transaction transaction, String key) {
    return transaction
        .read(resource.table(), key)
        .thenApply(json -> Optional.ofNullable(json).map(text -> decode(key, text)));
  }

  /** Writes a record, and gives it back. */
  DynamicMessage put(Transaction transaction, DynamicMessage record) {
    transaction.write(resource.table(), resource.keyOf(record), printer.toJson(complete(record)));
    return record;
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
      if (!taken.contains(key)) {
        setCount(transaction, number);
        return key;
      }
    }
    throw CrudStatuses.of(
        Status.RESOURCE_EXHAUSTED,
        "every id that the rules allow for " + resource.type().getName() + " is taken");
  }

  DynamicMessage.Builder withKey(DynamicMessage record, String key) {
    Object value = Resource.keyValue(resource.key(), key);
    return value == null ? record.toBuilder() : record.toBuilder().setField(resource.key(), value);
  }

  /** The record without what a client may send but never read back. */
  DynamicMessage visible(DynamicMessage record) {
    if (inputOnly.isEmpty()) {
      return record;
    }
    DynamicMessage.Builder shown = record.toBuilder();
    inputOnly.forEach(shown::clearField);
    return shown.buildPartial();
  }

  /** Others write to the table too. Its key is what counts, whatever the record says. */
  DynamicMessage decode(String key, String json) {
    try {
      Node node = Documents.parseOne(new SourceText("record.json", json));
      return withKey(reader.readStored(node, resource.type()), key).buildPartial();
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

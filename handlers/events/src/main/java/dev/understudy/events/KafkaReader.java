package dev.understudy.events;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import com.google.common.hash.Hashing;
import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.UncheckedExecutionException;
import com.google.common.util.concurrent.Uninterruptibles;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.core.Log;
import dev.understudy.engine.Engine;
import dev.understudy.schema.Schema;
import dev.understudy.schema.Topics;
import io.grpc.Metadata;
import io.grpc.Status;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.admin.ConsumerGroupDescription;
import org.apache.kafka.clients.admin.DescribeConsumerGroupsOptions;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RebalanceInProgressException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.UnknownMemberIdException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;

/**
 * Consumes topics on a thread of its own. A partition is paused while its last batch is being
 * handled, and its offset is committed after that; so polling goes on however slow the handlers
 * are.
 */
final class KafkaReader implements ConsumerRebalanceListener {
  /** {@code handled} gives false if the event must come again. */
  private record Delivery(
      ConsumerRecord<byte[], byte[]> record, CompletableFuture<Boolean> handled) {}

  private final KafkaSettings settings;
  private final Supplier<Map<String, Topic>> topics;
  private final OwnEvents own;
  private final Admin admin;
  private final String group;
  private final Engine engine;
  private final Log log;
  private final Map<TopicPartition, OffsetAndMetadata> starts;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final Thread thread;
  private final Map<TopicPartition, List<Delivery>> batches = new HashMap<>();
  private final Map<TopicPartition, OffsetAndMetadata> uncommitted = new HashMap<>();
  private boolean joined;
  private volatile boolean closed;
  private volatile @Nullable String trouble;

  KafkaReader(
      KafkaSettings settings,
      Admin admin,
      List<String> consumed,
      Supplier<Map<String, Topic>> topics,
      OwnEvents own,
      Engine engine,
      Log log)
      throws ExecutionException, InterruptedException {
    this.settings = settings;
    this.topics = topics;
    this.own = own;
    this.admin = admin;
    this.engine = engine;
    this.log = log;
    Map<String, Object> properties =
        settings.consumer(usualGroup(engine.routes().schema(), consumed));
    group = String.valueOf(properties.get("group.id"));
    consumer =
        new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    try {
      List<TopicPartition> partitions =
          consumed.stream()
              .flatMap(topic -> consumer.partitionsFor(topic).stream())
              .map(info -> new TopicPartition(info.topic(), info.partition()))
              .toList();
      starts =
          Map.copyOf(
              Maps.transformValues(
                  consumer.endOffsets(partitions),
                  end -> new OffsetAndMetadata(requireNonNull(end))));
      skipThePast();
    } catch (ExecutionException | InterruptedException | RuntimeException e) {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
      throw e;
    }
    thread = KafkaBroker.threads("reader").newThread(() -> read(consumed));
    thread.start();
  }

  /** Replicas have the same one, and stand-ins for other services do not. */
  private static String usualGroup(Schema schema, List<String> consumed) {
    return "understudy-"
        + Hashing.sha256()
            .hashString(
                schema.services().stream().map(ServiceDescriptor::getFullName).sorted().toList()
                    + " "
                    + consumed,
                UTF_8)
            .toString()
            .substring(0, 12);
  }

  /**
   * Kafka refuses while the group has members, and then this replica is to go on where they are.
   */
  private void skipThePast() throws ExecutionException, InterruptedException {
    try {
      admin
          .alterConsumerGroupOffsets(
              group, starts, new AlterConsumerGroupOffsetsOptions().timeoutMs(30_000))
          .all()
          .get();
    } catch (ExecutionException e) {
      if (!(e.getCause() instanceof UnknownMemberIdException
          || e.getCause() instanceof RebalanceInProgressException)) {
        throw e;
      }
    }
  }

  @Nullable String trouble() {
    return trouble;
  }

  private void read(List<String> consumed) {
    consumer.subscribe(consumed, this);
    while (!closed) {
      try {
        poll();
        trouble = null;
      } catch (RuntimeException e) {
        String now = "cannot consume from Kafka: " + settings.explain(e);
        if (trouble == null && !closed) {
          log.print("WARNING: " + now);
        }
        trouble = now;
        Uninterruptibles.sleepUninterruptibly(200, TimeUnit.MILLISECONDS);
      }
    }
    consumer.close(CloseOptions.timeout(Duration.ofSeconds(2)));
  }

  private void poll() {
    settle(List.copyOf(batches.keySet()), false);
    boolean takesNone = engine.isDown() || engine.isDraining();
    if (!takesNone) {
      batches.replaceAll(
          (partition, batch) ->
              hasEnded(batch)
                  ? batch.stream()
                      .map(
                          event ->
                              event.handled().join()
                                  ? event
                                  : new Delivery(event.record(), deliver(event.record())))
                      .toList()
                  : batch);
    }
    consumer.pause(takesNone ? consumer.assignment() : batches.keySet());
    consumer.resume(
        takesNone ? Set.of() : Sets.difference(consumer.assignment(), batches.keySet()));
    ConsumerRecords<byte[], byte[]> records =
        consumer.poll(Duration.ofMillis(batches.isEmpty() ? 100 : 5));
    for (TopicPartition partition : records.partitions()) {
      List<ConsumerRecord<byte[], byte[]>> batch = records.records(partition);
      batches.put(partition, batch.stream().map(record -> take(partition, record)).toList());
      own.readUpTo(partition, batch.get(batch.size() - 1).offset());
    }
  }

  private Delivery take(TopicPartition partition, ConsumerRecord<byte[], byte[]> record) {
    String scope = Records.scopeOf(Records.metadataOf(record));
    // So that a reset finds the event either here or among the open calls.
    synchronized (own) {
      return new Delivery(
          record,
          own.isPassedOver(partition, record.offset(), scope)
              ? CompletableFuture.completedFuture(true)
              : deliver(record));
    }
  }

  private static boolean hasEnded(List<Delivery> batch) {
    return batch.stream().allMatch(event -> event.handled().isDone());
  }

  private CompletableFuture<Boolean> deliver(ConsumerRecord<byte[], byte[]> record) {
    Metadata headers = Records.metadataOf(record);
    Schema schema = engine.routes().schema();
    String name = Topics.PREFIX + record.topic();
    byte[] value;
    try {
      value =
          Framing.read(
              requireNonNull(topics.get().get(record.topic())),
              record.value(),
              schema.method(name).getInputType(),
              schema);
    } catch (IllegalArgumentException e) {
      engine.refused(
          name,
          "event",
          headers,
          null,
          Status.INVALID_ARGUMENT.withDescription(
              "passed over offset "
                  + record.offset()
                  + " of partition "
                  + record.partition()
                  + ": "
                  + e.getMessage()));
      return CompletableFuture.completedFuture(!engine.isDown());
    }
    return engine.deliver(record.topic(), headers, value);
  }

  /** Commits each batch that was handled; if its partition is leaving, as far as it was. */
  private void settle(Collection<TopicPartition> partitions, boolean isLeaving) {
    for (TopicPartition partition : partitions) {
      List<Delivery> batch = batches.get(partition);
      if (batch != null && hasEnded(batch)) {
        Optional<Long> again =
            batch.stream()
                .filter(event -> !event.handled().join())
                .map(event -> event.record().offset())
                .findFirst();
        if (again.isEmpty()) {
          batches.remove(partition);
          uncommitted.put(
              partition, new OffsetAndMetadata(batch.get(batch.size() - 1).record().offset() + 1));
        } else if (isLeaving) {
          uncommitted.put(partition, new OffsetAndMetadata(again.get()));
        }
      }
    }
    if (!uncommitted.isEmpty()) {
      try {
        consumer.commitSync(uncommitted);
        uncommitted.clear();
      } catch (CommitFailedException | RebalanceInProgressException | RetriableException e) {
        // Only a poll can mend that, and the commit is tried again after it.
      }
    }
  }

  @Override
  public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
    Map<TopicPartition, OffsetAndMetadata> committed = consumer.committed(Set.copyOf(partitions));
    // The members that kept this one from skipping the past may have been dead.
    boolean beginsTheGroup = !joined && isAlone();
    joined = true;
    own.assign(consumer.assignment());
    for (TopicPartition partition : partitions) {
      OffsetAndMetadata start = starts.get(partition);
      OffsetAndMetadata known = committed.get(partition);
      if (start != null && (known == null || (beginsTheGroup && known.offset() < start.offset()))) {
        consumer.seek(partition, start);
        uncommitted.put(partition, start);
      } else if (known != null) {
        own.readUpTo(partition, known.offset() - 1);
      }
    }
  }

  private boolean isAlone() {
    try {
      Future<Map<String, ConsumerGroupDescription>> groups =
          admin
              .describeConsumerGroups(
                  List.of(group), new DescribeConsumerGroupsOptions().timeoutMs(3000))
              .all();
      return requireNonNull(Futures.getUnchecked(groups)).values().stream()
          .allMatch(described -> described.members().size() == 1);
    } catch (UncheckedExecutionException unknown) {
      return false;
    }
  }

  /** The next owner must not get what is being handled here. */
  @Override
  public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
    CompletableFuture.allOf(
            partitions.stream()
                .flatMap(partition -> batches.getOrDefault(partition, List.of()).stream())
                .map(Delivery::handled)
                .toArray(CompletableFuture<?>[]::new))
        .completeOnTimeout(null, closed ? 1 : 70, TimeUnit.SECONDS)
        .join();
    settle(partitions, true);
    onPartitionsLost(partitions);
  }

  @Override
  public void onPartitionsLost(Collection<TopicPartition> partitions) {
    own.assign(null);
    partitions.forEach(batches::remove);
    partitions.forEach(uncommitted::remove);
  }

  void close() {
    closed = true;
    Uninterruptibles.joinUninterruptibly(thread, 5, TimeUnit.SECONDS);
  }
}

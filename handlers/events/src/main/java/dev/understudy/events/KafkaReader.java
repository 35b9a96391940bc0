package dev.understudy.events;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import com.google.common.hash.Hashing;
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
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConsumerGroupOffsetsOptions;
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
  private record Delivery(long offset, CompletableFuture<Boolean> handled) {}

  private final KafkaSettings settings;
  private final Supplier<Map<String, Topic>> topics;
  private final Engine engine;
  private final Log log;
  private final Map<TopicPartition, OffsetAndMetadata> starts;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final Thread thread;
  private final Map<TopicPartition, List<Delivery>> batches = new HashMap<>();
  private final Map<TopicPartition, OffsetAndMetadata> uncommitted = new HashMap<>();
  private volatile boolean closed;
  private volatile @Nullable String trouble;

  KafkaReader(
      KafkaSettings settings,
      Admin admin,
      List<String> consumed,
      Supplier<Map<String, Topic>> topics,
      Engine engine,
      Log log)
      throws ExecutionException, InterruptedException {
    this.settings = settings;
    this.topics = topics;
    this.engine = engine;
    this.log = log;
    Map<String, Object> properties =
        settings.consumer(usualGroup(engine.routes().schema(), consumed));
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
      skipThePast(admin, String.valueOf(properties.get("group.id")));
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
  private void skipThePast(Admin admin, String group)
      throws ExecutionException, InterruptedException {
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
    settle(List.copyOf(batches.keySet()));
    boolean takesNone = engine.isDown() || engine.isDraining();
    consumer.pause(takesNone ? consumer.assignment() : batches.keySet());
    consumer.resume(
        takesNone ? Set.of() : Sets.difference(consumer.assignment(), batches.keySet()));
    ConsumerRecords<byte[], byte[]> records =
        consumer.poll(Duration.ofMillis(batches.isEmpty() ? 100 : 5));
    for (TopicPartition partition : records.partitions()) {
      batches.put(
          partition,
          records.records(partition).stream()
              .map(record -> new Delivery(record.offset(), deliver(record)))
              .toList());
    }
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

  /** Commits each batch that has ended, as far as its events were handled. */
  private void settle(Collection<TopicPartition> partitions) {
    for (TopicPartition partition : partitions) {
      List<Delivery> batch = batches.get(partition);
      if (batch != null && batch.stream().allMatch(event -> event.handled().isDone())) {
        batches.remove(partition);
        Optional<Long> again =
            batch.stream()
                .filter(event -> !event.handled().join())
                .map(Delivery::offset)
                .findFirst();
        again.ifPresent(offset -> consumer.seek(partition, offset.longValue()));
        uncommitted.put(
            partition,
            new OffsetAndMetadata(again.orElse(batch.get(batch.size() - 1).offset() + 1)));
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
    starts.forEach(
        (partition, start) -> {
          if (partitions.contains(partition) && committed.get(partition) == null) {
            consumer.seek(partition, start);
          }
        });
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
    settle(partitions);
    onPartitionsLost(partitions);
  }

  @Override
  public void onPartitionsLost(Collection<TopicPartition> partitions) {
    partitions.forEach(batches::remove);
    partitions.forEach(uncommitted::remove);
  }

  void close() {
    closed = true;
    Uninterruptibles.joinUninterruptibly(thread, 5, TimeUnit.SECONDS);
  }
}

package dev.understudy.events;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import com.google.common.util.concurrent.MoreExecutors;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.understudy.call.Payload;
import dev.understudy.core.Log;
import dev.understudy.engine.Broker;
import dev.understudy.engine.Engine;
import dev.understudy.schema.Schema;
import io.grpc.Metadata;
import io.grpc.Status;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** Publishes to Kafka, watches whether it is there, and owns the {@link KafkaReader}. */
final class KafkaBroker implements Broker {
  private static final int MAX_QUEUED = 10_000;
  private static final long MAX_QUEUED_NANOS = TimeUnit.SECONDS.toNanos(3);

  /**
   * Held, as the level would go with it. Failures are reported here, without its pages of detail.
   */
  private static final Logger LIBRARY = Logger.getLogger("org.apache.kafka");

  private final KafkaSettings settings;
  private final Supplier<Map<String, Topic>> topics;

  /** Kafka's own send may block. One thread keeps the order. */
  private final ExecutorService sender =
      new ThreadPoolExecutor(
          1, 1, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>(MAX_QUEUED), threads("sender"));

  private final ScheduledExecutorService prober =
      Executors.newSingleThreadScheduledExecutor(threads("probe"));
  private final OwnEvents own = new OwnEvents();
  private @Nullable Admin admin;
  private volatile @Nullable Producer<byte[], byte[]> producer;
  private volatile @Nullable KafkaReader reader;
  private volatile @Nullable String trouble;

  KafkaBroker(KafkaSettings settings, Supplier<Map<String, Topic>> topics) {
    this.settings = settings;
    this.topics = topics;
  }

  static ThreadFactory threads(String job) {
    return new ThreadFactoryBuilder()
        .setDaemon(true)
        .setNameFormat("understudy-kafka-" + job)
        .build();
  }

  /** On return, every later event of the consumed topics will be read. */
  void connect(Engine engine, List<String> consumed, Log log) throws IOException {
    if (LIBRARY.getLevel() == null) {
      LIBRARY.setLevel(Level.OFF);
    }
    try {
      Admin client = Admin.create(settings.admin());
      admin = client;
      createMissingTopics(client);
      producer =
          new KafkaProducer<>(
              settings.producer(), new ByteArraySerializer(), new ByteArraySerializer());
      if (!consumed.isEmpty()) {
        reader = new KafkaReader(settings, client, consumed, topics, own, engine, log);
      }
      Future<?> unused =
          prober.scheduleWithFixedDelay(() -> probe(client, log), 1, 1, TimeUnit.SECONDS);
    } catch (ExecutionException | KafkaException e) {
      throw new IOException(
          "cannot use Kafka at "
              + settings.address
              + ": "
              + (e.getCause() instanceof org.apache.kafka.common.errors.TimeoutException
                  ? "no broker answers; check the address, and whether it needs TLS or SASL"
                  : settings.explain(e)));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while connecting to Kafka");
    }
  }

  private void createMissingTopics(Admin client) throws ExecutionException, InterruptedException {
    Set<String> present =
        client.listTopics(new ListTopicsOptions().timeoutMs(10_000)).names().get();
    List<NewTopic> missing =
        Sets.difference(topics.get().keySet(), present).stream()
            .map(name -> new NewTopic(name, Optional.empty(), Optional.empty()))
            .toList();
    for (Future<Void> created : client.createTopics(missing).values().values()) {
      try {
        created.get();
      } catch (ExecutionException e) {
        // Another replica may have been first.
        if (!(e.getCause() instanceof TopicExistsException)) {
          throw e;
        }
      }
    }
  }

  private void probe(Admin client, Log log) {
    String now = null;
    try {
      client.describeCluster(new DescribeClusterOptions().timeoutMs(3000)).nodes().get();
    } catch (ExecutionException e) {
      now = "Kafka at " + settings.address + " does not answer";
    } catch (InterruptedException closing) {
      return;
    }
    if (!Objects.equals(now, trouble) && !prober.isShutdown()) {
      log.print(now == null ? "Kafka answers again" : "WARNING: " + now);
    }
    trouble = now;
  }

  @Nullable String trouble() {
    KafkaReader reading = reader;
    return trouble != null || reading == null ? trouble : reading.trouble();
  }

  @Override
  public boolean isConsumed(String topic) {
    Topic known = topics.get().get(topic);
    return known != null && known.isConsumed();
  }

  @Override
  public CompletableFuture<Void> send(String name, Payload value, Metadata headers, Schema schema) {
    CompletableFuture<Void> sent = new CompletableFuture<>();
    long queued = System.nanoTime();
    try {
      sender.execute(
          () -> {
            try {
              if (System.nanoTime() - queued > MAX_QUEUED_NANOS) {
                throw new KafkaException("the broker does not keep up");
              }
              Topic topic =
                  requireNonNull(topics.get().get(name), "the topic is no longer declared");
              Future<?> unused =
                  requireNonNull(producer)
                      .send(
                          Records.of(name, Framing.write(topic, value, schema), headers),
                          (stored, failure) -> {
                            if (failure == null) {
                              if (topic.isConsumed()) {
                                own.acknowledged(
                                    new TopicPartition(name, stored.partition()),
                                    stored.offset(),
                                    Records.scopeOf(headers));
                              }
                              sent.complete(null);
                            } else {
                              fail(sent, name, failure);
                            }
                          });
            } catch (RuntimeException e) {
              fail(sent, name, e);
            }
          });
    } catch (RejectedExecutionException e) {
      fail(sent, name, new KafkaException("too many events are waiting for the broker"));
    }
    return sent;
  }

  @Override
  public boolean awaits(@Nullable String scope, @Nullable String method) {
    return own.awaits(scope, method);
  }

  @Override
  public void reset(@Nullable String scope) {
    own.reset(scope);
  }

  private void fail(CompletableFuture<Void> sent, String topic, Exception failure) {
    Status status =
        failure instanceof RecordTooLargeException ? Status.RESOURCE_EXHAUSTED : Status.UNAVAILABLE;
    sent.completeExceptionally(
        status
            .withDescription(
                "cannot publish to " + topic + " on Kafka: " + settings.explain(failure))
            .asRuntimeException());
  }

  void close() {
    prober.shutdownNow();
    Optional.ofNullable(reader).ifPresent(KafkaReader::close);
    MoreExecutors.shutdownAndAwaitTermination(sender, 2, TimeUnit.SECONDS);
    Optional.ofNullable(producer).ifPresent(client -> client.close(Duration.ofSeconds(2)));
    Optional.ofNullable(admin).ifPresent(client -> client.close(Duration.ZERO));
  }
}

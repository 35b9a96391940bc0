package dev.understudy.events;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.protobuf.Empty;
import dev.understudy.grpc.GrpcMethods;
import dev.understudy.testing.Daemon;
import io.grpc.CallOptions;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.ServerServiceDefinition;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.ServerCalls;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * The rate of a stub that publishes, beside a plain producer with the same settings. Run by
 * bench/events.
 */
final class PublishBench {
  private static final int IN_FLIGHT = 256;
  private static final long ROUND_NANOS = TimeUnit.SECONDS.toNanos(4);

  private PublishBench() {}

  public static void main(String[] args) throws Exception {
    Path folder = Files.createTempDirectory("events-bench");
    try (Daemon kafka = Daemon.kafka(folder);
        StandIn shop =
            new StandIn(
                folder,
                "quiet: true\nkafka: 127.0.0.1:" + kafka.port + "\ntopics: {t: Order}",
                "Place: {publish: {topic: t, key: k, value: {id: 7}}}");
        Producer<byte[], byte[]> plain =
            new KafkaProducer<>(
                new KafkaSettings("127.0.0.1:" + kafka.port, null, line -> {}).producer(),
                new ByteArraySerializer(),
                new ByteArraySerializer());
        HandWritten floor = new HandWritten(shop, plain)) {
      ManagedChannel stub = channel(shop.server.grpcAddress().getPort());
      ManagedChannel handWritten = channel(floor.server().getPort());
      for (int round = 1; round <= 10; round++) {
        System.out.printf(
            "round %d, events a second: producer alone %.0f; grpc-java calling the producer %.0f; stub %.0f%n",
            round,
            rate(done -> send(plain, done)),
            rate(done -> call(handWritten, shop, done)),
            rate(done -> call(stub, shop, done)));
      }
      stub.shutdownNow();
      handWritten.shutdownNow();
    } finally {
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    }
  }

  /** What one would write by hand: it answers once the producer's event is acknowledged. */
  private record HandWritten(io.grpc.Server server) implements AutoCloseable {
    HandWritten(StandIn shop, Producer<byte[], byte[]> producer) throws IOException {
      this(
          NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
              .directExecutor()
              .addService(
                  ServerServiceDefinition.builder("shop.Orders")
                      .addMethod(
                          place(shop),
                          ServerCalls.asyncUnaryCall(
                              (request, out) ->
                                  send(
                                      producer,
                                      failure -> {
                                        if (failure != null) {
                                          out.onError(failure);
                                        } else {
                                          out.onNext(request);
                                          out.onCompleted();
                                        }
                                      })))
                      .build())
              .build()
              .start());
    }

    @Override
    public void close() {
      server.shutdownNow();
    }
  }

  private static io.grpc.MethodDescriptor<Empty, Empty> place(StandIn shop) {
    return GrpcMethods.describe(
        shop.server.engine().routes().schema().method("shop.Orders/Place"),
        ProtoUtils.marshaller(Empty.getDefaultInstance()),
        ProtoUtils.marshaller(Empty.getDefaultInstance()));
  }

  private static ManagedChannel channel(int port) {
    return ManagedChannelBuilder.forAddress("127.0.0.1", port)
        .usePlaintext()
        .directExecutor()
        .build();
  }

  private static void send(Producer<byte[], byte[]> producer, Consumer<Throwable> done) {
    Future<?> unused =
        producer.send(
            new ProducerRecord<>("t", new byte[] {'k'}, new byte[] {8, 7}),
            (stored, failure) -> done.accept(failure));
  }

  private static void call(ManagedChannel channel, StandIn shop, Consumer<Throwable> done) {
    ClientCalls.asyncUnaryCall(
        channel.newCall(place(shop), CallOptions.DEFAULT),
        Empty.getDefaultInstance(),
        new StreamObserver<Empty>() {
          @Override
          public void onNext(Empty reply) {}

          @Override
          public void onError(Throwable failure) {
            done.accept(failure);
          }

          @Override
          public void onCompleted() {
            done.accept(null);
          }
        });
  }

  private static double rate(Consumer<Consumer<Throwable>> begin) throws InterruptedException {
    Semaphore window = new Semaphore(IN_FLIGHT);
    AtomicReference<Throwable> failed = new AtomicReference<>();
    long start = System.nanoTime();
    long count = 0;
    for (; System.nanoTime() - start < ROUND_NANOS && count < 5_000_000; count++) {
      window.acquire();
      begin.accept(
          failure -> {
            failed.compareAndSet(null, failure);
            window.release();
          });
    }
    window.acquire(IN_FLIGHT);
    if (failed.get() != null) {
      throw new IllegalStateException(failed.get());
    }
    return count * 1e9 / (System.nanoTime() - start);
  }
}

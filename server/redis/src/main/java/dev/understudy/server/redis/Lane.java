package dev.understudy.server.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.Connection;
import redis.clients.jedis.Protocol;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.exceptions.JedisNoScriptException;

/**
 * One connection and its thread. Operations run in the order given, and those that are waiting go
 * out together. None is ever made twice, so one that fails may or may not have been made.
 */
final class Lane implements AutoCloseable {
  private static final int MAX_WAITING = 10_000;
  private static final int MAX_AT_ONCE = 256;
  private static final int MAX_RELOADS = 3;
  private static final String SCRIPT =
      script("common", "replicas", "state", "edits", "writers", "journal");

  private record Operation(List<Object> words, boolean probe, CompletableFuture<Value> result) {}

  private final Link link;
  private final BlockingQueue<Operation> waiting = new LinkedBlockingQueue<>(MAX_WAITING);
  private final Thread thread;
  private volatile boolean closed;

  // For the thread only.
  private @Nullable Connection connection;
  private int connectedAfter;
  private byte[] scriptId = new byte[0];

  Lane(Link link, String name) {
    this.link = link;
    thread = Daemons.start(name, this::run);
  }

  /** Does not block. Arguments are bytes or anything with a text, and lists of those. */
  CompletableFuture<Value> send(String operation, Object... arguments) {
    return enqueue(false, operation, arguments);
  }

  /** Blocks, and throws {@link StatusRuntimeException}. */
  Value call(String operation, Object... arguments) {
    return await(send(operation, arguments));
  }

  /** As {@link #call}, but tries even while Redis is taken to be down. */
  Value probe(String operation, Object... arguments) {
    return await(enqueue(true, operation, arguments));
  }

  @Override
  public void close() {
    closed = true;
    thread.interrupt();
  }

  private static Value await(CompletableFuture<Value> result) {
    try {
      return result.join();
    } catch (CompletionException e) {
      throw Status.fromThrowable(e).asRuntimeException();
    }
  }

  private CompletableFuture<Value> enqueue(boolean probe, String name, Object... arguments) {
    List<Object> words = new ArrayList<>(List.of(0, link.address.prefix(), Link.FORMAT, name));
    for (Object argument : arguments) {
      words.addAll(argument instanceof Collection<?> several ? several : List.of(argument));
    }
    Operation operation = new Operation(words, probe, new CompletableFuture<>());
    if (!refuses(operation) && !waiting.offer(operation)) {
      fail(
          operation,
          Status.RESOURCE_EXHAUSTED.withDescription(
              MAX_WAITING + " operations are waiting for Redis"));
    }
    return operation.result();
  }

  /** While Redis is down, nothing waits for a timeout. */
  private boolean refuses(Operation operation) {
    String trouble =
        closed ? "the server is shutting down" : operation.probe() ? null : link.trouble();
    if (trouble != null) {
      fail(operation, Status.UNAVAILABLE.withDescription(trouble));
    }
    return trouble != null;
  }

  private void run() {
    try {
      while (!closed) {
        List<Operation> batch = new ArrayList<>(List.of(waiting.take()));
        waiting.drainTo(batch, MAX_AT_ONCE);
        batch.removeIf(this::refuses);
        if (!batch.isEmpty()) {
          exchange(batch, MAX_RELOADS);
        }
      }
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
    waiting.forEach(this::refuses);
    disconnect();
  }

  private void exchange(List<Operation> batch, int reloads) {
    int outages = link.outages();
    List<Object> replies;
    try {
      Connection redis = connection(outages);
      for (Operation operation : batch) {
        redis.sendCommand(
            Protocol.Command.EVALSHA,
            Stream.concat(Stream.of(scriptId), operation.words().stream().map(Lane::bytes))
                .toArray(byte[][]::new));
      }
      replies = redis.getMany(batch.size());
    } catch (RuntimeException | OutOfMemoryError e) {
      RuntimeException failure =
          e instanceof RuntimeException plain ? plain : new IllegalStateException(e);
      disconnect();
      link.failed(outages, failure);
      batch.forEach(operation -> fail(operation, link.explain(failure)));
      return;
    }
    List<Operation> unmade = new ArrayList<>();
    for (int i = 0; i < batch.size(); i++) {
      if (replies.get(i) instanceof JedisNoScriptException && reloads > 0) {
        unmade.add(batch.get(i));
      } else if (replies.get(i) instanceof JedisDataException refusal) {
        fail(batch.get(i), link.explain(refusal));
      } else {
        batch.get(i).result().complete(new Value(replies.get(i)));
      }
    }
    if (!unmade.isEmpty()) {
      // Redis has forgotten the script, which a new connection loads.
      disconnect();
      exchange(unmade, reloads - 1);
    }
  }

  private Connection connection(int outages) {
    if (connection == null || connectedAfter != outages) {
      disconnect();
      connection = link.connect();
      connectedAfter = outages;
      connection.sendCommand(Protocol.Command.SCRIPT, "LOAD", SCRIPT);
      scriptId = connection.getBinaryBulkReply();
    }
    return connection;
  }

  private void disconnect() {
    Link.hangUp(connection);
    connection = null;
  }

  private static void fail(Operation operation, Status status) {
    operation.result().completeExceptionally(status.asRuntimeException());
  }

  private static byte[] bytes(Object word) {
    return word instanceof ByteString bytes ? bytes.toByteArray() : word.toString().getBytes(UTF_8);
  }

  private static String script(String... parts) {
    StringBuilder script = new StringBuilder();
    for (String part : parts) {
      try (InputStream in = requireNonNull(Lane.class.getResourceAsStream(part + ".lua"))) {
        script.append(new String(in.readAllBytes(), UTF_8));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return script + "return ops[ARGV[3]]()";
  }
}

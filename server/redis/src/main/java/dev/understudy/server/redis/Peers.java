package dev.understudy.server.redis;

import com.google.common.util.concurrent.Uninterruptibles;
import com.google.protobuf.ByteString;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;

/** Puts a question to every live replica, this one included, and gathers their answers. */
final class Peers implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final long RECHECK_MILLIS = 200;
  private static final int THREADS = 4;
  private static final int MAX_WAITING = 1000;

  private final Lane lane;
  private final Presence presence;
  private final UnaryOperator<PeerMessage> responder;
  private final Map<String, Semaphore> open = new ConcurrentHashMap<>();

  /** A question that finds no room goes unanswered, which its asker reports. */
  private final ExecutorService workers =
      new ThreadPoolExecutor(
          THREADS,
          THREADS,
          0,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(MAX_WAITING),
          Daemons.named("answer"),
          new ThreadPoolExecutor.DiscardPolicy());

  /** The responder may block, but must ask no question itself. */
  Peers(Lane lane, Presence presence, UnaryOperator<PeerMessage> responder) {
    this.lane = lane;
    this.presence = presence;
    this.responder = responder;
  }

  /** Waits for each replica until it has answered, disconnected, or let its lease run out. */
  List<PeerMessage> ask(Object... words) {
    PeerMessage question = PeerMessage.of(words);
    String id = Presence.randomName();
    String self = presence.name();
    Semaphore answered = new Semaphore(0);
    open.put(id, answered);
    try {
      List<String> awaited =
          names(lane.call("ask", self, PeerMessage.of(id, self, question.encode()).encode()));
      List<PeerMessage> answers = new ArrayList<>(List.of(responder.apply(question)));
      long start = System.nanoTime();
      while (!awaited.isEmpty()) {
        if (System.nanoTime() - start > PATIENCE.toNanos()) {
          throw unavailable(
              "the replicas " + awaited + " did not answer within " + PATIENCE.toSeconds() + " s");
        }
        var unused =
            Uninterruptibles.tryAcquireUninterruptibly(
                answered, RECHECK_MILLIS, TimeUnit.MILLISECONDS);
        answered.drainPermits();
        Value news = lane.call("collect", id, awaited);
        news.at(0)
            .items()
            .forEach(answer -> answers.add(unwrap(PeerMessage.decode(answer.bytes()))));
        awaited = names(news.at(1));
      }
      return answers;
    } finally {
      open.remove(id);
    }
  }

  /** Takes a question, or the bare id of a question of this replica's that has a new answer. */
  void onMessage(ByteString bytes) {
    PeerMessage message = PeerMessage.decode(bytes);
    if (message.all().size() > 1) {
      String self = presence.name();
      workers.execute(() -> Daemons.attempt(() -> answer(message, self)));
    } else {
      Optional.ofNullable(open.get(message.text(0))).ifPresent(Semaphore::release);
    }
  }

  @Override
  public void close() {
    workers.shutdownNow();
  }

  private void answer(PeerMessage message, String self) {
    PeerMessage answer;
    try {
      answer = PeerMessage.of("", responder.apply(PeerMessage.decode(message.bytes(2))).encode());
    } catch (RuntimeException e) {
      answer = PeerMessage.of("the replica " + self + " failed: " + e.getMessage());
    }
    String id = message.text(0);
    lane.call("answer", id, self, answer.encode(), message.text(1), PeerMessage.of(id).encode());
  }

  private static PeerMessage unwrap(PeerMessage answer) {
    if (!answer.text(0).isEmpty()) {
      throw unavailable(answer.text(0));
    }
    return PeerMessage.decode(answer.bytes(1));
  }

  private static List<String> names(Value list) {
    return list.items().stream().map(Value::text).toList();
  }

  private static StatusRuntimeException unavailable(String why) {
    return Status.UNAVAILABLE.withDescription(why).asRuntimeException();
  }
}

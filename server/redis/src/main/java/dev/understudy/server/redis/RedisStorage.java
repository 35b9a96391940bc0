package dev.understudy.server.redis;

import dev.understudy.core.RunningServer;
import dev.understudy.engine.Engine;
import dev.understudy.journal.Journal;
import dev.understudy.state.StateStore;
import dev.understudy.stubs.control.LocalControl;
import dev.understudy.stubs.control.ServerControl;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Storage that replicas share, and the background work that keeps this one in step. */
final class RedisStorage implements AutoCloseable {
  /** A call's number ends in the slot of its replica, so that no two give the same. */
  private static final int SLOTS = 1000;

  private static final Duration BEAT = Duration.ofMillis(250);
  private static final Duration FLUSH = Duration.ofMillis(40);

  private final Link link;
  private final int maxCalls;
  private final long maxBytes;
  private final Consumer<String> log;

  // Apart, so that neither a call nor the lease waits behind a large read.
  private final Lane stateLane;
  private final Lane leaseLane;
  private final Lane bulkLane;

  private final Presence presence;
  final Journal journal;
  final StateStore state;
  private final List<ExecutorService> chores = new ArrayList<>();
  private volatile @Nullable RedisControl control;

  private RedisStorage(Link link, int maxCalls, long maxBytes, Consumer<String> log) {
    this.link = link;
    this.maxCalls = maxCalls;
    this.maxBytes = maxBytes;
    this.log = log;
    long slot;
    try (Lane first = new Lane(link, "join")) {
      slot = first.call("join", Presence.randomName(), SLOTS).number();
    }
    stateLane = new Lane(link, "state");
    leaseLane = new Lane(link, "lease");
    bulkLane = new Lane(link, "bulk");
    presence = new Presence(link, leaseLane, slot);
    journal = new Journal(maxCalls, maxBytes, number -> number * SLOTS + slot);
    state = new RedisState(stateLane);
  }

  /**
   * Connects, with the limits of the journal.
   *
   * @throws IOException with one plain sentence, if Redis cannot be used
   */
  static RedisStorage connect(
      RedisAddress address, int maxCalls, long maxBytes, Consumer<String> log) throws IOException {
    try {
      return new RedisStorage(new Link(address), maxCalls, maxBytes, log);
    } catch (StatusRuntimeException e) {
      throw new IOException(e.getStatus().getDescription(), e);
    }
  }

  /** Puts what is stored in force. Call it once, before any port opens. */
  ServerControl attach(RunningServer server) throws IOException {
    Engine engine = server.engine();
    LocalControl local = new LocalControl(server);
    SharedEdits edits = new SharedEdits(link, bulkLane, server, local, log);
    SharedJournal shared = new SharedJournal(bulkLane, engine, maxCalls, maxBytes);
    Followers followers = new Followers(bulkLane, shared);
    Answers answers = new Answers(engine, local, edits, shared);
    Peers peers = new Peers(bulkLane, presence, answers::to);
    RedisControl attached = new RedisControl(server, local, edits, shared, followers, peers);
    control = attached;
    try {
      // Known to the others before it reads, so that no change can fall in between.
      presence.beat(peers::onMessage);
      chores.add(Daemons.repeat("beat", BEAT, () -> presence.beat(peers::onMessage)));
      edits.refresh();
      shared.checkIn();
    } catch (StatusRuntimeException e) {
      throw new IOException(e.getStatus().getDescription(), e);
    }
    link.reportTo(log);
    chores.add(Daemons.repeat("flush", FLUSH, shared::flush));
    chores.add(Daemons.repeat("follow", FLUSH.multipliedBy(2), followers::poll));
    chores.add(
        Daemons.repeat(
            "refresh",
            BEAT,
            () -> {
              edits.refresh();
              edits.saveUses(false);
              shared.checkIn();
              // Redis, or a firewall, may close a connection that is idle.
              stateLane.call("ping");
            }));
    return attached;
  }

  @Nullable String trouble() {
    String trouble = link.trouble();
    if (trouble == null && presence.isRedisFull()) {
      return "Redis at " + link.address + " is out of memory; reset, or raise its maxmemory";
    }
    RedisControl attached = control;
    return trouble != null || attached == null || attached.edits.hasCaughtUp()
        ? trouble
        : "Redis at " + link.address + " is back, and is being read";
  }

  @Override
  public void close() {
    chores.forEach(ExecutorService::shutdown);
    RedisControl attached = control;
    if (attached != null) {
      Daemons.attempt(attached.journal::checkOut);
      Daemons.attempt(() -> attached.edits.saveUses(false));
      attached.peers.close();
    }
    presence.close();
    Stream.of(stateLane, leaseLane, bulkLane).forEach(Lane::close);
  }
}

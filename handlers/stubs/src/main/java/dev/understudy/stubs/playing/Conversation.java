package dev.understudy.stubs.playing;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ConcurrentHashMultiset;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Answerer;
import dev.understudy.call.Call;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import dev.understudy.call.RequestLog;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.model.StubStatus;
import io.grpc.Status;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One call in the hands of stubs: reads requests, has a stub chosen, and has it played. All of it
 * runs in the call's callbacks, so it needs no locks.
 */
final class Conversation implements Receiver {
  /** Past this many endless playbacks on one call, no further request is read. */
  private static final int MAX_ENDLESS = 100;

  final Call call;
  private final StubSet stubs;
  private final boolean bidirectional;

  private @Nullable Map<String, List<String>> metadata;
  private @Nullable DynamicMessage latest;
  private long received;
  private boolean keepsHistory;
  private int endless;
  private boolean holding;
  private boolean endsAtShutdown;
  private long played;

  // The stubs as they were last read for this call's schema, once that has been replaced.
  private List<Layer> reread = List.of();
  private long rereadAt = -1;

  /** The added stubs whose playbacks are waiting. A reset reads this, from its own thread. */
  private volatile @Nullable Multiset<StubStatus> waiting;

  /** How many replies have been sent. */
  long replies;

  Conversation(Call call, StubSet stubs) {
    this.call = call;
    this.stubs = stubs;
    this.bidirectional = call.method().isClientStreaming() && call.method().isServerStreaming();
  }

  /** {@code resets} is their number from before the layers were looked up. */
  void start(List<Layer> layers, long resets) {
    if (bidirectional) {
      Turn turn = new Turn(null, List.of(), resets);
      Selection.onOpen(call, layers, turn, stub -> play(stub, turn), () -> call.receive(this));
    } else {
      call.receive(this);
    }
  }

  @Override
  public void onMessage(Payload request) {
    latest = request.message();
    received++;
    lookUp(bidirectional || !call.method().isClientStreaming());
  }

  @Override
  public void onEnd() {
    if (!bidirectional) {
      lookUp(true);
    } else if (!holding && endless == 0) {
      if (played == 0) {
        call.answeredBy(new Answerer("stub", "(no request)"));
      }
      call.close(Status.OK);
    }
  }

  /** Whether it is still playing an added stub of some kind. Safe from any thread. */
  boolean plays(Predicate<StubStatus> kind) {
    Multiset<StubStatus> stubs = waiting;
    return stubs != null && stubs.elementSet().stream().anyMatch(kind);
  }

  /** A playback that had to wait is done. */
  void forget(StubStatus stub) {
    requireNonNull(waiting).remove(stub);
  }

  /** A stub has played to its end, and left the call open. */
  void finished() {
    if (bidirectional) {
      // A client that does not read its replies is not read from either.
      call.whenReady(() -> call.receive(this));
    } else if (!holding) {
      call.close(Status.OK);
    }
  }

  /** A stub has begun to repeat for ever. That must not keep later requests from their answers. */
  void becameEndless() {
    endAtShutdown();
    if (++endless <= MAX_ENDLESS && bidirectional) {
      call.receive(this);
    }
  }

  void hold() {
    if (!holding) {
      holding = true;
      endAtShutdown();
      // Listed first: a client that has the headers may ask for the stream at once.
      stubs.playbacks.hold(call);
      call.sendHeaders();
    }
    finished();
  }

  boolean hasPlayedBefore() {
    return played > 1;
  }

  void endAtShutdown() {
    if (!endsAtShutdown) {
      endsAtShutdown = true;
      call.whenDraining(
          () -> call.close(Status.UNAVAILABLE.withDescription("the server is shutting down")));
    }
  }

  /** Done for each request, so that a long stream sees the stubs added since it began. */
  private void lookUp(boolean answersNow) {
    long resets = stubs.playbacks.resets();
    AddedLayers.Successor successor = stubs.added.successor;
    if (successor == null) {
      goOn(stubs.layers(call.method(), call.scope()), answersNow, resets);
    } else if (successor.version() == rereadAt) {
      goOn(reread, answersNow, resets);
    } else {
      call.compute(
          () -> {
            rereadAt = successor.version();
            Layer added = new Layer(successor.stubs(call.schema(), call.method(), call.scope()));
            reread = Layer.join(List.of(added), stubs.fromFiles(call.method()));
            goOn(reread, answersNow, resets);
          });
    }
  }

  private void goOn(List<Layer> layers, boolean answersNow, long resets) {
    List<DynamicMessage> requests = latest == null ? List.of() : List.of(latest);
    if (call.method().isClientStreaming()
        && layers.stream().anyMatch(layer -> layer.needsHistory)) {
      RequestLog log = call.requestLog();
      if (!keepsHistory) {
        keepsHistory = true;
        log.holdDecoded();
      }
      List<Payload> history = log.first(received);
      if (history != null) {
        requests = Lists.transform(history, Payload::message);
      } else if (answersNow) {
        call.close(
            Status.RESOURCE_EXHAUSTED.withDescription(
                "a stub looks at the whole request stream, but that was not kept; the limit is "
                    + RequestLog.LIMIT
                    + ", and the stub must be there from the first"));
        return;
      }
    }
    if (answersNow) {
      Turn turn = new Turn(latest, requests, resets);
      Selection.onRequest(call, layers, turn, stub -> play(stub, turn), this::releaseHistory);
    } else {
      call.receive(this);
    }
  }

  /** The next handler may go on with the stream for as long as it likes. */
  private void releaseHistory() {
    if (keepsHistory) {
      keepsHistory = false;
      call.requestLog().releaseDecoded();
    }
  }

  private void play(Stub stub, Turn turn) {
    played++;
    StubStatus status = stub.status();
    // Read first, so that busy threads do not fight over the cache line.
    if (!status.used) {
      status.used = true;
    }
    call.answeredBy(stub.answerer());
    Playback playback = new Playback(this, stub.answer(), turn);
    playback.start();
    if (stub.info().added() && !call.hasEnded() && playback.waitsAs(status)) {
      Multiset<StubStatus> known = waiting != null ? waiting : ConcurrentHashMultiset.create();
      known.add(status);
      waiting = known;
      stubs.playbacks.track(this);
      // A reset since the stub was looked up could not find this call.
      if (status.removed && stubs.playbacks.resets() != turn.resets) {
        call.close(Playbacks.RESET);
      }
    }
  }

  /** The call as it stood when a stub was chosen, which an endless playback goes on seeing. */
  private final class Turn implements Bindings {
    private final @Nullable DynamicMessage request;
    private final List<DynamicMessage> requests;
    final long resets;

    Turn(@Nullable DynamicMessage request, List<DynamicMessage> requests, long resets) {
      this.request = request;
      this.requests = requests;
      this.resets = resets;
    }

    @Override
    public @Nullable DynamicMessage request() {
      return request;
    }

    @Override
    public List<DynamicMessage> requests() {
      return requests;
    }

    @Override
    public Map<String, List<String>> metadata() {
      if (metadata == null) {
        metadata = MetadataValues.toMap(call.metadata());
      }
      return metadata;
    }

    @Override
    public long index() {
      return replies;
    }
  }
}

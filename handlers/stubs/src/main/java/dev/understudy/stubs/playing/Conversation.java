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
import dev.understudy.stubs.model.Foreign;
import dev.understudy.stubs.model.Methods;
import dev.understudy.stubs.model.Moment;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.model.StubAnswer;
import dev.understudy.stubs.model.StubStatus;
import io.grpc.Status;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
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
  private final List<Methods> targets;
  private final boolean bidirectional;

  private @Nullable Map<String, List<String>> metadata;
  private @Nullable DynamicMessage latest;
  long received;
  long receivedAt = System.currentTimeMillis();
  private @Nullable Map<String, Foreign.Referee> referees;
  private boolean keepsHistory;
  private int endless;
  private boolean holding;
  private boolean endsAtShutdown;
  private long played;
  private boolean answered;
  private boolean clientDone;
  private boolean compressing;

  /**
   * The stubs that were tried as the stream opened, ahead of their moment, and so are not again.
   */
  private Set<StubStatus> triedAhead = Set.of();

  // The stubs as they were last read for this call's schema, once that has been replaced.
  private List<Layer> reread = List.of();
  private long rereadAt = -1;

  /** The added stubs whose playbacks are waiting. A reset reads this, from its own thread. */
  private volatile @Nullable Multiset<StubStatus> waiting;

  /** Whether a stub that passed the call on as it opened has asked for compression. */
  boolean compressesAll;

  /** Whether an {@code onOpen} stub has sent the headers. */
  boolean sentHeadersEarly;

  /** How many replies have been sent. */
  long replies;

  Conversation(Call call, StubSet stubs, List<Methods> targets) {
    this.call = call;
    this.targets = targets;
    this.stubs = stubs;
    this.bidirectional = call.method().isClientStreaming() && call.method().isServerStreaming();
  }

  /** {@code resets} is their number from before the layers were looked up. */
  void start(List<Layer> layers, long resets) {
    if (!call.method().isClientStreaming()) {
      call.receive(this);
      return;
    }
    if (layers.stream().anyMatch(layer -> layer.compresses)) {
      // Announced now, since the headers may go out before the stub that compresses.
      call.compress("gzip");
      call.compress("identity");
    }
    new Selection(this, layers, Moment.OPEN, new Turn(this, null, List.of(), resets, 1)).search();
  }

  @Override
  public void onMessage(Payload request) {
    latest = request.message();
    if (received++ > 0) {
      receivedAt = System.currentTimeMillis();
    }
    lookUp(bidirectional || !call.method().isClientStreaming() ? Moment.REQUEST : Moment.EARLY);
  }

  @Override
  public void onEnd() {
    clientDone = true;
    lookUp(bidirectional ? Moment.CLOSE : Moment.REQUEST);
  }

  Map<String, List<String>> metadata() {
    if (metadata == null) {
      metadata = MetadataValues.toMap(call.metadata());
    }
    return metadata;
  }

  /** The referee of this call for a foreign stub, if it needs one. */
  Foreign.@Nullable Referee referee(Foreign foreign) {
    if (referees == null) {
      referees = new HashMap<>();
    }
    return referees.computeIfAbsent(foreign.dialect(), unused -> foreign.newReferee());
  }

  /** Notes that a stub is tried ahead of its moment; false if it has been. */
  boolean triesAhead(Stub stub) {
    if (triedAhead.isEmpty()) {
      triedAhead = new HashSet<>();
    }
    return triedAhead.add(stub.status());
  }

  boolean wasTriedAhead(Stub stub) {
    return !triedAhead.isEmpty() && triedAhead.contains(stub.status());
  }

  void mayTryAgain(Stub stub) {
    if (wasTriedAhead(stub)) {
      triedAhead.remove(stub.status());
    }
  }

  /** Has the replies that follow compressed, or not. */
  void compress(boolean gzip) {
    if (gzip != compressing) {
      compressing = gzip;
      call.compress(gzip ? "gzip" : "identity");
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
  void finished(Selection selection, Stub stub, boolean hasReplied) {
    if (selection.moment == Moment.CLOSE
        || (!bidirectional && (hasReplied || selection.moment != Moment.OPEN))) {
      call.close(Status.OK);
    } else {
      // A client that does not read its replies is not read from either.
      call.whenReady(
          selection.moment == Moment.OPEN
              ? () -> selection.searchAhead(stub)
              : () -> call.receive(this));
    }
  }

  /** No stub is left to try at a selection's moment. */
  void noneMatches(Selection selection) {

    boolean goesOn =
        switch (selection.moment) {
          case OPEN -> answered || selection.keepsCall();
          case EARLY -> true;
          case REQUEST -> selection.readsUntilClose();
          case CLOSE -> false;
        };
    if (goesOn) {
      call.receive(this);
    } else if (selection.moment == Moment.CLOSE && (answered || received == 0)) {
      endUnlessHeld();
    } else {
      releaseHistory();
      selection.passOn();
    }
  }

  private void endUnlessHeld() {
    if (!holding && endless == 0) {
      if (!answered) {
        call.answeredBy(new Answerer("stub", "(no request)"));
      }
      call.close(Status.OK);
    }
  }

  /** A stub has begun to repeat for ever. That must not keep later requests from their answers. */
  void becameEndless() {
    endAtShutdown();
    if (++endless <= MAX_ENDLESS && bidirectional && !clientDone) {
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
    if (bidirectional && !clientDone) {
      call.whenReady(() -> call.receive(this));
    }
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
  private void lookUp(Moment moment) {
    long resets = stubs.playbacks.resets();
    AddedLayers.Successor successor = stubs.added.successor;
    if (successor == null) {
      goOn(stubs.layers(targets, call.scope()), moment, resets);
    } else if (successor.version() == rereadAt) {
      goOn(reread, moment, resets);
    } else {
      call.compute(
          () -> {
            rereadAt = successor.version();
            Layer added = new Layer(successor.stubs(call.schema(), call.method(), call.scope()));
            reread = Layer.join(List.of(added), stubs.fromFiles(targets));
            goOn(reread, moment, resets);
          });
    }
  }

  private void goOn(List<Layer> layers, Moment moment, long resets) {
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
      } else if (layers.stream().anyMatch(layer -> layer.at(moment).needsHistory())) {
        call.close(
            Status.RESOURCE_EXHAUSTED.withDescription(
                "a stub looks at the whole request stream, but that was not kept; the limit is "
                    + RequestLog.LIMIT
                    + ", and the stub must be there from the first"));
        return;
      }
    }
    new Selection(this, layers, moment, new Turn(this, latest, requests, resets, 1)).search();
  }

  /** The next handler may go on with the stream for as long as it likes. */
  private void releaseHistory() {
    if (keepsHistory) {
      keepsHistory = false;
      call.requestLog().releaseDecoded();
    }
  }

  /** Plays a stub that has matched, for the time that {@code attempt} counts. */
  void play(Selection selection, Stub stub, long attempt) {
    Turn turn = selection.input.as(attempt);
    StubAnswer answer = stub.answer(attempt);
    played++;
    StubStatus status = stub.status();
    // Read first, so that busy threads do not fight over the cache line.
    if (!status.used) {
      status.used = true;
    }
    if (!answer.passes()) {
      answered = true;
      call.answeredBy(stub.answerer());
    }
    Playback playback = new Playback(this, selection, stub, answer, turn);
    playback.start();
    if (stub.info().added() && !call.hasEnded() && playback.waitsAs(status)) {
      Multiset<StubStatus> known = waiting != null ? waiting : ConcurrentHashMultiset.create();
      known.add(status);
      waiting = known;
      stubs.playbacks.track(this);
      // A reset since the stub was looked up could not find this call.
      if (status.removed && stubs.playbacks.resets() != turn.resets()) {
        call.close(Playbacks.RESET);
      }
    }
  }
}

package dev.understudy.stubs.playing;

import dev.understudy.call.Call;
import dev.understudy.call.Miss;
import dev.understudy.input.Words;
import dev.understudy.state.Change;
import dev.understudy.stubs.internal.match.Effort;
import dev.understudy.stubs.internal.template.Condition;
import dev.understudy.stubs.model.Foreign;
import dev.understudy.stubs.model.Moment;
import dev.understudy.stubs.model.Stub;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the first stub that matches. A stub that is counted or has a scenario is claimed in the
 * call's state, in one atomic change; the state may be remote, so the search can pause and resume.
 */
final class Selection {
  private final List<Layer> layers;
  final Moment moment;
  final Turn input;

  private final Conversation conversation;
  private final Call call;

  /** Whether a stub that passed the call on has asked for compression. */
  boolean gzip;

  private Candidates candidates;
  private @Nullable Contest contest;

  /** As a stream opens: whether a stub has been reached that waits for a request. */
  private boolean blocked;

  /** As a stream opens: whether a stub has answered, after which no other {@code onOpen} plays. */
  private boolean opened;

  /**
   * Those that have played and passed the call on, and are not to play again if the search does.
   */
  private List<Stub> passed = List.of();

  private @Nullable NearMiss nearMiss;

  /** The stub being matched, with which a search goes on if it is broken off as too costly. */
  private @Nullable Stub judged;

  /** Each scenario is read once, so that all its stubs are judged by the same state. */
  private @Nullable Map<String, String> scenarioStates;

  Selection(Conversation conversation, List<Layer> layers, Moment moment, Turn input) {
    this.conversation = conversation;
    this.call = conversation.call;
    this.layers = layers;
    this.moment = moment;
    this.input = input;
    this.candidates = new Candidates(layers, moment, input);
    this.gzip = conversation.compressesAll;
  }

  /** Ends with the conversation hearing of a match, or of none. */
  void search() {
    Effort.run(call, effort -> searchOn());
  }

  /** Goes on behind a stub that has passed the call on. */
  void searchBehind(Stub stub) {
    passed = Stream.concat(passed.stream(), Stream.of(stub)).toList();
    scenarioStates = null;
    call.execute(this::search);
  }

  /** Goes on behind an {@code onOpen} stub that has left the call open. */
  void searchAhead(Stub stub) {
    opened = true;
    searchBehind(stub);
  }

  /** Whether a stub waits for the stream's requests. */
  boolean keepsCall() {
    return layers.stream().anyMatch(layer -> layer.keepsCall);
  }

  /** Whether the method's only answers come at the close, so that its messages need none. */
  boolean readsUntilClose() {
    return layers.stream().anyMatch(layer -> !layer.at(Moment.CLOSE).stubs().isEmpty())
        && layers.stream().noneMatch(layer -> layer.answersRequests);
  }

  /** Leaves the call to the next handler, saying what came nearest. */
  void passOn() {
    NearMiss explanation = nearMiss();
    Supplier<@Nullable Miss> miss = () -> explanation.explain(layers, moment, input, call.schema());
    if (Effort.current().isTimed()) {
      // Explaining costs what the search did, so it is done while on this thread.
      Miss now = miss.get();
      call.pass(() -> now);
    } else {
      call.pass(miss);
    }
  }

  private void searchOn() {
    for (Stub stub = judged != null ? judged : next(); stub != null; stub = next()) {
      judged = stub;
      if (!stub.pattern().matches(input)) {
        continue;
      }
      Condition condition = stub.condition();
      if (condition != null && condition.mayBlock()) {
        judged = null;
        askWorker(stub, condition);
        return;
      }
      Condition failed = condition != null && !condition.holds(input) ? condition : null;
      if (failed == null && stub.foreign() != null && isContested(stub, stub.foreign())) {
        continue;
      }
      Stub.Move move = move(stub, failed);
      judged = null;
      if (take(stub, failed, move)) {
        return;
      }
    }
    judged = null;
    conversation.noneMatches(this);
  }

  /** True if the stub and its rivals have been put in order, to be tried from the top. */
  private boolean isContested(Stub stub, Foreign foreign) {
    Foreign.Referee referee = conversation.referee(foreign);
    if (referee == null || (contest != null && contest.hasDecided(foreign))) {
      return false;
    }
    if (contest == null) {
      contest = new Contest();
    }
    if (!contest.decide(stub, this::next, referee, input)) {
      nearMiss().note(stub, "the stream's earlier messages", "a match of each", "one that differs");
    }
    return true;
  }

  private void askWorker(Stub stub, Condition condition) {
    call.offload(
        () -> {
          Condition failed = condition.holds(input) ? null : condition;
          call.execute(
              () ->
                  Effort.run(
                      call,
                      effort -> {
                        if (!take(stub, failed, move(stub, failed))) {
                          search();
                        }
                      }));
        });
  }

  private Stub.@Nullable Move move(Stub stub, @Nullable Condition failed) {
    Stub.Scenario scenario = stub.scenario();
    return scenario == null || failed != null ? null : scenario.in(input);
  }

  /** Goes on with a stub whose fields match. False means that the search is to move on. */
  private boolean take(Stub stub, @Nullable Condition failed, Stub.@Nullable Move move) {
    if (failed != null) {
      nearMiss().note(stub, "if", failed.source(), "false");
      return false;
    }
    if (move != null || stub.times() != null) {
      checkScenario(stub, move);
    } else if (comesUp(stub)) {
      conversation.play(this, stub, 1);
    } else {
      return false;
    }
    return true;
  }

  private @Nullable Stub next() {
    Stub stub = candidates.next();
    while (stub != null && !isDue(stub)) {
      stub = candidates.next();
    }
    return stub != null || contest == null ? stub : contest.next();
  }

  private boolean isDue(Stub stub) {
    if (stub.moment() != moment) {
      blocked |=
          Layer.waits(stub) || (stub.haste() == Stub.Haste.IF_ALONE && (opened || keepsCall()));
      return !blocked && conversation.triesAhead(stub);
    }
    // A wildcard that did not go ahead stands behind the stub for the close.
    return !opened
        && !conversation.wasTriedAhead(stub)
        && !passed.contains(stub)
        && !(stub.target().method() == null
            && call.method().isClientStreaming()
            && readsUntilClose());
  }

  private boolean comesUp(Stub stub) {
    Stub.Chance chance = stub.chance();
    if (chance == null || chance.comesUp()) {
      return true;
    }
    nearMiss().note(stub, "chance", "a draw below " + chance.probability(), "a higher one");
    return false;
  }

  private void checkScenario(Stub stub, Stub.@Nullable Move move) {
    if (move == null || move.from() == null) {
      claim(stub, move);
      return;
    }
    Map<String, String> states = scenarioStates != null ? scenarioStates : new HashMap<>();
    scenarioStates = states;
    String state = states.get(move.name());
    if (state == null) {
      then(
          call.state().get(Stub.Scenario.TABLE, move.name()),
          stored -> {
            states.put(move.name(), stored == null ? Stub.Scenario.START : stored);
            checkScenario(stub, move);
          });
    } else if (state.equals(move.from())) {
      claim(stub, move);
    } else {
      nearMiss().note(stub, "scenario " + move.name(), "state " + move.from(), "state " + state);
      call.execute(this::search);
    }
  }

  private void claim(Stub stub, Stub.@Nullable Move move) {
    if (!comesUp(stub)) {
      call.execute(this::search);
      return;
    }
    List<Change> changes = move == null ? List.of() : List.of(move.change());
    Stub.Times times = stub.times();
    then(
        times == null
            ? call.state().apply(changes).thenApply(made -> made ? 1L : 0L)
            : call.state()
                .count(new Change.Count(Stub.Times.TABLE, times.counter(), times.limit()), changes),
        attempt -> {
          if (attempt > 0) {
            conversation.play(this, stub, attempt);
          } else {
            refused(stub);
          }
        });
  }

  /** Either the stub is used up, or another call moved its scenario first. */
  private void refused(Stub stub) {
    Stub.Times times = stub.times();
    if (times == null) {
      restart(stub);
    } else if (stub.scenario() == null) {
      usedUp(stub, times);
    } else {
      then(
          call.state().get(Stub.Times.TABLE, times.counter()),
          count -> {
            if ((count == null ? 0 : Long.parseLong(count)) >= times.limit()) {
              usedUp(stub, times);
            } else {
              restart(stub);
            }
          });
    }
  }

  private void usedUp(Stub stub, Stub.Times times) {
    nearMiss().note(stub, "times", "at most " + Words.count(times.limit(), "call"), "one more");
    search();
  }

  private void restart(Stub overtaken) {
    conversation.mayTryAgain(overtaken);
    candidates = new Candidates(layers, moment, input);
    blocked = false;
    contest = null;
    nearMiss = null;
    scenarioStates = null;
    search();
  }

  /** Goes on as one of the call's callbacks, which also keeps a long search off the stack. */
  @SuppressWarnings("FutureReturnValueIgnored") // Either outcome is handed to the call.
  private <T extends @Nullable Object> void then(CompletableFuture<T> result, Consumer<T> next) {
    result.whenComplete(
        (value, failure) -> {
          if (failure != null) {
            call.fail(failure);
          } else {
            call.execute(() -> next.accept(value));
          }
        });
  }

  private NearMiss nearMiss() {
    if (nearMiss == null) {
      nearMiss = new NearMiss();
    }
    return nearMiss;
  }
}

package dev.understudy.stubs.playing;

import static java.util.Objects.requireNonNull;

import dev.understudy.call.Call;
import dev.understudy.call.Miss;
import dev.understudy.input.Words;
import dev.understudy.state.Change;
import dev.understudy.stubs.internal.match.Effort;
import dev.understudy.stubs.internal.match.PatternIndex;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.internal.template.Condition;
import dev.understudy.stubs.model.Stub;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the first stub that matches. A stub with {@code times} or a scenario is claimed in the
 * call's state, in one atomic change; the state may be remote, so the search can pause and resume.
 */
final class Selection {
  private final Call call;
  private final List<Layer> layers;
  private final Bindings input;
  private final Consumer<Stub> onMatch;

  /** Whether it chooses among the {@code onOpen} stubs, rather than for a request. */
  private final boolean opening;

  private final Runnable onNone;

  private int layer;
  private int position = -1;
  private PatternIndex.@Nullable Candidates candidates;
  private @Nullable NearMiss nearMiss;

  /** The stub being matched, with which a search goes on if it is broken off as too costly. */
  private @Nullable Stub judged;

  /** Each scenario is read once, so that all its stubs are judged by the same state. */
  private @Nullable Map<String, String> scenarioStates;

  private Selection(
      Call call,
      List<Layer> layers,
      Bindings input,
      Consumer<Stub> onMatch,
      boolean opening,
      Runnable onNone) {
    this.call = call;
    this.layers = layers;
    this.input = input;
    this.onMatch = onMatch;
    this.opening = opening;
    this.onNone = onNone;
  }

  /** Chooses a stub for a request. With none, {@code onNone} runs and the call is passed on. */
  static void onRequest(
      Call call, List<Layer> layers, Bindings input, Consumer<Stub> onMatch, Runnable onNone) {
    new Selection(call, layers, input, onMatch, false, onNone).search();
  }

  /** Chooses among the {@code onOpen} stubs. */
  static void onOpen(
      Call call, List<Layer> layers, Bindings input, Consumer<Stub> onMatch, Runnable onNone) {
    new Selection(call, layers, input, onMatch, true, onNone).search();
  }

  private void search() {
    Effort.run(call, this::search);
  }

  private void search(Effort effort) {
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
      judged = null;
      if (take(stub, failed)) {
        return;
      }
    }
    judged = null;
    onNone.run();
    if (opening) {
      return;
    }
    if (effort.isTimed()) {
      // Explaining costs what the search did, so it is done while on this thread.
      Miss miss = nearMiss().explain(layers, input, call.schema());
      call.pass(() -> miss);
    } else {
      NearMiss explanation = nearMiss();
      call.pass(() -> explanation.explain(layers, input, call.schema()));
    }
  }

  private void askWorker(Stub stub, Condition condition) {
    call.offload(
        () -> {
          Condition failed = condition.holds(input) ? null : condition;
          call.execute(
              () -> {
                if (!take(stub, failed)) {
                  search();
                }
              });
        });
  }

  /** Goes on with a stub whose fields match. False means that the search is to move on. */
  private boolean take(Stub stub, @Nullable Condition failed) {
    if (failed != null) {
      nearMiss().note(stub, "if", failed.source(), "false");
      return false;
    }
    if (!stub.isStateless()) {
      checkScenario(stub);
    } else if (comesUp(stub)) {
      onMatch.accept(stub);
    } else {
      return false;
    }
    return true;
  }

  private @Nullable Stub next() {
    for (; layer < layers.size(); layer++, position = -1, candidates = null) {
      Layer current = layers.get(layer);
      if (opening) {
        if (++position < current.onOpen.size()) {
          return current.onOpen.get(position);
        }
        continue;
      }
      if (candidates == null) {
        candidates = current.index.candidates(input);
      }
      position = candidates.after(position);
      if (position >= 0) {
        return current.onRequest.get(position);
      }
    }
    return null;
  }

  private boolean comesUp(Stub stub) {
    Stub.Chance chance = stub.chance();
    if (chance == null || chance.comesUp()) {
      return true;
    }
    nearMiss().note(stub, "chance", "a draw below " + chance.probability(), "a higher one");
    return false;
  }

  private void checkScenario(Stub stub) {
    Stub.Scenario scenario = stub.scenario();
    String from = scenario == null ? null : scenario.from();
    if (scenario == null || from == null) {
      claim(stub);
      return;
    }
    Map<String, String> states = scenarioStates != null ? scenarioStates : new HashMap<>();
    scenarioStates = states;
    String state = states.get(scenario.name());
    if (state == null) {
      then(
          call.state().get(Stub.Scenario.TABLE, scenario.name()),
          stored -> {
            states.put(scenario.name(), stored == null ? Stub.Scenario.START : stored);
            checkScenario(stub);
          });
    } else if (state.equals(from)) {
      claim(stub);
    } else {
      nearMiss().note(stub, "scenario " + scenario.name(), "state " + from, "state " + state);
      call.execute(this::search);
    }
  }

  private void claim(Stub stub) {
    if (!comesUp(stub)) {
      call.execute(this::search);
      return;
    }
    then(
        call.state().apply(changes(stub)),
        claimed -> {
          if (claimed) {
            onMatch.accept(stub);
          } else {
            refused(stub);
          }
        });
  }

  /** Either the stub is used up, or another call moved its scenario first. */
  private void refused(Stub stub) {
    Stub.Times times = stub.times();
    if (times == null) {
      restart();
    } else if (stub.scenario() == null) {
      usedUp(stub, times);
    } else {
      then(
          call.state().get(Stub.Times.TABLE, times.counter()),
          count -> {
            if ((count == null ? 0 : Long.parseLong(count)) >= times.limit()) {
              usedUp(stub, times);
            } else {
              restart();
            }
          });
    }
  }

  private void usedUp(Stub stub, Stub.Times times) {
    nearMiss().note(stub, "times", "at most " + Words.count(times.limit(), "call"), "one more");
    search();
  }

  private void restart() {
    new Selection(call, layers, input, onMatch, opening, onNone).search();
  }

  private static List<Change> changes(Stub stub) {
    List<Change> changes = new ArrayList<>(2);
    Stub.Times times = stub.times();
    if (times != null) {
      changes.add(new Change.Count(Stub.Times.TABLE, times.counter(), times.limit()));
    }
    Stub.Scenario scenario = stub.scenario();
    if (scenario != null) {
      String from = scenario.from();
      String to =
          Stub.Scenario.stored(requireNonNull(scenario.to() != null ? scenario.to() : from));
      changes.add(
          from == null
              ? new Change.Put(Stub.Scenario.TABLE, scenario.name(), to)
              : new Change.Swap(
                  Stub.Scenario.TABLE, scenario.name(), Stub.Scenario.stored(from), to));
    }
    return changes;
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

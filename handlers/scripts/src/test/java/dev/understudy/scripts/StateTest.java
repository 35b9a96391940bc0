package dev.understudy.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.call.Call;
import dev.understudy.state.Change;
import dev.understudy.state.State;
import dev.understudy.state.StateStore;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.TestClient;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StateTest {
  @RegisterExtension final Lab lab = new Lab();

  @Test
  void getsSetsListsUpdatesAndDeletes() {
    assertThat(
            lab.evaluating()
                .evaluate(
                    """
                    const { state } = call;
                    await state.set("b/1", { n: 1 });
                    await state.set(7, "seven");
                    await state.set("b/2", null);
                    const updated = await state.update("b/1", ({ n }) => ({ n: n + 1 }));
                    return [updated, await state.get("7"), await state.list("b/"), await state.delete(7), await state.delete(7), typeof await state.get(7)];
                    """))
        .isEqualTo("[{'n':2},'seven',[['b/1',{'n':2}],['b/2',null]],true,false,'undefined']");
  }

  @Test
  void keepsTheTypesThatMessagesHold() {
    lab.evaluating()
        .evaluate(
            """
            await call.state.set("k", [2n ** 64n, Uint8Array.of(1), new Date(5), NaN, new Map([[1, new Set([2])]]), { $bigint: "1" }]);
            return console.log(await call.state.get("k"));
            """);

    assertThat(lab.log)
        .containsExactly(
            "[ 18446744073709551616n, Uint8Array [ 1 ], 1970-01-01T00:00:00.005Z, NaN, Map { 1 => Set [ 2 ] }, { $bigint: \"1\" } ]");
    assertThat(lab.evaluate("call.state.set('k', () => {})"))
        .isEqualTo("TypeError: a function cannot be stored or cloned");
    assertThat(lab.evaluate("call.state.get()"))
        .isEqualTo("TypeError: a state key is a string or a number, not undefined");
  }

  @Test
  void isScopedAndReset() {
    TestClient shared = lab.evaluating().client;
    TestClient mine = shared.withHeader("x-understudy-scope", "mine");
    String count = "call.state.update('n', (n = 0) => n + 1)";

    assertThat(Stream.of(shared, shared, mine).map(client -> Lab.evaluate(client, count)))
        .containsExactly("1", "2", "1");
    assertThat(lab.state.scope("mine").list("script").join()).isEqualTo(Map.of("n", "1"));
    lab.state.reset("mine").join();
    assertThat(Stream.of(shared, mine).map(client -> Lab.evaluate(client, count)))
        .containsExactly("3", "1");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void updatesAreAtomic(boolean remote) {
    if (remote) {
      lab.state = new Distant(lab.state);
    }
    lab.evaluating();
    List<OpenCall> calls =
        Stream.generate(() -> lab.client.open("One"))
            .limit(30)
            .map(
                call ->
                    call.send(
                            Lab.note(
                                "call.state.update('n', async (n = 0) => (await sleep(0), n + 1))"))
                        .halfClose())
            .toList();

    assertThat(calls.stream().map(call -> Lab.text(call.awaitEnd())).distinct()).hasSize(30);
    assertThat(lab.evaluate("call.state.list()")).isEqualTo("[['n',30]]");
  }

  @Test
  void reachesTheRecordsOfResources() {
    State shared = lab.state.scope(Call.SHARED_SCOPE);
    shared
        .apply(
            List.of(
                new Change.Put("resource:lab.All", "a", "{\"displayName\":\"A\",\"big\":\"5\"}")))
        .join();
    lab.evaluating();

    assertThat(
            lab.evaluate(
                "call.state.resource('lab.All').get('a').then((r) => [r.display_name, r.big, r.small])"))
        .isEqualTo("['A',5,0]");
    lab.evaluate("call.state.resource('All').set('b', { display_name: 'B', at: new Date(0) })");
    assertThat(shared.get("resource:lab.All", "b").join())
        .isEqualTo("{\"displayName\":\"B\",\"at\":\"1970-01-01T00:00:00Z\"}");
    assertThat(lab.evaluate("call.state.resource('lab.All').set('c', { nope: 1 })"))
        .contains("nope");
    assertThat(lab.evaluate("call.state.resource('lab.Al')")).contains("did you mean \"lab.All\"");
  }

  /** A store whose answers come later and on another thread, as those over a network do. */
  private record Distant(StateStore store) implements StateStore {
    @Override
    public State scope(String name) {
      State near = store.scope(name);
      return new State() {
        @Override
        public CompletableFuture<String> get(String table, String key) {
          return later(near.get(table, key));
        }

        @Override
        public CompletableFuture<Map<String, String>> list(String table) {
          return later(near.list(table));
        }

        @Override
        public CompletableFuture<Boolean> apply(List<Change> changes) {
          return later(near.apply(changes));
        }
      };
    }

    @Override
    public CompletableFuture<?> reset(String scope) {
      return store.reset(scope);
    }

    @Override
    public CompletableFuture<?> resetAll() {
      return store.resetAll();
    }

    private static <T> CompletableFuture<T> later(CompletableFuture<T> answer) {
      return answer.thenApplyAsync(
          value -> value,
          CompletableFuture.delayedExecutor(1, TimeUnit.MILLISECONDS, Runnable::run));
    }
  }
}

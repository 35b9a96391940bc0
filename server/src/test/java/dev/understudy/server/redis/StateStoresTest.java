package dev.understudy.server.redis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.state.Change;
import dev.understudy.state.Slice;
import dev.understudy.state.State;
import dev.understudy.state.StateStore;
import dev.understudy.testing.Command;
import dev.understudy.testing.Daemon;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Redis against the store in memory, which is the reference. */
class StateStoresTest {
  private static final List<String> SCOPES = List.of("", "a", "a:t", "é *");
  private static final List<String> TABLES = List.of("t", "t:t", "resource:a.B");
  private static final List<String> KEYS = List.of("", "k", "k 2", "ключ", "=");
  private static final List<String> VALUES = Arrays.asList(null, null, "", "1 2", "=", "\0😀");

  private final Random random = new Random(1);

  @Test
  void bothStoresGiveTheSameAnswers(@TempDir Path folder) throws IOException {
    try (Daemon redis = Daemon.redis(folder);
        RedisStorage storage =
            RedisStorage.connect(
                new RedisAddress(false, null, null, "127.0.0.1", redis.port, 0, "p:", null),
                0,
                0,
                line -> {})) {
      StateStore memory = StateStore.inMemory();
      List<Object> expected = new ArrayList<>();
      List<CompletableFuture<?>> actual = new ArrayList<>();
      // Nothing is awaited in between, so this also holds Redis to the order of the requests.
      for (int i = 0; i < 5000; i++) {
        Function<StateStore, CompletableFuture<?>> step = step();
        expected.add(step.apply(memory).join());
        actual.add(step.apply(storage.state));
      }

      assertThat(actual.stream().<Object>map(CompletableFuture::join).toList())
          .isEqualTo(expected)
          .contains(true, false);
    }
  }

  /** As one that a released server has stored, and goes on writing. */
  @Test
  void aTableThatWasWrittenWithoutItsOrderIsReadByThePage(@TempDir Path folder) throws IOException {
    try (Daemon redis = Daemon.redis(folder);
        RedisStorage storage =
            RedisStorage.connect(
                new RedisAddress(false, null, null, "127.0.0.1", redis.port, 0, "p:", null),
                0,
                0,
                line -> {})) {
      Consumer<String> write =
          words ->
              Command.run(
                      folder,
                      Stream.concat(
                              Stream.of("redis-cli", "-p", redis.port), Stream.of(words.split(",")))
                          .toArray())
                  .successfulOutput();
      State state = storage.state.scope("");
      write.accept("HSET,p:state::t,c,30 C,a,4 A,b,20 B");
      assertThat(withoutPlaces(state.slice("t", 5, 9).join())).isEqualTo("[b=B, c=C] of 3");
      write.accept("HSET,p:state::t,d,31 D");
      assertThat(withoutPlaces(state.slice("t", 30, 9).join())).isEqualTo("[c=C, d=D] of 4");
      write.accept("HSET,p:state::t,a,32 A");
      assertThat(withoutPlaces(state.slice("t", 0, 1).join())).isEqualTo("[b=B] of 4");
    }
  }

  private static String withoutPlaces(Slice slice) {
    return slice.rows().stream().map(row -> row.key() + "=" + row.value()).toList()
        + " of "
        + slice.tableSize();
  }

  private Function<StateStore, CompletableFuture<?>> step() {
    String scope = pick(SCOPES);
    String table = pick(TABLES);
    String key = pick(KEYS);
    int kind = random.nextInt(200);
    if (kind < 3) {
      return store ->
          (kind == 0 ? store.resetAll() : store.reset(scope)).thenApply(done -> "reset");
    }
    if (kind < 50) {
      return store -> store.scope(scope).get(table, key);
    }
    if (kind < 75) {
      int limit = 1 + random.nextInt(4);
      return store ->
          store.scope(scope).slice(table, 0, limit).thenApply(StateStoresTest::withoutPlaces);
    }
    if (kind < 100) {
      return store -> store.scope(scope).list(table).thenApply(Map::toString);
    }
    List<Change> changes = new ArrayList<>();
    for (String each : KEYS) {
      switch (random.nextInt(10)) {
        case 0, 1 -> changes.add(new Change.Put(table, each, pick(VALUES)));
        case 2 -> changes.add(new Change.Swap(table, each, pick(VALUES), pick(VALUES)));
        case 3 ->
            changes.add(
                new Change.Count("counts", each, random.nextBoolean() ? 3 : Long.MAX_VALUE));
        default -> {}
      }
    }
    return store -> store.scope(scope).apply(changes);
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}

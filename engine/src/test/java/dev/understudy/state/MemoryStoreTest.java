package dev.understudy.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MemoryStoreTest {
  private final StateStore store = new MemoryStore(2, 10_000);
  private final State state = store.scope("a");

  @Test
  void changesAreMadeAllOrNone() {
    assertThat(
            state
                .apply(
                    List.of(new Change.Count("n", "k", 1), new Change.Swap("t", "k", "other", "v")))
                .join())
        .isFalse();
    assertThat(state.get("n", "k").join()).isNull();

    assertThat(
            state
                .apply(List.of(new Change.Count("n", "k", 1), new Change.Swap("t", "k", null, "v")))
                .join())
        .isTrue();
    assertThat(
            state
                .apply(List.of(new Change.Put("t", "k", null), new Change.Count("n", "k", 1)))
                .join())
        .isFalse();
    assertThat(state.get("n", "k").join()).isEqualTo("1");
    assertThat(state.get("t", "k").join()).isEqualTo("v");
  }

  @Test
  void aTableListsInTheOrderOfFirstSetting() {
    Stream.of("b", "a", "c", "b").forEach(key -> put(state, key, "v"));
    put(state, "a", null);

    assertThat(state.list("t").join().keySet()).containsExactly("b", "c");
  }

  @Test
  void scopesAreApartAndLimited() {
    put(state, "k", "v");
    put(store.scope("b"), "k", "w");
    assertThat(store.scope("c").get("t", "k").join()).isNull();
    assertThatThrownBy(() -> put(store.scope("c"), "k", "x"))
        .hasMessageContaining("RESOURCE_EXHAUSTED: 2 scopes already hold state");

    store.reset("b").join();
    put(store.scope("c"), "k", "x");
    assertThat(state.get("t", "k").join()).isEqualTo("v");
  }

  @Test
  void aValuePastTheLimitChangesNothing() {
    put(state, "k", "x".repeat(3000));

    assertThatThrownBy(() -> put(state, "k", "y".repeat(10_000)))
        .hasMessageContaining("state is at its limit");
    assertThat(state.get("t", "k").join()).startsWith("x");
    IntStream.range(0, 100).forEach(i -> put(state, "k", "z".repeat(3000)));
  }

  private static void put(State state, String key, String value) {
    state.apply(List.of(new Change.Put("t", key, value))).join();
  }
}

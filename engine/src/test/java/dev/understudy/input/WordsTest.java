package dev.understudy.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WordsTest {
  @ParameterizedTest
  @CsvSource({"'', ''", "abc, abc", "abcd, abc...", "a😀b, a😀...", "ab😀, ab..."})
  void shortensWithoutSplittingACharacter(String text, String shortened) {
    assertThat(Words.shorten(text, 3)).isEqualTo(shortened);
  }

  @Test
  void saysWhenAListGoesOn() {
    assertThat(Words.list(List.of("a", "b"), 2)).isEqualTo("a, b");
    assertThat(Words.list(List.of("a", "b", "c"), 2)).isEqualTo("a, b, ...");
  }
}

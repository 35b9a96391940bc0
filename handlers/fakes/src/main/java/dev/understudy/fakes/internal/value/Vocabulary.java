package dev.understudy.fakes.internal.value;

import com.google.common.collect.ImmutableList;
import java.util.Locale;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import net.datafaker.Faker;

/**
 * Lists of realistic words, drawn from Datafaker once, when this class is first used. Asking it for
 * each value would read its files on a transport thread, and cost far more than the rest of a call.
 */
enum Vocabulary {
  // The sizes of the lists that a persona picks from are coprime, so every pairing can come up.
  FIRST_NAME(199, faker -> faker.name().firstName()),
  LAST_NAME(211, faker -> faker.name().lastName()),
  COMPANY(101, faker -> faker.company().name()),
  CITY(103, faker -> faker.address().city()),
  STREET(107, faker -> faker.address().streetAddress()),
  STATE(53, faker -> faker.address().state()),
  JOB(100, faker -> faker.job().title()),
  PRODUCT(200, faker -> faker.commerce().productName()),
  CATEGORY(50, faker -> faker.commerce().material()),
  COLOUR(50, faker -> faker.color().name()),
  TITLE(150, faker -> faker.book().title()),
  GENRE(50, faker -> faker.book().genre()),
  NOUN(100, faker -> plain(faker.word().noun())),
  ADJECTIVE(100, faker -> plain(faker.word().adjective())),
  SENTENCE(200, faker -> faker.company().catchPhrase() + " to " + faker.company().bs() + ".");

  private final ImmutableList<String> words;

  Vocabulary(int size, Function<Faker, String> source) {
    words =
        Stream.generate(() -> source.apply(Source.FAKER))
            .limit(size)
            .collect(ImmutableList.toImmutableList());
  }

  /** Only the lower-case letters, as fits a host name or a user name. */
  static String plain(String word) {
    StringBuilder letters = new StringBuilder();
    word.toLowerCase(Locale.ROOT)
        .chars()
        .filter(letter -> letter >= 'a' && letter <= 'z')
        .forEach(letters::appendCodePoint);
    return letters.toString();
  }

  String any(Draw draw) {
    return draw.pick(words);
  }

  String personal(Draw draw) {
    return draw.personal(words);
  }

  private static final class Source {
    static final Faker FAKER = new Faker(Locale.ENGLISH, new Random(0));
  }
}

package dev.understudy.fakes.internal.value;

import java.time.Instant;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;

/** The chance, and the little context, behind the values of one reply. For one thread. */
public final class Draw {
  // A repeatable reply cannot read the clock, so its past and future lie well either side of now.
  private static final long FIXED_PAST = Instant.parse("2026-01-01T00:00:00Z").getEpochSecond();
  private static final long FIXED_FUTURE = Instant.parse("2036-01-01T00:00:00Z").getEpochSecond();

  private final SplittableRandom random;
  final long pastEnds;
  final long futureBegins;

  /** The resource name that made-up names should lie under, or empty. */
  final String parent;

  /** Picks who and where a message is about, so that its name and its email agree. */
  private int persona;

  /** How many values in a row have been refused. Makers stray further as it grows. */
  private int refusals;

  /**
   * A draw whose values follow from the seed alone if {@code repeatable}, else from the date too.
   */
  public Draw(long seed, boolean repeatable, String parent) {
    this.random = new SplittableRandom(seed);
    this.parent = parent;
    long now = Instant.now().getEpochSecond();
    pastEnds = repeatable ? FIXED_PAST : now;
    futureBegins = repeatable ? FIXED_FUTURE : now;
  }

  /** A number from 0 to {@code bound - 1}. */
  public int below(int bound) {
    return random.nextInt(bound);
  }

  /** A number in a range that includes both ends. */
  public long between(long low, long high) {
    return random.nextLong(low, high + 1);
  }

  public boolean coin() {
    return random.nextBoolean();
  }

  public <T> T pick(List<T> choices) {
    return choices.get(below(choices.size()));
  }

  /** Moves on to another person and place, and gives the last for {@link #resume}. */
  public int newPersona() {
    int earlier = persona;
    persona = below(Integer.MAX_VALUE);
    return earlier;
  }

  public void resume(int earlierPersona) {
    persona = earlierPersona;
  }

  /** Makes a value after so many were refused. */
  public <T> T after(int refused, Supplier<T> maker) {
    int earlier = refusals;
    refusals += refused;
    try {
      return maker.get();
    } finally {
      refusals = earlier;
    }
  }

  public int refusals() {
    return refusals;
  }

  /** The persona's own choice, the same each time; but a refused value is not made again. */
  String personal(List<String> choices) {
    return refusals > 0 ? pick(choices) : choices.get(persona % choices.size());
  }

  String letters(String alphabet, int length) {
    StringBuilder text = new StringBuilder(length);
    for (int i = 0; i < length; i++) {
      text.append(alphabet.charAt(below(alphabet.length())));
    }
    return text.toString();
  }

  SplittableRandom random() {
    return random;
  }
}

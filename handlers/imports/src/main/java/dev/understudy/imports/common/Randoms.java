package dev.understudy.imports.common;

import java.util.UUID;
import java.util.random.RandomGenerator;

/** Random values from a stub's own generator, so that a seed governs them. */
public final class Randoms {
  private Randoms() {}

  /** Of version 4. */
  public static String uuid(RandomGenerator random) {
    return new UUID(
            (random.nextLong() & ~0xf000L) | 0x4000L, (random.nextLong() >>> 2) | Long.MIN_VALUE)
        .toString();
  }
}

package dev.understudy.stubs.reading;

import dev.understudy.stubs.internal.template.FileValues;

/**
 * What depends on where a stub comes from.
 *
 * @param isLiteral whether its conditions may hold text that only looks like a template
 */
public record Origin(FileValues files, boolean isLiteral) {
  /** Whoever can add a stub over the network must not be able to read the server's files. */
  public static final Origin ADDED = new Origin(FileValues.refused(true), false);

  /** A recording, or a stub that was accepted before, perhaps by an earlier release. */
  public static final Origin STORED = new Origin(FileValues.refused(false), true);
}

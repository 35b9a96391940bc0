package dev.understudy.stubs.verify;

import dev.understudy.Internal;

/**
 * What a {@link Verification} found.
 *
 * @param message empty if it passed; else what was expected and what happened, on several lines
 * @param settled whether further calls cannot change it, so that there is no use in waiting
 */
@Internal
public record Verdict(boolean passed, boolean settled, String message) {
  static Verdict pass(boolean settled) {
    return new Verdict(true, settled, "");
  }
}

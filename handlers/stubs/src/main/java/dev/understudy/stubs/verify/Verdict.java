package dev.understudy.stubs.verify;

import java.util.List;

/**
 * What a {@link Verification} found.
 *
 * @param settled whether further calls cannot change it, so that there is no use in waiting
 * @param message empty if it passed; else what was expected and what happened, on several lines
 * @param warnings reasons to think that a claim which passed does not say what its author meant
 */
public record Verdict(boolean passed, boolean settled, String message, List<String> warnings) {}

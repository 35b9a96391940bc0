package dev.understudy.schema.internal.tree;

import org.jspecify.annotations.Nullable;

/** The comments of a declaration, and its first and last tokens. */
public record Docs(@Nullable String leading, @Nullable String trailing, Token first, Token last) {}

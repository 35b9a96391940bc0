package dev.understudy.scripts;

import dev.understudy.call.Interceptor;
import dev.understudy.input.Position;
import org.jspecify.annotations.Nullable;

/**
 * A handler or interceptor that a script exports.
 *
 * @param method the one that it answers; null for an interceptor
 * @param code a handler's never goes on to the next
 */
record Export(Position place, @Nullable String method, Interceptor code) {}

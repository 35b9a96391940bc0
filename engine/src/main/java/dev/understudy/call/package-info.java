/**
 * What a handler sees: one {@code Call} for all four call kinds and every protocol. Start from
 * {@link dev.understudy.call.Call}.
 */
@NullMarked
package dev.understudy.call;

import org.jspecify.annotations.NullMarked;

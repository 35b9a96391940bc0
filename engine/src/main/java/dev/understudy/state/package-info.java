/**
 * What handlers remember between calls, kept apart by scope. Start from {@link
 * dev.understudy.state.State}.
 */
@NullMarked
package dev.understudy.state;

import org.jspecify.annotations.NullMarked;

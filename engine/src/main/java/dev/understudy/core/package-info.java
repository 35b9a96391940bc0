/**
 * Turns settings into a running server, with whatever features are on the class path. It names none
 * of them. Start at {@code Feature}, then {@code RunningServer}.
 */
@Internal
@NullMarked
package dev.understudy.core;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;

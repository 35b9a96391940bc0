/** Turns what the settings name into routes, and again when it changes. Start at {@code Loader}. */
@NullMarked
package dev.understudy.server.load;

import org.jspecify.annotations.NullMarked;

/** What a handler sees: one {@code Call} for all four call kinds and every protocol. */
@NullMarked
package dev.understudy.call;

import org.jspecify.annotations.NullMarked;

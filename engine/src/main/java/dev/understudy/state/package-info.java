/** What handlers remember between calls, kept apart by scope. */
@NullMarked
package dev.understudy.state;

import org.jspecify.annotations.NullMarked;

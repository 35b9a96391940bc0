/** Reads and checks {@code buf.validate} rules. */
@NullMarked
package dev.understudy.fakes.internal.rules;

import org.jspecify.annotations.NullMarked;

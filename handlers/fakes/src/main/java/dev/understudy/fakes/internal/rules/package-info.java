/**
 * Reads and checks {@code buf.validate} rules. Start from {@link
 * dev.understudy.fakes.internal.rules.Checker}.
 */
@NullMarked
package dev.understudy.fakes.internal.rules;

import org.jspecify.annotations.NullMarked;

/**
 * Puts made-up values together into whole replies. Start from {@link
 * dev.understudy.fakes.internal.generate.ReplyGenerator}.
 */
@NullMarked
package dev.understudy.fakes.internal.generate;

import org.jspecify.annotations.NullMarked;

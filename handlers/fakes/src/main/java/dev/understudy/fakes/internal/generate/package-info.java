/** Puts made-up values together into whole replies. */
@NullMarked
package dev.understudy.fakes.internal.generate;

import org.jspecify.annotations.NullMarked;

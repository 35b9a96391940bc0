/** Claims about recorded calls, and why they fail. Start at {@code Verification}. */
@NullMarked
package dev.understudy.stubs.verify;

import org.jspecify.annotations.NullMarked;

/** Claims about recorded calls, and why they fail. Start at {@code Verification}. */
@Internal
@NullMarked
package dev.understudy.stubs.verify;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;

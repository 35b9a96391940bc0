/** Chooses a stub for each request, and plays it. Start at {@code StubSet}. */
@Internal
@NullMarked
package dev.understudy.stubs.playing;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;

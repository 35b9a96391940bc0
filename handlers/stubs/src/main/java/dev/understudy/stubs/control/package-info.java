/** What a test does to a server: stub, verify, reset. Start at {@code Control}. */
@Internal
@NullMarked
package dev.understudy.stubs.control;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;

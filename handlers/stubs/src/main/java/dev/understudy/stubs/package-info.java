/**
 * Stubs. Start at {@code StubsFeature}. They are written in documents, which {@code reading} turns
 * into the {@code model}. The {@code library} keeps them, {@code playing} answers calls with them,
 * {@code verify} judges claims about those calls, and {@code control} is how tests reach all that.
 */
@Internal
@NullMarked
package dev.understudy.stubs;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;

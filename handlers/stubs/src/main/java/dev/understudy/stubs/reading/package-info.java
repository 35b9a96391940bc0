/** Turns documents into stubs, checked against a schema. Start at {@code StubReader}. */
@Internal
@NullMarked
package dev.understudy.stubs.reading;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;

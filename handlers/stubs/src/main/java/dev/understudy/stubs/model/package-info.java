/** A stub once it has been read. Start at {@code Stub}. */
@Internal
@NullMarked
package dev.understudy.stubs.model;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;

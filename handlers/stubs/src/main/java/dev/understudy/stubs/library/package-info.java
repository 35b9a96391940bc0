/** The stubs of a server, through reloads and changes. Start at {@code StubLibrary}. */
@Internal
@NullMarked
package dev.understudy.stubs.library;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;

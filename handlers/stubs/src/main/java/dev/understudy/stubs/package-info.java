/**
 * Stubs: read from documents, chosen for each request, and played. Start at {@code StubLibrary}.
 */
@NullMarked
package dev.understudy.stubs;

import org.jspecify.annotations.NullMarked;

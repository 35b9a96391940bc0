/** Typed matchers over requests and metadata, and their index. Not public API. */
@NullMarked
package dev.understudy.stubs.internal.match;

import org.jspecify.annotations.NullMarked;

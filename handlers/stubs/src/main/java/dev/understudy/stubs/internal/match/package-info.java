/**
 * Typed matchers over requests and metadata, and their index. Start from {@link
 * dev.understudy.stubs.internal.match.CallPattern}. Not public API.
 */
@NullMarked
package dev.understudy.stubs.internal.match;

import org.jspecify.annotations.NullMarked;

/**
 * What the two formats share. Start at {@code Fitting}, a matcher in our terms, and {@code
 * Convertible}.
 */
@Internal
@NullMarked
package dev.understudy.imports.common;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;

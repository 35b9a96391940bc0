/**
 * Go's text/template, with GripMock's functions. Start at {@code GoTemplate}. A template sees only
 * the values that it is given, and no class.
 */
@Internal
@NullMarked
package dev.understudy.imports.go;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;

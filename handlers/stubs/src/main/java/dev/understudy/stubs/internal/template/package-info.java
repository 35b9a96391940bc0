/** CEL expressions, and the replies and text made from them. Not public API. */
@NullMarked
package dev.understudy.stubs.internal.template;

import org.jspecify.annotations.NullMarked;

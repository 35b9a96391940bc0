/**
 * CEL expressions, and the replies and text made from them. Start from {@link
 * dev.understudy.stubs.internal.template.Templates}. Not public API.
 */
@NullMarked
package dev.understudy.stubs.internal.template;

import org.jspecify.annotations.NullMarked;

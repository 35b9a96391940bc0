/**
 * Makes up single values that suit a field's name, type and rules. Start from {@link
 * dev.understudy.fakes.internal.value.Makers}.
 */
@NullMarked
package dev.understudy.fakes.internal.value;

import org.jspecify.annotations.NullMarked;

/**
 * Users' files as text, and the problems found in them. Start from {@link
 * dev.understudy.input.Problems}.
 */
@NullMarked
package dev.understudy.input;

import org.jspecify.annotations.NullMarked;

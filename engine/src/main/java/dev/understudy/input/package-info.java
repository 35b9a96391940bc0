/** Users' files as text, and the problems found in them. */
@NullMarked
package dev.understudy.input;

import org.jspecify.annotations.NullMarked;

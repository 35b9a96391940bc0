/** The bounded record of recent calls. */
@NullMarked
package dev.understudy.journal;

import org.jspecify.annotations.NullMarked;

/** The bounded record of recent calls. Start from {@link dev.understudy.journal.Journal}. */
@NullMarked
package dev.understudy.journal;

import org.jspecify.annotations.NullMarked;

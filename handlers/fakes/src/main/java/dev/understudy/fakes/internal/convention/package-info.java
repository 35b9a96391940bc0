/** What the names and annotations in a schema say about its meaning. */
@NullMarked
package dev.understudy.fakes.internal.convention;

import org.jspecify.annotations.NullMarked;

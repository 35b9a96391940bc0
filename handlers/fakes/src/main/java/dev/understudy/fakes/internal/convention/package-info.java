/**
 * What the names and annotations in a schema say about its meaning. Start from {@link
 * dev.understudy.fakes.internal.convention.Kinds}.
 */
@NullMarked
package dev.understudy.fakes.internal.convention;

import org.jspecify.annotations.NullMarked;

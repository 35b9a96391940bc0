/**
 * The filter and order of a list. Start at {@link dev.understudy.fakes.internal.query.ListFilter}.
 */
@NullMarked
package dev.understudy.fakes.internal.query;

import org.jspecify.annotations.NullMarked;

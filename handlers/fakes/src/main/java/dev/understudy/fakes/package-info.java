/**
 * A backend from a schema alone: {@link FakeData}, {@link Crud} and {@code Validation}. Start from
 * {@link dev.understudy.fakes.FakeFeature}.
 */
@NullMarked
package dev.understudy.fakes;

import org.jspecify.annotations.NullMarked;

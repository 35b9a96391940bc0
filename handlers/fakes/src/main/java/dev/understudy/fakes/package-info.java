/** A backend from a schema alone: {@link FakeData}, {@link Crud} and {@link Validation}. */
@NullMarked
package dev.understudy.fakes;

import org.jspecify.annotations.NullMarked;

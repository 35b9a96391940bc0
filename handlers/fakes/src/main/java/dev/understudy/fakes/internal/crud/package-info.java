/**
 * Carries out the inferred operations on the engine's state. Start from {@link
 * dev.understudy.fakes.internal.crud.CrudResponder}.
 */
@NullMarked
package dev.understudy.fakes.internal.crud;

import org.jspecify.annotations.NullMarked;

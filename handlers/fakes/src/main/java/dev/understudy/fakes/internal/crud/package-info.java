/** Carries out the inferred operations on the engine's state. */
@NullMarked
package dev.understudy.fakes.internal.crud;

import org.jspecify.annotations.NullMarked;

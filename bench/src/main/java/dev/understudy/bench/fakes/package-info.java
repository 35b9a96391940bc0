/**
 * Calls every method of googleapis on a server that has only its schema. Start from {@link
 * dev.understudy.bench.fakes.FakesBench}.
 */
@NullMarked
package dev.understudy.bench.fakes;

import org.jspecify.annotations.NullMarked;

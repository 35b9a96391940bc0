/** Calls every method of googleapis on a server that has only its schema. */
@NullMarked
package dev.understudy.bench.fakes;

import org.jspecify.annotations.NullMarked;

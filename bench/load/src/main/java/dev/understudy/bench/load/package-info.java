/**
 * The load benchmark: starts each side as a process of its own, and drives it with h2load. Start
 * from {@link dev.understudy.bench.load.LoadBench}.
 */
@NullMarked
package dev.understudy.bench.load;

import org.jspecify.annotations.NullMarked;

/** The load benchmark: starts each side as a process of its own, and drives it with h2load. */
@NullMarked
package dev.understudy.bench.load;

import org.jspecify.annotations.NullMarked;

/**
 * The servers that Understudy is compared with, and the data that all sides serve. Start from
 * {@link dev.understudy.bench.load.baseline.GeneratedServer}.
 */
@NullMarked
package dev.understudy.bench.load.baseline;

import org.jspecify.annotations.NullMarked;

/**
 * The cost of one more server in a test suite, against grpcmock. Start from {@link
 * dev.understudy.bench.testkit.StartBench}.
 */
@NullMarked
package dev.understudy.bench.testkit;

import org.jspecify.annotations.NullMarked;

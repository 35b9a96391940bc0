/** The cost of one more server in a test suite, against grpcmock. */
@NullMarked
package dev.understudy.bench.testkit;

import org.jspecify.annotations.NullMarked;

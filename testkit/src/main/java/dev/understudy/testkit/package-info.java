/** A gRPC server inside a Java test. Begin at {@link dev.understudy.testkit.Understudy}. */
@NullMarked
package dev.understudy.testkit;

import org.jspecify.annotations.NullMarked;

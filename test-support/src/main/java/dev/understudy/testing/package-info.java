/** What the tests of all modules share: outside tools, and a plain grpc-java client. */
@NullMarked
package dev.understudy.testing;

import org.jspecify.annotations.NullMarked;

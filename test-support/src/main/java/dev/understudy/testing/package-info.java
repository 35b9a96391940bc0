/**
 * What the tests of all modules share: outside tools, and a plain grpc-java client. Start from
 * {@link dev.understudy.testing.TestClient}.
 */
@NullMarked
package dev.understudy.testing;

import org.jspecify.annotations.NullMarked;

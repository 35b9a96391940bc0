/** The gRPC transport, over a socket or in-process. */
@NullMarked
package dev.understudy.grpc;

import org.jspecify.annotations.NullMarked;

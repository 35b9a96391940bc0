/**
 * The gRPC transport, over a socket or in-process. Start from {@link
 * dev.understudy.grpc.GrpcServer}.
 */
@NullMarked
package dev.understudy.grpc;

import org.jspecify.annotations.NullMarked;

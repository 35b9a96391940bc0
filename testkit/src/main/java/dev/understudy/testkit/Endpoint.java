package dev.understudy.testkit;

import dev.understudy.grpc.GrpcServer;
import io.grpc.ClientInterceptor;
import io.grpc.ManagedChannel;
import java.util.List;
import java.util.function.Function;

/** A listening server, and the way to it. */
record Endpoint(
    GrpcServer server, String target, Function<List<ClientInterceptor>, ManagedChannel> channels) {}

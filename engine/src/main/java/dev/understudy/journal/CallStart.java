package dev.understudy.journal;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.Internal;
import dev.understudy.schema.Schema;
import io.grpc.Deadline;
import io.grpc.Metadata;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a call as it begins.
 *
 * @param method {@code pkg.Service/Method}
 * @param descriptor null if the schema has no such method
 */
@Internal
public record CallStart(
    String method,
    @Nullable MethodDescriptor descriptor,
    Schema schema,
    String scope,
    String protocol,
    @Nullable SocketAddress peer,
    Metadata metadata,
    @Nullable Deadline deadline) {}

package dev.understudy.contract;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Payload;
import dev.understudy.schema.Schema;
import io.grpc.Metadata;
import io.grpc.Status;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A call to a real service, whose client sent all its requests at once.
 *
 * @param arrivals for each reply and then for the end, the time since the start
 * @param status null if the call was left before its end
 */
public record ObservedCall(
    Schema schema,
    MethodDescriptor method,
    Metadata sent,
    List<Payload> requests,
    Metadata headers,
    List<Payload> replies,
    List<Duration> arrivals,
    @Nullable Status status,
    Metadata trailers) {}

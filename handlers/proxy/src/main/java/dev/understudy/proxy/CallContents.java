package dev.understudy.proxy;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Payload;
import dev.understudy.schema.Schema;
import io.grpc.Metadata;
import io.grpc.Status;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What has passed in one call, whether it was captured on its way or read from the journal. */
class CallContents {
  final Schema schema;
  final MethodDescriptor method;
  final Metadata requestMetadata;
  List<Payload> requests = List.of();
  final List<Payload> replies = new ArrayList<>();

  /** For each request, how many replies came before it. */
  final List<Integer> repliesBefore = new ArrayList<>();

  Metadata headers = new Metadata();
  Metadata trailers = new Metadata();

  /** Null if the client left before the end. */
  @Nullable Status status;

  boolean halfClosed;

  /** How many replies came before the client had finished. */
  int repliesBeforeClose;

  /** For each reply and then for the end, the time since the message before it, either way. */
  final List<Duration> waits = new ArrayList<>();

  CallContents(Schema schema, MethodDescriptor method, Metadata requestMetadata) {
    this.schema = schema;
    this.method = method;
    this.requestMetadata = requestMetadata;
  }

  boolean isBidi() {
    return method.isClientStreaming() && method.isServerStreaming();
  }
}

package dev.understudy.client;

import com.google.protobuf.DynamicMessage;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.List;

/** Replies kept for a {@link Result}, within a limit: a stream may have no end. */
final class Gathered {
  private static final long MAX_BYTES = 64L << 20;

  /** About what a decoded message takes beyond its bytes. */
  private static final int MESSAGE_OVERHEAD = 512;

  static final Status TOO_MUCH =
      Status.RESOURCE_EXHAUSTED.withDescription(
          "the replies are over the limit of 64 MiB for one result; read them as a stream");

  private final List<DynamicMessage> replies = new ArrayList<>(1);
  private long bytes;

  /** Keeps a reply if there is room. There always is for the first. */
  boolean add(DynamicMessage reply, int size) {
    bytes += MESSAGE_OVERHEAD + size;
    return (replies.isEmpty() || bytes <= MAX_BYTES) && replies.add(reply);
  }

  List<DynamicMessage> list() {
    return replies;
  }
}

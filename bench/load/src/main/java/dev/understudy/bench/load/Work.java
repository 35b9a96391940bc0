package dev.understudy.bench.load;

import com.google.protobuf.Message;
import dev.understudy.bench.load.baseline.Items;
import dev.understudy.bench.load.generated.Query;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * One call, made over and over, and what it must give.
 *
 * @param replies every reply of the call; none if it must be a miss
 */
record Work(String method, Query request, List<? extends Message> replies) {
  /** The entry in the middle of so many. */
  static Work lookUp(int entries) {
    return new Work("Get", Items.query(entries / 2), List.of(Items.item(entries / 2)));
  }

  /** The request as the body of an HTTP/2 call. */
  byte[] body() {
    return ByteBuffer.allocate(5 + request.getSerializedSize())
        .put((byte) 0)
        .putInt(request.getSerializedSize())
        .put(request.toByteArray())
        .array();
  }

  long responseBytes() {
    return replies.stream().mapToLong(reply -> 5 + reply.getSerializedSize()).sum();
  }
}

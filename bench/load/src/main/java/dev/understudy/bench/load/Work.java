package dev.understudy.bench.load;

import com.google.protobuf.Message;
import dev.understudy.bench.load.baseline.Items;
import dev.understudy.bench.load.generated.Item;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * One call, made over and over, and what it must give.
 *
 * @param replies every reply of the call; none if it must be a miss
 */
record Work(String method, Message request, List<? extends Message> replies) {
  /** Stands for any item that has a name, as a made-up one does. */
  static final Item ANY_ITEM = Item.newBuilder().setName("*").build();

  /** The entry in the middle of so many. */
  static Work lookUp(int entries) {
    return new Work("Shop/Get", Items.query(entries / 2), List.of(Items.item(entries / 2)));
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

  boolean isAnsweredBy(List<Message> got) {
    return replies.equals(List.of(ANY_ITEM))
        ? got.size() == 1 && !((Item) got.get(0)).getName().isEmpty()
        : replies.equals(got);
  }
}

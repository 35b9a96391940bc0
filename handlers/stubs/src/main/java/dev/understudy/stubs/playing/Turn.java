package dev.understudy.stubs.playing;

import com.google.protobuf.DynamicMessage;
import dev.understudy.stubs.internal.template.Bindings;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A call as it stood when a stub was chosen, which an endless playback goes on seeing.
 *
 * @param resets their number from before the stubs were looked up
 */
record Turn(
    Conversation conversation,
    @Nullable DynamicMessage request,
    List<DynamicMessage> requests,
    long resets,
    long attempt)
    implements Bindings {
  Turn as(long number) {
    return number == attempt ? this : new Turn(conversation, request, requests, resets, number);
  }

  @Override
  public Map<String, List<String>> metadata() {
    return conversation.metadata();
  }

  @Override
  public long index() {
    return conversation.replies;
  }

  @Override
  public long received() {
    return conversation.received;
  }

  @Override
  public Instant receivedAt() {
    return Instant.ofEpochMilli(conversation.receivedAt);
  }
}

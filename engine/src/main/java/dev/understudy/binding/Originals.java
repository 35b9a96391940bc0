package dev.understudy.binding;

import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.call.Payload;
import org.jspecify.annotations.Nullable;

/** Decodes messages for interceptors, and gives back the same bytes for one that they let be. */
final class Originals {
  private record Pair(Payload payload, DynamicMessage message) {}

  private volatile @Nullable Pair latest;

  DynamicMessage decode(Payload payload) {
    DynamicMessage message = payload.message();
    latest = new Pair(payload, message);
    return message;
  }

  @SuppressWarnings("ReferenceEquality") // Comparing contents would cost more than encoding.
  Payload encode(Message message) {
    Pair pair = latest;
    latest = null;
    return pair != null && pair.message() == message ? pair.payload() : Payload.of(message);
  }
}

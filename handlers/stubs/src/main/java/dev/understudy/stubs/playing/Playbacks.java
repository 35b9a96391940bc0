package dev.understudy.stubs.playing;

import dev.understudy.call.Call;
import io.grpc.Status;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The calls that stubs have not done with, so that a test or a reset can reach them. */
public final class Playbacks {
  static final Status RESET = Status.UNAVAILABLE.withDescription("the server was reset");

  private final Map<Long, HeldStream> held = new ConcurrentSkipListMap<>();
  private final Set<Conversation> withAddedStubs = ConcurrentHashMap.newKeySet();
  private final AtomicLong resets = new AtomicLong();

  /** The open streams that stubs are holding, in any scope, oldest first. */
  public List<HeldStream> held() {
    return held.values().stream().filter(HeldStream::isOpen).toList();
  }

  /** Ends a scope's held streams, and the calls that its removed stubs still play. Null is all. */
  public void reset(@Nullable String scope) {
    resets.incrementAndGet();
    Predicate<String> covered = name -> scope == null || scope.equals(name);
    held().stream().filter(stream -> covered.test(stream.scope())).forEach(s -> s.close(RESET));
    for (Conversation conversation : withAddedStubs) {
      Call call = conversation.call;
      if (conversation.plays(
          stub -> stub.removed && (covered.test(stub.scope) || covered.test(call.scope())))) {
        call.close(RESET);
      }
    }
  }

  long resets() {
    return resets.get();
  }

  void hold(Call call) {
    held.put(call.id(), new HeldStream(call));
    call.whenEnded(status -> held.remove(call.id()));
  }

  void track(Conversation conversation) {
    if (withAddedStubs.add(conversation)) {
      conversation.call.whenEnded(status -> withAddedStubs.remove(conversation));
    }
  }
}

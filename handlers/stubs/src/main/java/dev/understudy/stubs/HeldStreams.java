package dev.understudy.stubs;

import dev.understudy.call.Call;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;

/** The streams that stubs are holding open. Each leaves when its call ends. */
final class HeldStreams {
  private final Map<Long, HeldStream> byCall = new ConcurrentSkipListMap<>();

  void add(Call call) {
    byCall.put(call.id(), new HeldStream(call));
    call.whenEnded(status -> byCall.remove(call.id()));
  }

  List<HeldStream> list() {
    return byCall.values().stream().filter(HeldStream::isOpen).toList();
  }
}

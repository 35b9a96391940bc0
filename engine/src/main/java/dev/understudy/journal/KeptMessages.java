package dev.understudy.journal;

import dev.understudy.call.Payload;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The first messages of one direction of a call, and the count of all. They are kept in arrays, so
 * that a stream which repeats a static reply adds no object for each. Needs the journal's lock.
 */
final class KeptMessages {
  private static final Payload[] NO_PAYLOADS = {};
  private static final long[] NO_OFFSETS = {};

  private Payload[] payloads = NO_PAYLOADS;
  private long[] offsets = NO_OFFSETS;
  private int size;

  long total;

  int size() {
    return size;
  }

  void add(Payload payload, long offsetNanos) {
    if (size == payloads.length) {
      payloads = Arrays.copyOf(payloads, Math.max(1, 2 * size));
      offsets = Arrays.copyOf(offsets, payloads.length);
    }
    payloads[size] = payload;
    offsets[size++] = offsetNanos;
  }

  List<RecordedMessage> toList() {
    return IntStream.range(0, size)
        .mapToObj(i -> new RecordedMessage(payloads[i], offsets[i]))
        .toList();
  }

  /** Forgets the messages, but not their number. */
  void drop() {
    payloads = NO_PAYLOADS;
    offsets = NO_OFFSETS;
    size = 0;
  }

  /** Forgets the messages and their number. */
  void restart() {
    drop();
    total = 0;
  }

  /** Moves the last few of all the messages to a later time, as far as they are kept. */
  void postpone(int last, long offsetNanos) {
    Arrays.fill(offsets, (int) Math.min(size, Math.max(0, total - last)), size, offsetNanos);
  }
}

package dev.understudy.server.rpc;

import java.util.Arrays;

/** Bytes that go in at one end and out at the other. It grows only as bytes really arrive. */
final class ByteQueue {
  private static final byte[] EMPTY = new byte[0];

  private byte[] bytes = EMPTY;
  private int start;
  private int end;

  /** Adds an array, which now belongs to the queue. */
  void add(byte[] more) {
    int size = size();
    if (size == 0) {
      bytes = more;
      start = 0;
      end = more.length;
      return;
    }
    if (more.length > bytes.length - end) {
      byte[] larger = new byte[(int) Math.min(Integer.MAX_VALUE - 8, 2L * size + more.length)];
      System.arraycopy(bytes, start, larger, 0, size);
      bytes = larger;
      start = 0;
      end = size;
    }
    System.arraycopy(more, 0, bytes, end, more.length);
    end += more.length;
  }

  int size() {
    return end - start;
  }

  int peek(int index) {
    return bytes[start + index] & 0xff;
  }

  byte[] take(int count) {
    byte[] taken = Arrays.copyOfRange(bytes, start, start + count);
    start += count;
    if (start == end) {
      bytes = EMPTY;
      start = 0;
      end = 0;
    }
    return taken;
  }
}

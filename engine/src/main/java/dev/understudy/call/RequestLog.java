package dev.understudy.call;

import static java.util.Objects.requireNonNull;

import dev.understudy.Internal;
import dev.understudy.schema.Schema;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The requests that a call's handlers have been given. Whoever may look back reads them here, and
 * keeps no copy. The latest is always there; earlier ones stay only while someone {@linkplain #hold
 * holds} them, and count towards the memory that all open calls' requests may take. Safe from any
 * thread.
 */
@Internal
public final class RequestLog {
  private static final long MAX_BYTES = 32L << 20;
  private static final long MAX_DECODED_BYTES = Runtime.getRuntime().maxMemory() / 8;
  private static final int MESSAGE_OVERHEAD = 64;
  private static final Payload[] NONE = {};

  /** For the message of a call that needed more. */
  public static final String LIMIT = "32 MiB, or an eighth of the heap once decoded";

  /** Where the earlier requests are charged. */
  @FunctionalInterface
  public interface Budget {
    /** Takes more bytes, or gives some back. False means no room, and that the call has ended. */
    boolean change(long bytes);
  }

  private final Schema schema;
  private final Budget budget;

  // Guarded by this. Slots are written once, so a view can share the array.
  private Payload[] earlier = NONE;
  private @Nullable Payload latest;
  private long count;
  private boolean whole = true;
  private int holds;
  private boolean keepsDecoded;
  private long bytes;
  private long decodedBytes;

  /** An empty log. */
  public RequestLog(Schema schema, Budget budget) {
    this.schema = schema;
    this.budget = budget;
  }

  /** An empty log on the same budget, for the requests as interceptors let them through. */
  public RequestLog another() {
    return new RequestLog(schema, budget);
  }

  /** Keeps every request from the latest on, until a {@link #release} for each hold. */
  public synchronized void hold() {
    holds++;
  }

  /** The same, and keeps them decoded, for a reader that goes over them many times. */
  public synchronized void holdDecoded() {
    holds++;
    keepsDecoded = true;
  }

  /** Undoes one {@link #hold}. What is there can be read until the next request comes. */
  public synchronized void release() {
    holds--;
  }

  /** Undoes {@link #holdDecoded}. */
  public synchronized void releaseDecoded() {
    holds--;
    keepsDecoded = false;
  }

  /** Adds the request that a handler is about to get. False means that the call has ended. */
  public boolean add(Payload request) {
    long growth;
    synchronized (this) {
      long before = bytes + decodedBytes;
      if (latest != null && whole) {
        keep(latest, request.size());
      }
      latest = request;
      count++;
      growth = bytes + decodedBytes - before;
    }
    return growth == 0 || budget.change(growth);
  }

  /** How many requests there have been. */
  public synchronized long count() {
    return count;
  }

  /** False once a request has gone, as nobody held it or the log was past its limit. */
  public synchronized boolean isWhole() {
    return whole;
  }

  /** The first requests, in a list that never changes; null unless the log {@link #isWhole}. */
  public synchronized @Nullable List<Payload> first(long size) {
    if (!whole) {
      return null;
    }
    Payload[] kept = earlier;
    Payload last = latest;
    long lastIndex = count - 1;
    int length = (int) Math.min(size, count);
    return new AbstractList<>() {
      @Override
      public Payload get(int index) {
        return Objects.checkIndex(index, length) == lastIndex ? requireNonNull(last) : kept[index];
      }

      @Override
      public int size() {
        return length;
      }
    };
  }

  private void keep(Payload request, int nextSize) {
    bytes += MESSAGE_OVERHEAD + request.size();
    decodedBytes += keepsDecoded ? request.decodedSize() : 0;
    if (holds == 0 || bytes + nextSize > MAX_BYTES || decodedBytes > MAX_DECODED_BYTES) {
      whole = false;
      earlier = NONE;
      bytes = 0;
      decodedBytes = 0;
      return;
    }
    int index = (int) count - 1;
    if (index == earlier.length) {
      earlier = Arrays.copyOf(earlier, Math.max(4, 2 * index));
    }
    earlier[index] = keepsDecoded ? request : request.compact(schema);
  }
}

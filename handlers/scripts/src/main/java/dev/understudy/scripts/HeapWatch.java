package dev.understudy.scripts;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.management.MemoryUsage;
import java.util.function.LongSupplier;

/**
 * Notices that scripts have filled the heap, while there is still room to stop them. Java cannot
 * say whose memory is whose, so they get the blame if the heap fills while they run, the server
 * cannot account for half of it, and they have allocated enough to be the cause. For one thread.
 */
final class HeapWatch {
  private static final long MAX = Runtime.getRuntime().maxMemory();

  /** Past this, the parallel collector runs nothing but full collections. */
  private static final long USUAL_LIMIT = MAX / 10 * 7;

  private final Thread scripts;
  private final LongSupplier serversMemory;
  private final long limit;

  /** Higher than the limit after a false alarm, as each alarm costs a full collection. */
  private long alarm;

  private boolean rehearsed;

  HeapWatch(Thread scripts, LongSupplier serversMemory) {
    this.serversMemory = serversMemory;
    this.scripts = scripts;
    // In a heap that others have nearly filled, scripts still get half of the rest.
    long others = used() > MAX / 2 && survivors() > MAX / 2 ? live() : 0;
    this.limit = Math.max(USUAL_LIMIT, (others + MAX) / 2);
    this.alarm = limit;
  }

  /** This is quick, and loads nothing, while most of the heap is free. */
  boolean isFull() {
    if (!rehearsed && used() > MAX / 4) {
      // A script can fill the rest in the time that these take to load.
      rehearsed = survivors() + allocated() > 0;
    }
    long servers = serversMemory.getAsLong();
    long level = Math.max(alarm, servers + MAX / 2);
    if (used() < level || survivors() < level || allocated() < MAX / 8) {
      return false;
    }
    long live = live();
    boolean full = live >= Math.max(limit, Math.max(servers, serversMemory.getAsLong()) + MAX / 2);
    alarm = full ? limit : Math.max(limit, live + MAX / 20);
    return full;
  }

  private static long used() {
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }

  /** What is in use, less new objects that no collection has seen. */
  private static long survivors() {
    long sum = 0;
    for (MemoryPoolMXBean pool : ManagementFactory.getMemoryPoolMXBeans()) {
      if (pool.getType() == MemoryType.HEAP) {
        // Only a pool of old objects supports a threshold.
        MemoryUsage usage =
            pool.isUsageThresholdSupported() ? pool.getUsage() : pool.getCollectionUsage();
        sum += usage == null ? 0 : usage.getUsed();
      }
    }
    return sum;
  }

  private static long live() {
    System.gc();
    return Math.min(used(), survivors());
  }

  @SuppressWarnings("deprecation") // Java 17 has no other way to a thread's id.
  private long allocated() {
    long bytes =
        ManagementFactory.getThreadMXBean() instanceof com.sun.management.ThreadMXBean threads
            ? threads.getThreadAllocatedBytes(scripts.getId())
            : -1;
    return bytes < 0 ? MAX : bytes;
  }
}

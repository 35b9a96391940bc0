package dev.understudy.scripts;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.management.MemoryUsage;

/**
 * Notices that scripts have filled the heap, while there is still room to stop them. Java cannot
 * say whose memory is whose, so they get the blame if the heap fills while they run, and they have
 * allocated enough to be the cause. For one thread.
 */
final class HeapWatch {
  private static final long MAX = Runtime.getRuntime().maxMemory();

  /** Past this, the parallel collector runs nothing but full collections. */
  private static final long USUAL_LIMIT = MAX / 10 * 7;

  private final Thread scripts;
  private final long limit;

  /** Higher than the limit after a false alarm, as each alarm costs a full collection. */
  private long alarm;

  HeapWatch(Thread scripts) {
    this.scripts = scripts;
    // In a heap that others have nearly filled, scripts still get half of the rest.
    long others = used() > MAX / 2 && survivors() > MAX / 2 ? live() : 0;
    this.limit = Math.max(USUAL_LIMIT, (others + MAX) / 2);
    this.alarm = limit;
  }

  /** This is quick, and loads nothing, until the heap looks full. */
  boolean isFull() {
    if (used() < alarm || survivors() < alarm || allocated() < MAX / 8) {
      return false;
    }
    long live = live();
    alarm = live >= limit ? limit : Math.max(limit, live + MAX / 20);
    return live >= limit;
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

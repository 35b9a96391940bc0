package dev.understudy.server.soak;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/**
 * What the server's process holds at one moment, after a garbage collection.
 *
 * @param threads all but the spare ones of pools, which end after 30 s without work
 * @param timers pending tasks of the engine, the scripts and Netty's event loops
 * @param calls calls that anything still refers to, open or not
 * @param buffers bytes taken from Netty's pools and not given back
 * @param direct all memory outside the heap, the pools' free space included
 */
record Levels(
    long allThreads,
    long threads,
    long sockets,
    long timers,
    long calls,
    long buffers,
    long direct,
    long heap) {
  /** The pools take memory in chunks of 4 MiB, and keep a few. */
  static final int DIRECT_SLACK = 32 << 20;

  /** Classes, compiled scripts and tables that have grown. */
  static final int HEAP_SLACK = 16 << 20;

  static Levels parse(String line) {
    long[] n = Arrays.stream(line.split(" ")).mapToLong(Long::parseLong).toArray();
    return new Levels(n[0], n[1], n[2], n[3], n[4], n[5], n[6], n[7]);
  }

  String toLine() {
    return LongStream.of(allThreads, threads, sockets, timers, calls, buffers, direct, heap)
        .mapToObj(Long::toString)
        .collect(Collectors.joining(" "));
  }

  /** Each level that has not come back down. */
  List<String> above(Levels start) {
    List<String> excess = new ArrayList<>();
    note(excess, "threads", threads, start.threads);
    note(excess, "sockets", sockets, start.sockets);
    note(excess, "timers", timers, start.timers);
    note(excess, "calls", calls, start.calls);
    note(excess, "buffers", buffers, start.buffers);
    note(excess, "direct", direct, start.direct + DIRECT_SLACK);
    note(excess, "heap", heap, start.heap + HEAP_SLACK);
    return excess;
  }

  private static void note(List<String> excess, String name, long now, long most) {
    if (now > most) {
      excess.add(name + ": " + now + " is over " + most);
    }
  }
}

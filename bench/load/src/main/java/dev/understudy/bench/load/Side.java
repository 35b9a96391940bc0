package dev.understudy.bench.load;

import java.util.ArrayList;
import java.util.List;

/**
 * A server to measure, and the work that it is given.
 *
 * @param command starts it, once a port is added as the last word
 */
record Side(String name, List<String> command, String javaOptions, Work work) {
  Side doing(String otherName, Work other) {
    return new Side(otherName, command, javaOptions, other);
  }

  Side withHeap(String size) {
    return new Side(name, command, "-Xmx" + size, work);
  }

  /** The same with more options, ahead of the last, which names the port. */
  Side withOptions(String otherName, String... options) {
    List<String> longer = new ArrayList<>(command);
    longer.addAll(command.size() - 1, List.of(options));
    return new Side(otherName, longer, javaOptions, work);
  }
}

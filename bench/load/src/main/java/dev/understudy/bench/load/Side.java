package dev.understudy.bench.load;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * A server to measure, and the work that it is given.
 *
 * @param command starts it, once a port is added as the last word
 */
record Side(
    String name,
    List<String> command,
    String javaOptions,
    Work work,
    Consumer<Running> prepare,
    boolean speaksJson) {
  /** A word of the command that stands for a second free port. */
  static final String HTTP_PORT = "HTTP_PORT";

  Side(String name, List<String> command, Work work) {
    this(name, command, "", work, server -> {}, false);
  }

  Side doing(String otherName, Work other) {
    return new Side(otherName, command, javaOptions, other, prepare, speaksJson);
  }

  Side withHeap(String size) {
    return new Side(name, command, "-Xmx" + size, work, prepare, speaksJson);
  }

  /** The same, with a step between its start and the load. */
  Side preparedBy(Consumer<Running> step) {
    return new Side(name, command, javaOptions, work, step, speaksJson);
  }

  /** The same, called by Connect's JSON on the HTTP port. */
  Side inJson(String otherName) {
    return new Side(otherName, command, javaOptions, work, prepare, true);
  }

  /** The same with more options, ahead of the last, which names the port. */
  Side withOptions(String otherName, String... options) {
    List<String> longer = new ArrayList<>(command);
    longer.addAll(command.size() - 1, List.of(options));
    return new Side(otherName, longer, javaOptions, work, prepare, speaksJson);
  }
}

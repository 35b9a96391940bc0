package dev.understudy.testkit;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** Takes the test kit's warnings out of the log, until it is closed. */
final class Warnings extends java.util.logging.Handler implements AutoCloseable {
  final List<String> lines = new CopyOnWriteArrayList<>();
  private final Logger logger = Logger.getLogger(Understudy.class.getName());

  Warnings() {
    logger.addHandler(this);
    logger.setUseParentHandlers(false);
  }

  /** Those that a step gives. */
  static List<String> of(Runnable step) {
    try (Warnings warnings = new Warnings()) {
      step.run();
      return warnings.lines;
    }
  }

  @Override
  public void publish(LogRecord record) {
    lines.add(record.getMessage());
  }

  @Override
  public void flush() {}

  @Override
  public void close() {
    logger.removeHandler(this);
    logger.setUseParentHandlers(true);
  }
}

package dev.understudy.testkit;

import dev.understudy.core.Log;
import dev.understudy.input.Problems;

/**
 * What the test kit and its servers say goes to the JDK's log, and what scripts print to stderr.
 */
enum TestLog implements Log {
  INSTANCE;

  static void warn(String text) {
    log(System.Logger.Level.WARNING, text);
  }

  @Override
  public void print(String text) {
    System.err.println(text);
  }

  @Override
  public void notes(Problems problems) {
    problems.notes().forEach(note -> log(System.Logger.Level.INFO, note.toString()));
    problems.warnings().forEach(warning -> warn(warning.toString()));
  }

  private static void log(System.Logger.Level level, String text) {
    System.getLogger(Understudy.class.getName()).log(level, () -> text);
  }
}

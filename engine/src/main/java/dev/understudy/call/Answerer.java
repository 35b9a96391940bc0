package dev.understudy.call;

/**
 * Who answered a call.
 *
 * @param kind one of a few fixed words, such as {@code stub}, {@code script} or {@code built-in}
 * @param name which one: a stub's id, a file and line, or a class and method
 */
public record Answerer(String kind, String name) {
  @Override
  public String toString() {
    return kind + " " + name;
  }
}

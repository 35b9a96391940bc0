package dev.understudy.call;

import static java.util.stream.Collectors.joining;

import java.util.List;

/**
 * Why a call was declined.
 *
 * @param nearest the name of the stub that came nearest, with its file and line
 * @param differences what kept it from matching
 */
public record Miss(String nearest, List<Difference> differences) {
  /** Copies the list. */
  public Miss {
    differences = List.copyOf(differences);
  }

  /**
   * One thing that differed.
   *
   * @param subject a field's path, a metadata key, or a stub key such as {@code times}
   */
  public record Difference(String subject, String expected, String actual) {
    @Override
    public String toString() {
      return subject + ": expected " + expected + ", got " + actual;
    }
  }

  @Override
  public String toString() {
    return "nearest stub is "
        + nearest
        + " ("
        + differences.stream().map(Difference::toString).collect(joining("; "))
        + ")";
  }
}

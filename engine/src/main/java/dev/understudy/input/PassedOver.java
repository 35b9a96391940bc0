package dev.understudy.input;

import dev.understudy.Internal;
import java.util.List;

/** Why the search of a folder does not use a file. A project may have thousands of those. */
@Internal
public enum PassedOver {
  /** It is the project's own, or another tool's. */
  FOREIGN("that hold no schema, stubs or handlers", "; name a file to have it read"),
  /** Another version of it is used. */
  COPY("of which another version is loaded", "");

  private static final int MAX_NAMED = 3;

  private final String description;
  private final String advice;

  PassedOver(String description, String advice) {
    this.description = description;
    this.advice = advice;
  }

  Problem sumUp(List<Problem> files) {
    if (files.size() == 1) {
      return files.get(0);
    }
    List<String> names = files.stream().map(file -> file.position().file()).toList();
    return new Problem(
        Position.of(""),
        "passed over %d files %s: %s%s"
            .formatted(names.size(), description, Words.list(names, MAX_NAMED), advice));
  }
}

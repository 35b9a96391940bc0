package dev.understudy.core;

import dev.understudy.input.InvalidInputException;
import java.util.Map;

/** The {@code .proto} texts that a server has on top of its files, by file name. */
public interface AddedSchemas {
  /** Those in force, in the order added. */
  Map<String, String> texts();

  /** Throws {@link InvalidInputException} if the server could not {@link #use} these. */
  void check(Map<String, String> texts);

  /**
   * Puts these in force, or throws {@link InvalidInputException} and changes nothing.
   *
   * @param requested false if they were accepted elsewhere, so that features must make do
   */
  void use(Map<String, String> texts, boolean requested);
}

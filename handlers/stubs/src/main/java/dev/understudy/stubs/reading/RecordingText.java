package dev.understudy.stubs.reading;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import org.jspecify.annotations.Nullable;

/**
 * The first line of a recording, whose checksum tells it from a file that a person wrote or edited.
 */
public final class RecordingText {
  /** Files of earlier releases begin so, so it must never change. */
  static final String HEADING = "# Recorded by Understudy, which never overwrites it once edited. ";

  private RecordingText() {}

  /** The whole text of a file. */
  public static String headed(String stubs) {
    return HEADING + digest(stubs) + "\n" + stubs;
  }

  /** What follows the first line, or null unless this is an unedited recording. */
  public static @Nullable String stubsIn(String file) {
    String stubs = file.startsWith(HEADING) ? file.substring(file.indexOf('\n') + 1) : null;
    return stubs != null && file.startsWith(HEADING + digest(stubs) + "\n") ? stubs : null;
  }

  /** Sixteen hexadecimal digits. */
  public static String digest(String text) {
    return Hashing.sha256().hashString(text, UTF_8).toString().substring(0, 16);
  }
}

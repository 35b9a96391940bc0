package dev.understudy.settings;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Which artifact brings a setting or reads a kind of file, for when it is absent and cannot say so
 * itself. The table is {@code artifacts.properties}.
 */
public final class Artifacts {
  private Artifacts() {}

  /** By a setting's name, or an extension with its dot. Read only when something is amiss. */
  public static Map<String, String> table() {
    Properties table = new Properties();
    try (InputStream in =
        requireNonNull(Artifacts.class.getResourceAsStream("artifacts.properties"))) {
      table.load(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Map<String, String> byKey = new TreeMap<>();
    for (String artifact : table.stringPropertyNames()) {
      for (String key : table.getProperty(artifact).split(" +", -1)) {
        byKey.put(key, artifact);
      }
    }
    return byKey;
  }

  /** The complaint that something needs a key's artifact; null if the table lacks the key. */
  public static @Nullable String missing(String what, String key) {
    String artifact = table().get(key);
    return artifact == null
        ? null
        : what
            + " needs a module that is not on the class path; add the dependency dev.understudy:"
            + artifact
            + ", in the version of the others";
  }
}

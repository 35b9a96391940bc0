package dev.understudy.schema;

import com.google.protobuf.Any;
import com.google.protobuf.GeneratedMessageLite;
import dev.understudy.Internal;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Notices protobuf-javalite, whose classes have the names of protobuf-java's but no descriptors.
 *
 * <p>If it comes first on the class path, no schema can load. If it comes second, it is hidden and
 * lite classes run on protobuf-java, except that those with a field of a well-known type fail to
 * verify. Many projects have none of those, so that order gets only a warning.
 */
@Internal
public final class ProtobufRuntime {
  private static final String LIMIT =
      "Lite classes run on protobuf-java, except that those with a field of a google.protobuf type,"
          + " such as Any or Timestamp, throw VerifyError. If you have those, generate the classes"
          + " without the lite option, or run the Understudy server as a process of its own and"
          + " leave its libraries off this class path.";

  private static final @Nullable String CLASH = inspect();

  private ProtobufRuntime() {}

  /**
   * Looks at the class path once, and is cheap from then on. Safe from any thread.
   *
   * @throws IllegalStateException on every call, if the lite runtime hides the full one
   */
  public static void check() {
    if (CLASH != null) {
      throw new IllegalStateException(CLASH);
    }
  }

  private static @Nullable String inspect() {
    List<String> full = jarsWith("Descriptors");
    List<String> lite =
        jarsWith("MessageLite").stream().filter(jar -> !full.contains(jar)).toList();
    String fullName = name("protobuf-java", full);
    String liteName = name("protobuf-javalite", lite);
    if (GeneratedMessageLite.class.isAssignableFrom(Any.class)) {
      return liteName
          + " is loaded in place of "
          + fullName
          + ", which Understudy needs. Exclude protobuf-javalite from this class path, and keep protobuf-java. "
          + LIMIT;
    }
    if (!lite.isEmpty()) {
      System.getLogger(ProtobufRuntime.class.getName())
          .log(
              System.Logger.Level.WARNING,
              liteName
                  + " is hidden by "
                  + fullName
                  + ", which Understudy needs. "
                  + LIMIT
                  + " Excluding protobuf-javalite ends this warning.");
    }
    return null;
  }

  private static List<String> jarsWith(String protobufClass) {
    String resource = "com/google/protobuf/" + protobufClass + ".class";
    try {
      return Collections.list(ProtobufRuntime.class.getClassLoader().getResources(resource))
          .stream()
          .map(url -> url.getPath().replace(resource, "").replaceAll("^file:|!/$", ""))
          .toList();
    } catch (IOException e) {
      return List.of();
    }
  }

  private static String name(String artifact, List<String> jars) {
    return jars.isEmpty() ? artifact : artifact + " (" + jars.get(0) + ")";
  }
}

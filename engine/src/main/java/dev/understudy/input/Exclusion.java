package dev.understudy.input;

import dev.understudy.Internal;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.regex.PatternSyntaxException;

/**
 * A glob for what the search of a folder leaves out, with all that is under it.
 *
 * @param base where the user was, or the settings file is
 */
@Internal
public record Exclusion(String glob, Path base, PathMatcher matcher) {
  /** Throws IllegalArgumentException if the glob is none. */
  public static Exclusion of(String glob, Path base) {
    String plain = glob.replaceFirst("^\\./", "").replaceFirst("/+$", "");
    try {
      // Java's "**/" stands for at least one folder, and everyone else's also for none.
      String java = plain.contains("{") ? plain : plain.replaceAll("(^|(?<=/))\\*\\*/", "{,**/}");
      return new Exclusion(glob, base, FileSystems.getDefault().getPathMatcher("glob:" + java));
    } catch (PatternSyntaxException e) {
      throw new IllegalArgumentException(
          "\"" + glob + "\" is not a glob: " + e.getDescription(), e);
    }
  }

  /** By its name if the glob has no slash, or by its path from the searched folder or the base. */
  boolean covers(Path path, Path searched) {
    if (!path.getFileSystem().equals(FileSystems.getDefault())) {
      return false;
    }
    Path absolute = path.toAbsolutePath().normalize();
    return matcher.matches(searched.relativize(path))
        || matcher.matches(absolute)
        || (absolute.getRoot().equals(base.toAbsolutePath().getRoot())
            && matcher.matches(base.toAbsolutePath().normalize().relativize(absolute)))
        || (!glob.startsWith("./") && matcher.matches(path.getFileName()));
  }
}

package dev.understudy.fakes.internal.convention;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The form of a resource name, such as {@code shelves/{shelf}/books/{book}}.
 *
 * @param segments with {@code *} for each variable
 */
public record NamePattern(List<String> segments) {
  private static final String ANY = "*";

  /** Leaves out the patterns that say nothing about the name, or have no fixed length. */
  static List<NamePattern> parse(List<String> patterns) {
    return patterns.stream()
        .filter(pattern -> pattern.contains("/") && !pattern.contains("**"))
        .map(
            pattern ->
                new NamePattern(
                    split(pattern).stream().map(part -> part.contains("{") ? ANY : part).toList()))
        .distinct()
        .toList();
  }

  public boolean matches(String name) {
    List<String> parts = split(name);
    return parts.size() == segments.size() && startsWith(parts);
  }

  /** Whether the name ends with a collection and an id, as all but singletons do. */
  public boolean isInCollection() {
    int size = segments.size();
    return size >= 2 && segments.get(size - 1).equals(ANY) && !collection().equals(ANY);
  }

  /** Whether it names the only one of its kind under a parent, as in AIP-156. */
  public boolean isSingleton() {
    return segments.size() >= 2 && !segments.get(segments.size() - 1).equals(ANY);
  }

  /** The last segment but one. */
  public String collection() {
    return segments.get(segments.size() - 2);
  }

  /** The pattern without its collection and id. It is empty for a top-level resource. */
  public NamePattern parent() {
    return new NamePattern(segments.subList(0, segments.size() - (isSingleton() ? 1 : 2)));
  }

  /**
   * A name of this form.
   *
   * @param ancestor begins the name, if it fits
   * @param id gives an id for a collection
   */
  public String fill(String ancestor, UnaryOperator<String> id) {
    List<String> parts = new ArrayList<>(split(ancestor));
    if (parts.size() >= segments.size() || !startsWith(parts)) {
      parts.clear();
    }
    for (int i = parts.size(); i < segments.size(); i++) {
      String segment = segments.get(i);
      parts.add(segment.equals(ANY) ? id.apply(i == 0 ? "" : segments.get(i - 1)) : segment);
    }
    return String.join("/", parts);
  }

  @Override
  public String toString() {
    return String.join("/", segments);
  }

  /** Whether a name is another, or lies under it. In the other, {@code -} stands for any id. */
  public static boolean covers(String ancestor, String name) {
    List<String> above = split(ancestor);
    List<String> parts = split(name);
    return parts.size() >= above.size()
        && IntStream.range(0, above.size())
            .allMatch(i -> above.get(i).equals("-") || above.get(i).equals(parts.get(i)));
  }

  /** The segments of a name; none for the empty one. */
  public static List<String> split(String name) {
    return name.isEmpty() ? List.of() : List.of(name.split("/", -1));
  }

  private boolean startsWith(List<String> parts) {
    for (int i = 0; i < parts.size(); i++) {
      String segment = segments.get(i);
      if (segment.equals(ANY) ? parts.get(i).isEmpty() : !segment.equals(parts.get(i))) {
        return false;
      }
    }
    return true;
  }
}

package dev.understudy.fakes.internal.crud;

import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.NamePattern;
import dev.understudy.fakes.internal.generate.Fingerprint;
import dev.understudy.fakes.internal.resource.Resource;
import dev.understudy.fakes.internal.value.Draw;
import dev.understudy.fakes.internal.value.Maker;
import dev.understudy.fakes.internal.value.Makers;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks the keys that clients send, and makes new ones. */
final class Keys {
  private final Resource resource;
  private final @Nullable Maker ids;

  Keys(Resource resource) {
    this.resource = resource;
    ids =
        Kinds.isText(resource.key()) && resource.patterns().isEmpty()
            ? Makers.ofIds(resource.key())
            : null;
  }

  /** The key of an existing record, as a request gives it. */
  String require(String key) {
    String field = resource.key().getName();
    if (key.isEmpty()) {
      throw CrudStatuses.invalid(
          "the " + field + " of the " + resource.type().getName() + " is required");
    }
    if (!isWellFormed(key)) {
      throw CrudStatuses.invalid(
          CrudStatuses.quote(key)
              + " is not a valid "
              + field
              + " for "
              + resource.type().getName()
              + (resource.patterns().isEmpty()
                  ? ""
                  : "; expected " + either(resource.patterns().stream())));
    }
    return key;
  }

  boolean isWellFormed(String key) {
    return resource.patterns().isEmpty()
        ? Resource.keyValue(resource.key(), key) != null
        : resource.patterns().stream().anyMatch(pattern -> pattern.matches(key));
  }

  /** What the keys of a parent's children begin with; empty where keys are plain ids. */
  String prefixUnder(String parent) {
    String start = parent.isEmpty() ? "" : parent + "/";
    if (resource.patterns().isEmpty()) {
      String name = resource.type().getName();
      String plural =
          name.replaceFirst("(?<=[^aeiou])y$", "ie").replaceFirst("(?<=s|x|ch|sh)$", "e") + "s";
      return parent.isEmpty()
          ? ""
          : start + Character.toLowerCase(plural.charAt(0)) + plural.substring(1) + "/";
    }
    return resource.patterns().stream()
        .filter(pattern -> pattern.parent().matches(parent))
        .map(pattern -> start + pattern.collection() + "/")
        .findFirst()
        .orElseThrow(
            () ->
                CrudStatuses.invalid(
                    (parent.isEmpty()
                            ? "the parent is required"
                            : CrudStatuses.quote(parent) + " is not a valid parent")
                        + "; expected "
                        + either(resource.patterns().stream().map(NamePattern::parent))));
  }

  /** The key of the record that is created as the given number in line. */
  String make(String prefix, long number, long salt) {
    return ids == null || !prefix.isEmpty()
        ? prefix + number
        : (String)
            ids.make(
                new Draw(Fingerprint.mix(salt + resource.table().hashCode(), number), true, ""));
  }

  /** The name without its collection and id; empty for a plain id. */
  String parentOf(String key) {
    List<String> parts = NamePattern.split(key);
    return resource.isNamed()
        ? String.join("/", parts.subList(0, Math.max(0, parts.size() - 2)))
        : "";
  }

  /** Whether a key lies directly under a parent, in which {@code -} stands for any id. */
  static boolean isChild(String key, List<String> parent) {
    List<String> parts = NamePattern.split(key);
    return parts.size() == parent.size() + 2
        && IntStream.range(0, parent.size())
            .allMatch(i -> parent.get(i).equals("-") || parent.get(i).equals(parts.get(i)));
  }

  private static String either(Stream<NamePattern> patterns) {
    return String.join(
        " or ",
        patterns
            .map(pattern -> pattern.segments().isEmpty() ? "none" : pattern.toString())
            .distinct()
            .toList());
  }
}

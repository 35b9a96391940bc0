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
        !resource.isSingleton() && Kinds.isText(resource.key()) && resource.patterns().isEmpty()
            ? Makers.ofIds(resource.key())
            : null;
  }

  /** The key of an existing record, as a request gives it. */
  String require(String key) {
    if (resource.keyFields().isEmpty()) {
      return key;
    }
    String field = resource.key().getName();
    if (resource.lastPart(key).isEmpty()) {
      throw CrudStatuses.invalid(
          "the " + field + " of the " + resource.type().getName() + " is required");
    }
    if (!isWellFormed(key)) {
      throw CrudStatuses.invalid(
          CrudStatuses.quote(key)
              + " is not a valid "
              + (resource.isCompound() ? "key" : field)
              + " for "
              + resource.type().getName()
              + (resource.patterns().isEmpty()
                  ? ""
                  : "; expected " + either(resource.patterns().stream())));
    }
    return key;
  }

  boolean isWellFormed(String key) {
    if (!resource.patterns().isEmpty()) {
      return resource.patterns().stream().anyMatch(pattern -> pattern.matches(key));
    }
    List<String> parts = resource.split(key);
    return IntStream.range(0, parts.size())
        .allMatch(
            i ->
                (resource.isCompound() && parts.get(i).isEmpty())
                    || Resource.keyValue(resource.keyFields().get(i), parts.get(i)) != null);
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
        ? String.join(
            "/", parts.subList(0, Math.max(0, parts.size() - (resource.isSingleton() ? 1 : 2))))
        : "";
  }

  /** Whether a key lies directly under a parent, in which {@code -} stands for any id. */
  static boolean isChild(String key, String parent) {
    return NamePattern.split(key).size() == NamePattern.split(parent).size() + 2
        && NamePattern.covers(parent, key);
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

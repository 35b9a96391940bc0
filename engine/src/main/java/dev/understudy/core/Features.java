package dev.understudy.core;

import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.Setting;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.ServiceLoader;
import java.util.stream.Stream;

/** The features on the class path, found once. */
public final class Features {
  private static final List<Feature> ALL = find();
  private static final List<String> EXTENSIONS =
      ALL.stream().flatMap(feature -> feature.extensions().stream()).distinct().toList();
  private static final List<Setting<?>> SETTINGS =
      Stream.concat(
              CoreSettings.ALL.stream(),
              ALL.stream().flatMap(feature -> feature.settings().stream()))
          .toList();

  private Features() {}

  /** In their order. */
  public static List<Feature> all() {
    return ALL;
  }

  /** The core's settings, then each feature's. */
  public static List<Setting<?>> settings() {
    return SETTINGS;
  }

  /** Whether the core or any feature has a setting of this name. */
  public static boolean hasSetting(String name) {
    return SETTINGS.stream().anyMatch(setting -> setting.name().equals(name));
  }

  /** The extensions that any of them claims. */
  public static List<String> extensions() {
    return EXTENSIONS;
  }

  private static List<Feature> find() {
    List<Feature> found = new ArrayList<>();
    ServiceLoader.load(Feature.class, Feature.class.getClassLoader()).forEach(found::add);
    found.sort(Comparator.comparingInt(Feature::order));
    return List.copyOf(found);
  }
}

package dev.understudy.schema;

import static java.util.stream.Collectors.joining;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.Lazy;
import dev.understudy.input.Suggestions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Methods by their full names, and by the shorter names that users may write. */
final class MethodIndex {
  private static final int MOST_LISTED = 10;

  private final List<ServiceDescriptor> own;
  private final List<ServiceDescriptor> imported;
  private final List<ServiceDescriptor> builtIn;
  private final List<MethodDescriptor> topics;
  private final Map<String, String> gaps;
  private final Map<String, MethodDescriptor> byFullName = new HashMap<>();
  private final Lazy<Map<String, List<MethodDescriptor>>> byKey;

  MethodIndex(
      List<ServiceDescriptor> own,
      List<ServiceDescriptor> imported,
      List<ServiceDescriptor> builtIn,
      List<MethodDescriptor> topics,
      Map<String, String> gaps) {
    this.topics = topics;
    this.imported = imported;
    this.gaps = gaps;
    this.own = own;
    this.builtIn = builtIn;
    for (List<ServiceDescriptor> services : List.of(own, imported, builtIn)) {
      for (ServiceDescriptor service : services) {
        for (MethodDescriptor method : service.getMethods()) {
          byFullName.put(nameOf(method), method);
        }
      }
    }
    for (MethodDescriptor topic : topics) {
      byFullName.put(nameOf(topic), topic);
      // The name that other clients find by reflection.
      byFullName.put(topic.getService().getFullName() + "/" + topic.getName(), topic);
    }
    byKey = new Lazy<>(this::indexShortNames);
  }

  static String nameOf(MethodDescriptor method) {
    return Topics.isTopic(method)
        ? Topics.PREFIX + Topics.nameOf(method)
        : method.getService().getFullName() + "/" + method.getName();
  }

  @Nullable MethodDescriptor find(String fullName) {
    return byFullName.get(fullName);
  }

  MethodDescriptor resolve(String given) {
    String name = canonical(given);
    MethodDescriptor exact = byFullName.get(name);
    if (exact != null) {
      return exact;
    }
    List<MethodDescriptor> fits = byKey.get().get(key(name));
    if (fits == null && name.startsWith(Topics.PREFIX)) {
      throw new IllegalArgumentException(
          "no topic \""
              + name.substring(Topics.PREFIX.length())
              + "\""
              + (topics.isEmpty()
                  ? "; declare it under \"topics\" in understudy.yaml"
                  : Suggestions.didYouMeanOrList(
                      name.substring(Topics.PREFIX.length()),
                      topics.stream().map(Topics::nameOf).toList())));
    }
    if (fits == null) {
      throw new IllegalArgumentException("no method \"" + given + "\"" + advice(name));
    }
    fits = prefer(fits, fits.stream().filter(m -> !builtIn.contains(m.getService())).toList());
    fits = prefer(fits, fits.stream().filter(m -> !imported.contains(m.getService())).toList());
    fits = prefer(fits, fits.stream().filter(m -> endsWith(nameOf(m), name)).toList());
    if (fits.size() > 1) {
      throw new IllegalArgumentException(
          "method \"" + given + "\" is ambiguous; use one of " + list(fits));
    }
    return fits.get(0);
  }

  /** With no leading slash or dot, and a slash before the method. */
  private static String canonical(String given) {
    String name = given.strip();
    if (name.startsWith("/") || name.startsWith(".")) {
      name = name.substring(1);
    }
    int dot = name.lastIndexOf('.');
    return dot < 0 || name.contains("/")
        ? name
        : name.substring(0, dot) + "/" + name.substring(dot + 1);
  }

  private static String key(String name) {
    return name.toLowerCase(Locale.ROOT);
  }

  private static List<MethodDescriptor> prefer(
      List<MethodDescriptor> all, List<MethodDescriptor> better) {
    return better.isEmpty() ? all : better;
  }

  private static boolean endsWith(String fullName, String name) {
    return fullName.endsWith("." + name) || fullName.endsWith("/" + name);
  }

  private Map<String, List<MethodDescriptor>> indexShortNames() {
    Map<String, List<MethodDescriptor>> index = new LinkedHashMap<>();
    for (List<ServiceDescriptor> services : List.of(own, imported, builtIn)) {
      for (ServiceDescriptor service : services) {
        for (MethodDescriptor method : service.getMethods()) {
          String name = key(nameOf(method));
          int start = 0;
          do {
            index.computeIfAbsent(name.substring(start), k -> new ArrayList<>(1)).add(method);
            start = name.indexOf('.', start) + 1;
          } while (start > 0);
          if (!builtIn.contains(service)) {
            index.computeIfAbsent(key(method.getName()), k -> new ArrayList<>(1)).add(method);
          }
        }
      }
    }
    return index;
  }

  private String advice(String name) {
    for (Map.Entry<String, String> gap : gaps.entrySet()) {
      if (gap.getKey().contains("/") && endsWith("." + key(gap.getKey()), key(name))) {
        return "; " + gap.getKey() + " is left out: " + gap.getValue();
      }
    }
    for (ServiceDescriptor service : own) {
      if (endsWith("." + service.getFullName(), name.replace('/', '.'))
          && !service.getMethods().isEmpty()) {
        return "; that is a service, so name one of its methods: " + list(service.getMethods());
      }
    }
    Map<String, List<MethodDescriptor>> index = byKey.get();
    List<MethodDescriptor> near = index.get(Suggestions.nearest(key(name), index.keySet()));
    if (near == null) {
      // The method may be right and the service wrong.
      near = index.get(key(name.substring(name.lastIndexOf('/') + 1)));
    }
    if (near != null) {
      return near.size() == 1
          ? "; did you mean \"" + nameOf(near.get(0)) + "\"?"
          : "; did you mean one of " + list(near) + "?";
    }
    String service = name.contains("/") ? name.substring(0, name.indexOf('/')) : name;
    List<MethodDescriptor> all = own.stream().flatMap(s -> s.getMethods().stream()).toList();
    List<MethodDescriptor> ofService =
        all.stream().filter(m -> endsWith("." + m.getService().getFullName(), service)).toList();
    return all.isEmpty()
        ? "; the schema has no services, so give the .proto files too"
        : "; use one of " + list(prefer(all, ofService));
  }

  private static String list(List<MethodDescriptor> methods) {
    String listed =
        methods.stream().limit(MOST_LISTED).map(MethodIndex::nameOf).collect(joining(", "));
    int more = methods.size() - MOST_LISTED;
    return more > 0 ? listed + " and " + more + " more" : listed;
  }
}

package dev.understudy.stubs.model;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.input.Suggestions;
import dev.understudy.input.Words;
import dev.understudy.schema.Schema;
import dev.understudy.schema.Topics;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The methods that a stub is for: one, those of a service, or all.
 *
 * @param method null for a wildcard
 * @param service null unless it is for all of one service
 */
public record Methods(@Nullable MethodDescriptor method, @Nullable ServiceDescriptor service) {
  private static final String STAR = "*";

  /** Every method, but health and reflection. */
  public static final Methods ALL = new Methods(null, null);

  /**
   * Reads a method's name, {@code Service/*} or {@code *}.
   *
   * @throws IllegalArgumentException if the schema has no such thing, or several
   */
  public static Methods named(String name, Schema schema) {
    if (name.equals(STAR)) {
      return ALL;
    }
    if (!name.contains(STAR)) {
      return new Methods(schema.method(name), null);
    }
    if (!name.matches("/?[\\w.]+/\\*")) {
      throw new IllegalArgumentException(
          "\"" + name + "\" is no name; a star stands alone, or after a service as in Orders/*");
    }
    String wanted = name.replaceAll("^/|/\\*$", "");
    List<ServiceDescriptor> all =
        Stream.concat(schema.servableServices().stream(), schema.builtInServices().stream())
            .distinct()
            .toList();
    List<ServiceDescriptor> found =
        all.stream().filter(service -> service.getFullName().equals(wanted)).toList();
    if (found.isEmpty()) {
      found = all.stream().filter(service -> service.getFullName().endsWith("." + wanted)).toList();
    }
    if (found.size() != 1) {
      throw new IllegalArgumentException(
          found.isEmpty()
              ? "no service \""
                  + wanted
                  + "\""
                  + Suggestions.didYouMean(
                      wanted,
                      all.stream()
                          .flatMap(service -> Stream.of(service.getName(), service.getFullName()))
                          .toList())
              : "several services are named \""
                  + wanted
                  + "\"; write one of "
                  + Words.list(found.stream().map(ServiceDescriptor::getFullName).toList(), 10));
    }
    return new Methods(null, found.get(0));
  }

  /** Whether the target of this {@link #name} has a method, given as {@code pkg.Service/Method}. */
  static boolean covers(String target, String method) {
    if (target.equals(STAR)) {
      return !method.startsWith("grpc.health.")
          && !method.startsWith("grpc.reflection.")
          && !method.startsWith(Topics.PREFIX);
    }
    return target.endsWith(STAR)
        ? method.regionMatches(0, target, 0, target.length() - 1)
        : target.equals(method);
  }

  /** In full. */
  public String name() {
    return method != null
        ? Schema.nameOf(method)
        : service != null ? service.getFullName() + "/*" : STAR;
  }

  /** This, and then each wildcard that has all of its methods. */
  public List<Methods> andWider() {
    List<Methods> wider = new ArrayList<>(List.of(this));
    if (method != null) {
      wider.add(new Methods(null, method.getService()));
    }
    if (!equals(ALL) && covers(STAR, name())) {
      wider.add(ALL);
    }
    return wider;
  }
}

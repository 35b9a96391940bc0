package dev.understudy.proxy;

import dev.understudy.client.Target;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.settings.Setting;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A server to forward calls to, and how to connect to it. Its files are read only when it is used.
 *
 * @param ca the authorities to trust, if not the JDK's
 */
record UpstreamSetting(
    Target address,
    @Nullable Path ca,
    @Nullable Path cert,
    @Nullable Path key,
    @Nullable String authority,
    boolean insecure) {
  private static final List<String> KEYS =
      List.of("address", "ca", "cert", "key", "authority", "insecure");

  /**
   * The address with its TLS settings.
   *
   * @throws InvalidInputException if a file is unusable
   */
  Target target() {
    Target target = ca == null ? address : address.trusting(ca);
    target = cert == null || key == null ? target : target.withCertificate(cert, key);
    target = authority == null ? target : target.withAuthority(authority);
    return insecure ? target.withoutVerification() : target;
  }

  static Target address(Node node, String what, Path base) {
    if (node instanceof Node.Value given && given.value() instanceof Target target) {
      return target;
    }
    String text = Nodes.asText(node, what);
    try {
      return Target.parse(text);
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException(node.position(), what + ": " + e.getMessage());
    }
  }

  /** Reads a mapping of services to an address each, or to a mapping with TLS settings too. */
  static Map<String, UpstreamSetting> byService(Node node, String what, Path base) {
    Problems problems = new Problems();
    Map<String, UpstreamSetting> upstreams = new LinkedHashMap<>();
    for (Node.Entry entry : Nodes.asMapping(node, what).entries()) {
      UpstreamSetting upstream = problems.attempt(() -> read(entry.value(), base, problems));
      if (upstream != null) {
        upstreams.put(entry.key().text(), upstream);
      }
    }
    problems.throwIfAny();
    return upstreams;
  }

  private static UpstreamSetting read(Node node, Path base, Problems problems) {
    if (!(node instanceof Node.Mapping mapping)) {
      return new UpstreamSetting(
          address(node, "the upstream", base), null, null, null, null, false);
    }
    Nodes.checkKeys(mapping, "an upstream", KEYS, problems);
    Node address = mapping.get("address");
    if (address == null) {
      throw new InvalidInputException(node.position(), "an upstream needs an \"address\"");
    }
    if ((mapping.get("cert") == null) != (mapping.get("key") == null)) {
      throw new InvalidInputException(
          node.position(), "a client certificate needs both \"cert\" and \"key\"");
    }
    Node authority = mapping.get("authority");
    Node insecure = mapping.get("insecure");
    return new UpstreamSetting(
        address(address, "address", base),
        file(mapping, "ca", base),
        file(mapping, "cert", base),
        file(mapping, "key", base),
        authority == null ? null : Nodes.asText(authority, "authority"),
        insecure != null && Nodes.asBoolean(insecure, "insecure"));
  }

  private static @Nullable Path file(Node.Mapping mapping, String key, Path base) {
    Node node = mapping.get(key);
    return node == null ? null : Setting.path().parse(node, key, base);
  }
}

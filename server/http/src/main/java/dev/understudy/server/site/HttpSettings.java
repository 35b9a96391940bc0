package dev.understudy.server.site;

import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.settings.Setting;
import java.util.List;
import java.util.Locale;

/** The settings of the HTTP port. */
final class HttpSettings {
  static final Setting<Integer> PORT =
      Setting.single(
              "http-port",
              "N",
              "The HTTP port; 0 picks a free one (default: 50080, or 0 with --port 0).",
              Setting.number(0, 65535),
              50080)
          .forServing();
  static final Setting<Boolean> OFF = Setting.toggle("no-http", "Open no HTTP port.").forServing();
  static final Setting<List<String>> CORS_ORIGINS =
      Setting.repeated(
              "cors-origin",
              "ORIGIN",
              "A web origin that may call, beside localhost; * stands for any text.",
              origin())
          .forServing();
  static final Setting<String> ADMIN_TOKEN =
      Setting.single(
              "admin-token",
              "TOKEN",
              "What the admin API demands. Without one it is off beyond loopback.",
              token(),
              null)
          .forServing();
  static final Setting<List<String>> ADMIN_HOSTS =
      Setting.repeated(
              "admin-host",
              "NAME",
              "A host name by which the admin API is reached, beside localhost.",
              hostName())
          .forServing();

  static final List<Setting<?>> ALL = List.of(PORT, OFF, CORS_ORIGINS, ADMIN_TOKEN, ADMIN_HOSTS);

  private HttpSettings() {}

  /** A web origin as browsers send it: in lower case, without a slash or a default port. */
  private static Setting.Parser<String> origin() {
    return (node, what, base) -> {
      String text = Nodes.asText(node, what);
      String origin = text.toLowerCase(Locale.ROOT).replaceFirst("/$", "");
      if (!origin.matches("\\*|null|[a-z][a-z0-9+.-]*://[a-z0-9*_.:\\[\\]-]+")) {
        throw new InvalidInputException(
            node.position(),
            what + " is \"" + text + "\"; use an origin such as https://app.example.com, or *");
      }
      return origin.replaceFirst(origin.startsWith("https:") ? ":443$" : ":80$", "");
    };
  }

  /** A secret that must fit in a header. Errors do not repeat it. */
  private static Setting.Parser<String> token() {
    return (node, what, base) -> {
      String text = Nodes.asText(node, what).strip();
      if (!text.matches("[!-~]+")) {
        throw new InvalidInputException(
            node.position(), what + " is not a token; use printable ASCII without spaces");
      }
      return text;
    };
  }

  private static Setting.Parser<String> hostName() {
    return (node, what, base) -> {
      String name = Nodes.asText(node, what).toLowerCase(Locale.ROOT);
      if (!name.matches("[a-z0-9_.-]+|\\[[0-9a-f:.]+]")) {
        throw new InvalidInputException(
            node.position(),
            what + " is \"" + name + "\"; give a host name without scheme or port");
      }
      return name;
    };
  }
}

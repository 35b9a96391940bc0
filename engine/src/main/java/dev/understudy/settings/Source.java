package dev.understudy.settings;

import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Urls;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;

/** What a PATH names. */
public sealed interface Source {
  /** A file or a folder. */
  record Local(Path path) implements Source {}

  /** A server whose schema is read by reflection. */
  record Remote(URI address) implements Source {}

  /** Reads a PATH. */
  static Source parse(Node node, String what, Path base) {
    String text = Nodes.asText(node, what);
    boolean socket = text.matches("unix:.+");
    if (!socket && !text.matches("[A-Za-z]{2,}://.*")) {
      return new Local(Setting.path().parse(node, what, base));
    }
    try {
      return new Remote(
          socket
              ? new URI("unix", base.resolve(Urls.socketPath(text)).toString(), null)
              : new URI(text));
    } catch (URISyntaxException e) {
      throw new InvalidInputException(
          node.position(), "\"" + text + "\" is not an address; write grpc://HOST:PORT");
    }
  }
}

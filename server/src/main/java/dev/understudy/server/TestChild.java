package dev.understudy.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.understudy.core.Features;
import dev.understudy.core.RunningServer;
import dev.understudy.document.Documents;
import dev.understudy.document.Nodes;
import dev.understudy.input.SourceText;
import dev.understudy.server.command.Terminal;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.Setting;
import dev.understudy.settings.Settings;
import dev.understudy.settings.UsageException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * The server as a child of the Node or Python test kit. The kit writes the settings as one line of
 * JSON, and ends the server by closing standard input, or writing more. The server answers with one
 * line of JSON. Each kit holds its own server, so this may change with them.
 */
final class TestChild {
  static final String FLAG = "--test-child";

  /** Set by the Node kit's command, which cannot give its process over to Java. */
  static final String WRAPPED = "UNDERSTUDY_WRAPPED";

  /** A file names these for the server that a person starts, which may be running too. */
  private static final Set<String> ADDRESSES =
      Set.of("host", "port", "http-port", "no-http", "socket");

  private static final Map<String, Object> DEFAULTS =
      Map.of("port", 0, "http-port", 0, "quiet", true, "shutdown-grace", "0s");

  private TestChild() {}

  /** Reads the settings. From then on, the process ends when its parent does. */
  static Settings begin(Terminal terminal) throws IOException {
    BufferedReader parent = new BufferedReader(new InputStreamReader(terminal.in(), UTF_8));
    SourceText line = new SourceText("settings", Objects.requireNonNullElse(parent.readLine(), ""));
    Thread watcher = new Thread(() -> exitAfter(parent), "understudy-parent");
    watcher.setDaemon(true);
    watcher.start();
    // A fork of the parent would keep the pipe open.
    endWithParent();

    Settings settings =
        Settings.gather(
            Features.settings(),
            Nodes.asMapping(Documents.parseOne(line), "the settings"),
            ADDRESSES);
    DEFAULTS.forEach((name, value) -> settings.give(name, Nodes.from(value)));
    if (settings.get(CoreSettings.PATHS).isEmpty()) {
      throw new UsageException(
          "no paths are given; name a .proto file or a folder, in the settings or in understudy.yaml");
    }
    if (settings.get(named("no-http")).equals(true)) {
      throw new UsageException("a test kit needs the HTTP port; remove no-http");
    }
    return settings;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Nothing follows an exit.
  static void endWithParent() {
    ProcessHandle.current()
        .parent()
        .ifPresent(process -> process.onExit().thenRun(() -> System.exit(0)));
  }

  static String readyLine(RunningServer server, Settings settings) {
    Map<String, Object> ready = new HashMap<>();
    String scheme = settings.isGiven(CoreSettings.TLS_CERT) ? "https://" : "http://";
    ready.put(
        "url", scheme + CommandToTry.reachable(requireNonNull(server.addresses().get("http"))));
    Object token = settings.find(named("admin-token"));
    if (token != null) {
      ready.put("token", token);
    }
    return "understudy ready " + Documents.valueToJson(ready);
  }

  private static Setting<?> named(String name) {
    return Features.settings().stream()
        .filter(setting -> setting.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  private static void exitAfter(Reader parent) {
    try {
      parent.read();
    } catch (IOException broken) {
      // A broken pipe says the same as a closed one.
    }
    System.exit(0);
  }
}

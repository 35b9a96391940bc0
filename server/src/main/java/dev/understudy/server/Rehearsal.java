package dev.understudy.server;

import static java.util.Objects.requireNonNull;

import dev.understudy.server.command.Terminal;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;

/**
 * A short, typical run on loopback. The launcher has Java note the classes that it loads, and keeps
 * them ready in a cache for real runs.
 */
final class Rehearsal {
  private Rehearsal() {}

  /** Takes an empty folder to work in. */
  public static void main(String[] args) throws IOException {
    Main.tuneLibraries();
    Path folder = Path.of(args[0]);
    for (String name : List.of("shop.proto", "shop.yaml", "shop.js")) {
      try (InputStream file =
          requireNonNull(Rehearsal.class.getResourceAsStream("rehearsal/" + name))) {
        Files.copy(file, folder.resolve(name), StandardCopyOption.REPLACE_EXISTING);
      }
    }
    // A settings file of its own, so that the user's is not read.
    Path settings =
        Files.writeString(folder.resolve("understudy.yaml"), "{paths: [.], port: 0, fake: true}");
    String address = serve(settings).replaceFirst(".*grpc=(\\S+).*", "$1");

    int exitCode =
        run(System.out, "call", address, "Get", "{id: 1}")
            + run(System.out, "call", address, "Watch", "{id: 1}")
            + run(System.out, "call", address, "Ping", "{}")
            + run(System.out, "call", address, "Invent", "{}");
    run(System.out, "call", address, "Get", "{id: 9}");
    // The server's shutdown hook would give 0 whatever happened.
    Runtime.getRuntime().halt(exitCode);
  }

  /** Gives the ready line. */
  private static String serve(Path settings) throws IOException {
    PipedInputStream output = new PipedInputStream();
    PrintStream out = new PrintStream(new PipedOutputStream(output), true, StandardCharsets.UTF_8);
    Thread server =
        new Thread(
            () -> Runtime.getRuntime().halt(run(out, "serve", "--config", settings.toString())));
    server.setDaemon(true);
    server.start();
    return new BufferedReader(new InputStreamReader(output, StandardCharsets.UTF_8)).readLine();
  }

  private static int run(PrintStream out, String... words) {
    return Main.run(words, new Terminal(InputStream.nullInputStream(), out, System.err, Map.of()));
  }
}

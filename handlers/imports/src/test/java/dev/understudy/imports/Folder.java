package dev.understudy.imports;

import static java.util.stream.Collectors.joining;

import com.google.protobuf.Descriptors.FileDescriptor;
import dev.understudy.core.Features;
import dev.understudy.core.Loader;
import dev.understudy.core.RunningServer;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import dev.understudy.settings.Settings;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** A real server for a folder of stub files and {@code shop.proto}, with a client. */
public final class Folder implements AutoCloseable {
  public final Path path;
  public final TestClient client;
  final RunningServer server;

  private final List<String> log = new CopyOnWriteArrayList<>();

  private Folder(Path path, String... flags) {
    this.path = path;
    try {
      server = RunningServer.start(settings(path, flags), log::add);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Schema schema = server.engine().routes().schema();
    List<FileDescriptor> files = new ArrayList<>(schema.files());
    files.add(schema.findFile("google/rpc/error_details.proto"));
    schema.builtInServices().forEach(service -> files.add(service.getFile()));
    client = TestClient.connect(server.grpcAddress().getPort(), files);
  }

  public static Folder serve(Path path, String... flags) {
    return new Folder(path, flags);
  }

  /** Writes a file in a new folder under another. */
  public static Path with(Path parent, String name, String text) {
    try {
      Path folder = Files.createTempDirectory(parent, "stubs");
      write(folder.resolve(name), text);
      return folder;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static void write(Path file, String text) {
    try {
      Files.createDirectories(file.getParent());
      Files.writeString(file, text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Settings settings(Path path, String... flags) {
    Map<String, List<String>> given =
        new HashMap<>(
            Map.of(
                "port",
                List.of("0"),
                "paths",
                List.of(
                    Tools.projectRoot()
                        .resolve("handlers/imports/src/test/resources/shop.proto")
                        .toString(),
                    path.toString())));
    Stream.of(flags).forEach(flag -> given.put(flag, List.of("true")));
    return Settings.gather(Features.settings(), given, null, Map.of());
  }

  /** The files that {@code convert} would write. */
  static Map<String, String> convert(Path path, Problems problems) {
    try (Loader loader = new Loader(settings(path), text -> {}, problems)) {
      return loader.convert(loader.load(problems), problems);
    }
  }

  /** The replies' notes, then any error's code. */
  public String notes(String method, String... requests) {
    return notes(client.call(method, requests));
  }

  public static String notes(Outcome outcome) {
    return Stream.concat(
            outcome.replies().stream()
                .map(reply -> reply.replaceFirst("(?s)^\\{'note':'(.*)'}$", "$1")),
            outcome.status().isOk() ? Stream.empty() : Stream.of(outcome.code().name()))
        .collect(joining(" "));
  }

  public String log() {
    return String.join("\n", log).replace(path + "/", "");
  }

  @Override
  public void close() {
    client.close();
    server.close();
  }
}

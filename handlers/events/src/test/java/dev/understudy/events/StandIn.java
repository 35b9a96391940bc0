package dev.understudy.events;

import dev.understudy.core.Features;
import dev.understudy.core.RunningServer;
import dev.understudy.journal.RecordedCall;
import dev.understudy.settings.Settings;
import dev.understudy.testing.Page;
import dev.understudy.testing.TestClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** A server with the schema of docs/events.md, and a client of it. */
final class StandIn implements AutoCloseable {
  static final Page PAGE = Page.read("docs/events.md");
  final RunningServer server;
  final TestClient client;
  final Queue<String> log = new ConcurrentLinkedQueue<>();

  StandIn(Path parent, String settings, String stubs) throws IOException {
    Path folder = Files.createTempDirectory(parent, "server");
    Files.writeString(folder.resolve("shop.proto"), PAGE.block("proto", "service Orders"));
    Files.writeString(folder.resolve("stubs.yaml"), stubs);
    Path file =
        Files.writeString(
            folder.resolve("understudy.yaml"),
            "paths: [shop.proto, stubs.yaml]\nport: 0\n" + settings);
    server =
        RunningServer.start(
            Settings.gather(Features.settings(), Map.of(), file, Map.of()), log::add);
    client =
        TestClient.connect(
            server.grpcAddress().getPort(), server.engine().routes().schema().files());
  }

  List<RecordedCall> calls(String method) {
    return server.engine().journal().read(null, null).calls().stream()
        .filter(call -> call.method().equals(method) && call.status() != null)
        .toList();
  }

  /** The first field of each request that has been handled. */
  List<Long> ids(String method) {
    return calls(method).stream()
        .flatMap(call -> call.requests().stream())
        .map(request -> request.payload().message())
        .map(
            message -> (Long) message.getField(message.getDescriptorForType().findFieldByNumber(1)))
        .toList();
  }

  @Override
  public void close() {
    client.close();
    server.close();
  }
}

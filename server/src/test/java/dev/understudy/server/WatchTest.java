package dev.understudy.server;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WatchTest {
  @TempDir Path folder;

  private static void awaitTitle(TestClient client, String title) {
    await()
        .pollInterval(Duration.ofMillis(20))
        .untilAsserted(
            () ->
                assertThat(client.call("Get", "{}").replies())
                    .containsExactly("{'title':'" + title + "'}"));
  }

  @Test
  void followsEditsAndKeepsTheLastGoodVersion() throws IOException {
    Sample.write(folder, "books.proto", Sample.PROTO);
    Sample.write(folder, "m.yaml", Sample.replying("one"));
    try (ServerProcess server = ServerProcess.serve(folder, ".", "--watch", "--quiet");
        TestClient client = server.client()) {
      Sample.write(folder, "m.yaml", Sample.replying("two"));
      awaitTitle(client, "two");

      Files.move(
          Sample.write(folder, ".m.swp", Sample.replying("new")),
          folder.resolve("m.yaml"),
          ATOMIC_MOVE);
      awaitTitle(client, "new");

      Path added = Sample.write(folder, "a/first.yaml", Sample.replying("added"));
      awaitTitle(client, "added");
      Files.delete(added);
      awaitTitle(client, "new");

      Sample.write(folder, "m.yaml", "Get: {reply: {titel: x}}");
      server.awaitLog("m.yaml:1:15: no field \"titel\"");
      server.awaitLog("still serving the last good version");
      awaitTitle(client, "new");

      Sample.write(
          folder,
          "books.proto",
          Sample.PROTO.replace("title", "titel").replace("rpc Follow", "rpc Track"));
      awaitTitle(client, "x");
      try (TestClient fresh = server.client()) {
        assertThat(fresh.call("Get", "{}").reply()).isEqualTo("{'titel':'x'}");
        assertThat(fresh.call("Track", "{}").error()).contains("nothing answers books.Books/Track");
      }
      assertThat(server.log()).doesNotContain("books.Books/Get OK");
    }
  }

  @Test
  void survivesAnyFailureOfAReload(@TempDir Path scratch) throws IOException {
    Sample.write(folder, "books.proto", Sample.PROTO);
    Sample.write(folder, "m.yaml", Sample.replying("one"));
    try (ServerProcess server =
            new ServerProcess(
                Saboteur.addTo(ServerProcess.serving(folder, ".", "--watch"), scratch));
        TestClient client = server.client()) {
      Path cue = Sample.write(folder, "throw", "");
      Sample.write(folder, "m.yaml", Sample.replying("two"));
      server.awaitLog("AssertionError: sabotage\nnot reloaded");
      awaitTitle(client, "one");

      Files.delete(cue);
      Sample.write(folder, "m.yaml", Sample.replying("three"));
      awaitTitle(client, "three");
    }
  }

  @Test
  void followsAMountedFolderWhoseLinkIsSwappedWhileUnderLoad() throws Exception {
    for (int version = 1; version <= 4; version++) {
      Sample.write(folder, "..v" + version + "/books.proto", Sample.PROTO + "// " + version);
      Sample.write(
          folder,
          "..v" + version + "/books.yaml",
          Sample.replying("v" + version)
              + "Follow: {stream: [{delay: 5ms, repeat: forever, reply: {title: v"
              + version
              + "}}]}");
    }
    Files.createSymbolicLink(folder.resolve("..data"), Path.of("..v1"));
    for (String name : List.of("books.proto", "books.yaml")) {
      Files.createSymbolicLink(folder.resolve(name), Path.of("..data", name));
    }
    try (ServerProcess server = ServerProcess.serve(folder, ".", "--watch", "--quiet");
        TestClient client = server.client()) {
      OpenCall stream = client.open("Follow").send("{}").halfClose();
      stream.next();
      AtomicBoolean done = new AtomicBoolean();
      CompletableFuture<Set<Status.Code>> load =
          CompletableFuture.supplyAsync(
              () ->
                  Stream.generate(() -> client.call("Get", "{}").code())
                      .limit(200_000)
                      .takeWhile(code -> !done.get())
                      .collect(Collectors.toSet()));
      for (int version = 2; version <= 4; version++) {
        Path link = Files.createSymbolicLink(folder.resolve("..next"), Path.of("..v" + version));
        Files.move(link, folder.resolve("..data"), ATOMIC_MOVE);
        awaitTitle(client, "v" + version);
      }
      done.set(true);
      assertThat(load.get()).containsExactly(Status.Code.OK);
      server.terminate();
      Outcome old = stream.awaitEnd();
      assertThat(old.replies()).containsOnly("{'title':'v1'}");
      assertThat(old.error()).isEqualTo("UNAVAILABLE: the server is shutting down");
    }
  }

  @Test
  void recordsOutliveAFieldAndChangedSettingsAskForARestart() throws IOException {
    String proto =
        """
        syntax = "proto3";
        package demo;
        service Notes {
          rpc Create(Note) returns (Note);
          rpc Get(Note) returns (Note);
          rpc Peek(Note) returns (Note);
        }
        message Note { int32 id = 1; string title = 2; string colour = 3; }
        """;
    Sample.write(folder, "notes.proto", proto);
    Sample.write(folder, "understudy.yaml", "crud: true");
    Sample.write(
        folder,
        "peek.js",
        "export default { Peek: (note, call) => call.state.resource('Note').get(note.id) };");
    try (ServerProcess server = ServerProcess.serve(folder, ".", "--watch");
        TestClient client = server.client()) {
      client.call("Create", "{title: 'a', colour: 'red'}").reply();
      Sample.write(folder, "notes.proto", proto.replace("string colour = 3;", ""));
      server.awaitLog("reloaded: 1 service");
      assertThat(List.of("Get", "Peek"))
          .map(method -> client.call(method, "{id: 1}").reply())
          .containsOnly("{'id':1,'title':'a'}");

      Sample.write(folder, "understudy.yaml", "fake: true\n");
      server.awaitLog("understudy.yaml changed; restart the server");
    }
  }
}

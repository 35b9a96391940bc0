package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Command;
import dev.understudy.testing.Page;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the examples of the pages on fake data, CRUD and validation, as a user would. */
class FakesPagesTest {
  private static final Page FAKES = Page.read("docs/fakes.md");
  private static final Page CRUD = Page.read("docs/crud.md");
  private static final Page VALIDATION = Page.read("docs/validation.md");

  @TempDir Path folder;

  @Test
  void oneServerDoesAllThreeAndItsSeededReplyIsThatOfThePage() {
    Sample.write(folder, "users.proto", FAKES.block("proto", "service Users"));
    Sample.write(folder, "notes.proto", CRUD.block("proto", "service Notes"));
    Sample.write(folder, "signup.proto", VALIDATION.block("proto", "service Signup"));
    Sample.write(folder, "understudy.yaml", CRUD.block("yaml", "resources:"));
    Sample.write(
        folder,
        "stubs.yaml",
        VALIDATION.block("yaml", "Join:")
            + "Notes/Get: {when: {id: 11}, reply: {title: stubbed}}\n");

    try (ServerProcess server =
        ServerProcess.serve(folder, ".", "--fake", "--validate", "--seed", 1)) {
      TestClient client = server.client();
      assertThat(
              Cli.run("call", "127.0.0.1:" + server.port(), "GetUser", "{id: 7}")
                  .successfulOutput())
          .isEqualTo(FAKES.block("json", "email"));

      assertThat(client.call("demo.Signup/Join", "{email: 'nope', age: 12}").error())
          .isEqualTo(VALIDATION.block("text", "INVALID_ARGUMENT").strip());
      assertThat(server.log())
          .contains(VALIDATION.block("text", "stubs.yaml"), "CRUD create Note\n", "fake data\n");

      assertThat(client.call("demo.Notes/Insert", "{title: 'new'}").reply())
          .isEqualTo("{'id':12,'title':'new'}");
      client.call("demo.Notes/Shred", "{id: 10}").reply();
      assertThat(client.call("demo.Notes/List", "{}").reply())
          .isEqualTo("{'notes':[{'id':11,'title':'Call Ann'},{'id':12,'title':'new'}]}");
      assertThat(client.call("demo.Notes/Get", "{id: 11}").reply())
          .isEqualTo("{'title':'stubbed'}");
      assertThat(client.call("demo.Notes/Get", "{id: 10}").code()).isEqualTo(Status.Code.NOT_FOUND);
      assertThat(client.call("demo.Notes/Update", "{id: 10}").reply())
          .startsWith("{'id':10,'title':");
    }
  }

  @Test
  void aStubIsFilledWithoutTheFlagAndWithoutLibrariesThatItDoesNotNeed() {
    Sample.write(folder, "notes.proto", CRUD.block("proto", "service Notes"));
    Sample.write(folder, "stubs.yaml", "Notes/Update: {fake: true, reply: {id: 0}}");
    ProcessBuilder command =
        ServerProcess.command(
            folder, "serve", ".", "--port=0", "--no-http", "--crud", "--validate");
    command.environment().put("JAVA_TOOL_OPTIONS", "-Xlog:class+load:file=classes.log");

    try (ServerProcess server = new ServerProcess(command)) {
      assertThat(server.client().call("demo.Notes/Update", "{id: 3}").reply())
          .startsWith("{'title':");
      assertThat(folder.resolve("classes.log"))
          .content()
          .contains("net.datafaker.Faker")
          .doesNotContain("dev.cel.", "build.buf.");
    }
  }

  @Test
  void scriptsAndTheAdminApiSeeSeedRecordsBeforeAnyCrudCall() throws Exception {
    Sample.write(folder, "notes.proto", CRUD.block("proto", "service Notes"));
    Sample.write(folder, "understudy.yaml", CRUD.block("yaml", "resources:"));
    Sample.write(
        folder,
        "peek.js",
        "export default { Update: (note, call) => call.state.resource('demo.Note').get(`${note.id}`) };");

    try (ServerProcess server = ServerProcess.serve(folder, ".", "--http-port=0")) {
      assertThat(server.client().call("demo.Notes/Update", "{id: 10}").reply())
          .isEqualTo("{'id':10,'title':'Buy milk'}");
      URI record =
          URI.create(
              "http://127.0.0.1:" + server.httpPort() + "/__admin/api/resources/demo.Note/11");
      try (InputStream body = record.toURL().openStream()) {
        assertThat(body).asString(StandardCharsets.UTF_8).contains("Call Ann");
      }
    }
  }

  @Test
  void theProxyComesBetweenCrudAndFakeData() throws IOException {
    Sample.write(folder, "notes.proto", CRUD.block("proto", "service Notes"));
    try (ServerSocket upstream = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      assertThat(
              Cli.run(
                      "describe",
                      folder,
                      "--crud",
                      "--fake",
                      "--proxy",
                      "grpc://127.0.0.1:" + upstream.getLocalPort())
                  .successfulOutput())
          .contains("CRUD list Note\n")
          .containsPattern("NoteId -> Empty +proxy ")
          .doesNotContain("fake data");
    }
  }

  @Test
  void describeShowsWhatWasInferred() {
    Sample.write(folder, "notes.proto", CRUD.block("proto", "service Notes"));
    assertThat(Cli.run("describe", folder, "--crud").successfulOutput())
        .isEqualTo(CRUD.block("text", "not CRUD"));
  }

  @Test
  void checkReportsMistakesInTheResources() {
    Sample.write(folder, "notes.proto", CRUD.block("proto", "service Notes"));
    Sample.write(folder, "understudy.yaml", "resources:\n  Note:\n    records: [{titel: a}]\n");
    Command check = Cli.run("check", folder);
    assertThat(check.exitCode()).isEqualTo(1);
    assertThat(check.err()).contains("understudy.yaml:3:16: ", "did you mean \"title\"?");
  }
}

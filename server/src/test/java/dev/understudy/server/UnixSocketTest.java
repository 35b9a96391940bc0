package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Descriptors.FileDescriptor;
import dev.understudy.client.Target;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.server.admin.Admin;
import dev.understudy.testing.Command;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.TestClient;
import dev.understudy.testing.Tools;
import io.grpc.Status;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;

@DisabledOnOs(value = OS.WINDOWS, disabledReason = "the other clients have no Unix sockets there")
class UnixSocketTest extends ProjectFolder {
  private Path socket;

  @BeforeEach
  void writeProject() {
    socket = root.resolve("a b.sock");
    write("books.proto", Sample.PROTO);
    write(
        "books.yaml",
        "{Get: [{when: {id: 9}, fault: disconnect}, {reply: {title: Emma}}], Follow: {stream: [{reply: {}}], hold: true}}");
  }

  @Test
  void servesCallsReflectionAndAProxyAndLeavesNoFile() throws InterruptedException {
    try (ServerProcess server = serve("--socket", socket);
        ServerProcess proxy =
            ServerProcess.serve(root, "unix:a b.sock", "--proxy", "unix://" + socket);
        TestClient client = proxy.client()) {
      assertThat(server.readyLine()).endsWith(" socket=" + socket);
      assertThat(Cli.run("call", "unix:" + socket, "Get", "{}").successfulOutput())
          .contains("Emma");
      assertThat(client.call("Get", "{}").reply()).contains("Emma");
      assertThat(server.log() + proxy.log()).doesNotContainIgnoringCase("warning");

      server.terminate();
      assertThat(server.awaitExit().exitCode()).isZero();
      assertThat(socket).doesNotExist();
      assertThat(Cli.run("call", "unix:" + socket, "Get", "{}").err())
          .contains("nothing is listening on unix:");
    }
  }

  @Test
  void grpcJsCallsIt() {
    Path modules = Tools.npmPackage("@grpc/grpc-js").getParent();
    Path script =
        write(
            ".client.cjs",
            """
        const [modules, socket] = process.argv.slice(2);
        const grpc = require(modules + "/grpc-js");
        const { books } = grpc.loadPackageDefinition(require(modules + "/proto-loader").loadSync("books.proto"));
        const client = new books.Books("unix:" + socket, grpc.credentials.createInsecure());
        client.Get({}, (error, book) => console.log(error ?? book.title));
        """);
    try (ServerProcess server = serve("--socket", "unix:s.sock")) {
      assertThat(server.readyLine()).endsWith("socket=s.sock");
      assertThat(
              Command.run(root, Tools.program("node"), script, modules, root.resolve("s.sock"))
                  .successfulOutput())
          .isEqualTo("Emma\n");
    }
  }

  @Test
  void aFaultDropsOnlyItsOwnConnectionAndAnOutageAll() {
    List<FileDescriptor> files = new SchemaLoader().path(root).load().files();
    Target target = Target.parse("unix:" + socket);
    try (ServerProcess server = serve("--socket", socket);
        TestClient first = new TestClient(target.openChannel(), files);
        TestClient second = new TestClient(target.openChannel(), files)) {
      first.call("Get", "{}");
      OpenCall held = second.open("Follow").send("{}").halfClose();
      held.next();
      Admin admin = new Admin(server.httpPort(), "");

      assertThat(first.call("Get", "{id: 9}").code()).isEqualTo(Status.Code.UNAVAILABLE);
      assertThat(admin.get("/streams").toString()).contains("Follow");

      admin.send("PUT /outage").assertDone();
      assertThat(held.awaitEnd().code()).isEqualTo(Status.Code.UNAVAILABLE);
      assertThat(Cli.run("call", target, "Get", "{}").exitCode()).isNotZero();
    }
  }

  @Test
  void replacesOnlyAStaleSocket() throws IOException {
    try (ServerSocketChannel live = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      live.bind(UnixDomainSocketAddress.of(socket));
      assertThat(run("serve", "--port", 0, "--socket", socket).err())
          .contains("another server is listening");
    }
    assertThat(socket).exists();
    try (ServerProcess server = serve("--socket", socket)) {
      assertThat(Cli.run("call", "unix:" + socket, "Get", "{}").out())
          .as(server.log())
          .contains("Emma");
    }

    Path file = write("notes.txt", "mine");
    assertThat(run("serve", "--port", 0, "--socket", file).err())
        .contains("a file that is no socket");
    assertThat(file).hasContent("mine");
    assertThat(run("serve", "--port", 0, "--socket", root.resolve("no/s")).err())
        .contains("folder does not exist");
    assertThat(run("serve", "--port", 0, "--socket", root.resolve("s".repeat(200))).err())
        .contains("cannot listen", "too long");
  }
}

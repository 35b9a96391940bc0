package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Command;
import dev.understudy.testing.TestClient;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The README's first command, and real clients against it. */
@Timeout(value = 5, unit = TimeUnit.MINUTES)
class LauncherTest {
  private static final Path ROOT = Tools.projectRoot();
  private static ServerProcess server;

  @BeforeAll
  @Timeout(value = 5, unit = TimeUnit.MINUTES)
  static void launch() {
    Tools.program("bash");
    Tools.program("mvn");
    server =
        new ServerProcess(
            new ProcessBuilder("./understudy", "serve", "protos", "scripts", "--port", "0")
                .directory(ROOT.toFile()));
  }

  @AfterAll
  static void signalReachesJavaItself() throws InterruptedException {
    if (server != null) {
      server.terminate();
      assertThat(server.awaitExit().exitCode()).isZero();
      server.close();
    }
  }

  @Test
  void runsThroughALinkFromAnyFolderAndInThePlainLocale(@TempDir Path folder) throws IOException {
    Path link = Files.createSymbolicLink(folder.resolve("understudy"), ROOT.resolve("understudy"));
    Sample.write(folder, "books.proto", Sample.PROTO);
    // The shell makes the name, as this JVM's own locale may not be able to.
    String script =
        "d=$(printf 'mes b\\303\\274cher'); mkdir \"$d\"; mv books.proto \"$d/B.PROTO\"; "
            + "LC_ALL=C ./understudy check \"$d\"; rm -r \"$d\"";
    assertThat(Command.run(folder, "bash", "-c", script))
        .isEqualTo(new Command(0, "ok: 1 service, 2 methods, 0 stubs\n", ""));
    assertThat(Command.run(folder, link, "--version").successfulOutput())
        .matches("understudy \\d+\\.\\d+\\.\\d+\n");
  }

  @Test
  void scriptsRunWithoutAWarningFromJavaOrGraal() {
    try (TestClient client = server.client()) {
      assertThat(client.call("GetEmployee", "{id: 1}").reply()).contains("Ada");
    }
    assertThat(server.log()).doesNotContainIgnoringCase("warning", "truffle", "graal");
  }

  @Test
  void grpcJavaMakesAllFourKindsOfCall() {
    try (TestClient client = server.client()) {
      assertThat(client.call("Greeter/SayHello", "{name: Ada}").reply())
          .isEqualTo("{'message':'Hello, Ada!'}");
      assertThat(client.call("Greeter/KeepGreeting", "{name: Ada}").replies()).hasSize(3);
      assertThat(client.call("Greeter/GreetAll", "{name: Ada}", "{name: Bo}").reply())
          .contains("Ada and Bo");
      assertThat(client.call("Greeter/GreetEach", "{name: Ada}", "{name: Bo}").replies())
          .hasSize(2);
    }
  }

  @Test
  void grpcJsMakesAllFourKindsOfCallAndUsesHealthAndReflection() {
    Tools.npmPackage("@grpc/grpc-js");
    Command node =
        Command.run(
            Tools.nodeFolder(),
            Tools.program("node"),
            "grpc-js-client.mjs",
            "127.0.0.1:" + server.port(),
            ROOT.resolve("protos/greeter.proto"));
    assertThat(node.successfulOutput())
        .isEqualTo(
            """
            unary Hello, Ada!
            error INVALID_ARGUMENT name is required
            server Hello, Ada!|Hello again (1)|Hello again (2)
            client Hello, Ada and Bo!
            bidi Hello, Ada!|Hello, Bo!
            health by v1 SERVING
            health by v1alpha SERVING
            """);
  }

  @ParameterizedTest
  @ValueSource(strings = {"grpc-v1", "grpc-v1alpha"})
  void bufCurlWorksByReflection(String reflection, @TempDir Path folder) {
    Command buf =
        Command.run(
            folder,
            Tools.npmProgram("@bufbuild/buf", "buf"),
            "curl",
            "--protocol=grpc",
            "--http2-prior-knowledge",
            "--reflect-protocol=" + reflection,
            "--data={\"name\": \"Ada\"}",
            "http://127.0.0.1:" + server.port() + "/greeter.Greeter/SayHello");
    assertThat(buf.successfulOutput()).contains("\"Hello, Ada!\"");
  }
}

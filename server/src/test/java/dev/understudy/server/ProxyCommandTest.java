package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.engine.Engine;
import dev.understudy.grpc.GrpcServer;
import dev.understudy.grpc.Tls;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.stubs.library.StubLibrary;
import dev.understudy.stubs.reading.StubFile;
import dev.understudy.testing.Command;
import dev.understudy.testing.Page;
import dev.understudy.testing.SelfSigned;
import dev.understudy.testing.TestClient;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProxyCommandTest {
  private static final Path PROTOS = Tools.projectRoot().resolve("protos");
  private static final Path GREETER = PROTOS.resolve("greeter.proto");
  private static final Path HEROES = PROTOS.resolve("heroes.proto");
  private static final Page PAGE = Page.read("docs/proxy.md");

  @TempDir Path folder;

  @Test
  void recordsThePagesExampleThroughMutualTlsAndSurvivesAKill() throws IOException {
    SelfSigned pem = SelfSigned.create(folder, "tls", "EC");
    String example = PAGE.block("yaml", "warming up");
    Path recorded = folder.resolve("recorded");
    Schema schema = new SchemaLoader().path(GREETER).load();
    Routes.Builder routes = Routes.builder(schema);
    routes.first(
        new StubLibrary()
            .load(
                schema,
                List.of(new StubFile(new SourceText("a.yaml", example), true)),
                new Problems()));
    Tls tls = Tls.fromPem(pem.certificate(), pem.key()).requireClientsFrom(pem.certificate());
    try (Engine engine = new Engine(routes.build());
        GrpcServer upstream = GrpcServer.builder(engine).tls(tls).start()) {
      String address = "grpcs://127.0.0.1:" + upstream.address().getPort();
      try (ServerProcess proxy =
              ServerProcess.serve(
                  folder,
                  address,
                  "recorded",
                  "--proxy",
                  address,
                  "--proxy-ca",
                  "tls.crt",
                  "--proxy-cert",
                  "tls.crt",
                  "--proxy-key",
                  "tls.key",
                  "--record",
                  "recorded");
          TestClient client = proxy.client()) {
        assertThat(client.call("SayHello", "{name: Ada}").error())
            .isEqualTo("UNAVAILABLE: warming up");
        assertThat(client.call("SayHello", "{name: Ada}").error())
            .isEqualTo("UNAVAILABLE: warming up");
        assertThat(client.call("SayHello", "{name: Ada}").reply()).contains("Hello, Ada!");
      }
    }
    try (Stream<Path> files = Files.list(recorded.resolve("greeter.Greeter"))) {
      assertThat(files.toList())
          .singleElement()
          .satisfies(file -> assertThat(file).content().endsWith("\n" + example));
    }
    assertThat(Cli.run("check", GREETER, recorded).successfulOutput()).contains("2 stubs");
  }

  @Test
  void describeShowsThePagesUpstreamsAndCreatesNothing() throws IOException {
    Path tls = Files.createDirectory(folder.resolve("tls"));
    Files.copy(SelfSigned.create(tls, "client", "EC").certificate(), tls.resolve("ca.crt"));
    Path other = Sample.write(folder, "books.proto", Sample.PROTO);
    Path config =
        Sample.write(
            folder, "understudy.yaml", PAGE.block("yaml", "upstreams:") + "record: recorded\n");
    assertThat(Cli.run("describe", GREETER, HEROES, other, "--config", config).successfulOutput())
        .containsPattern("SayHello .* proxy localhost:9091")
        .containsPattern("FindOne .* proxy heroes.internal:443")
        .containsPattern("Books/Get .* proxy localhost:9090");
    assertThat(folder.resolve("recorded")).doesNotExist();
  }

  @Test
  void reportsEachMistakeInTheUpstreams() {
    assertThat(
            check(
                "upstreams:\n  Greeter: nowhere\n  A: {adress: 'a:1'}\n  B: {address: 'a:1', cert: c}"))
        .contains(
            ":2:12: the upstream: \"nowhere\" is not an address",
            "did you mean \"address\"",
            "both \"cert\" and \"key\"");
    assertThat(check("upstreams: {greeter.Greter: 'a:1'}"))
        .contains("no service \"greeter.Greter\"; did you mean");
    assertThat(check("proxy: a:1\nproxy-ca: absent.pem")).contains("absent.pem: ");
  }

  @Test
  void settingsThatNeedAnotherSaySo() {
    assertThat(Cli.run("check", GREETER, "--proxy-insecure").err())
        .contains("--proxy-insecure needs --proxy");
    assertThat(Cli.run("check", GREETER, "--proxy", "a:1", "--proxy-key", "k").err())
        .contains("--proxy-cert");
    assertThat(Cli.run("serve", GREETER, "--record", folder).err())
        .contains("--record needs --proxy");
  }

  private String check(String settings) {
    Command check =
        Cli.run("check", GREETER, "--config", Sample.write(folder, "understudy.yaml", settings));
    assertThat(check.exitCode()).isEqualTo(1);
    return check.err();
  }
}

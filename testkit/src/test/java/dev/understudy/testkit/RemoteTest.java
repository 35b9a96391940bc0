package dev.understudy.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.DynamicMessage;
import dev.understudy.client.Target;
import dev.understudy.grpc.Pem;
import dev.understudy.message.Messages;
import dev.understudy.testing.ChildServer;
import dev.understudy.testing.Page;
import dev.understudy.testing.SelfSigned;
import dev.understudy.testing.Tools;
import io.grpc.Status;
import java.io.IOException;
import java.net.http.HttpClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The contracts against {@code understudy serve}, over its admin API. */
class RemoteTest {
  private static final String TOKEN = "s3cret";

  private static ChildServer running;
  private static Understudy remote;
  private static String url;

  @BeforeAll
  static void start() {
    running =
        new ChildServer(
            ChildServer.serving(
                Tools.projectRoot().resolve("testkit/src/test/resources"),
                "protos",
                "stubs",
                "--quiet",
                "--admin-token",
                TOKEN));
    url = "http://127.0.0.1:" + running.httpPort();
    remote = Understudy.connect(url + "/__admin/", options -> options.token(TOKEN));
  }

  @AfterAll
  static void stop() {
    remote.close();
    running.close();
  }

  @Nested
  class Stubs extends StubbingContract {
    @Override
    Understudy sharedServer() {
      return remote;
    }
  }

  @Nested
  class Streams extends StreamsContract {
    @Override
    Understudy sharedServer() {
      return remote;
    }
  }

  @Nested
  class Verifications extends VerifyingContract {
    @Override
    Understudy sharedServer() {
      return remote;
    }
  }

  @Test
  void theManualsExampleWorks() throws IOException {
    String token = TOKEN;
    try (Understudy remote = Understudy.connect(url, options -> options.token(token));
        Understudy server = remote.scope()) {
      server.stub("Orders/Get").when("{id: 7}").reply("{state: SHIPPED}");
      server.client().call("Orders/Get", "{id: 7}").join();
      server.verify("Orders/Get").when("{id: 7}").times(1);
    }

    Path source =
        Tools.projectRoot().resolve("testkit/src/test/java/dev/understudy/testkit/RemoteTest.java");
    assertThat(Files.readString(source))
        .containsIgnoringWhitespaces(Page.read("docs/admin-api.md").block("java", "connect"));
  }

  @Test
  void refusesALambdaAtItsLine() {
    try (Understudy scope = remote.scope()) {
      Stubbing stub = scope.stub("Get");
      String line = Shop.nextLine();
      assertThatThrownBy(() -> stub.reply(Shop.GetRequest.class, request -> "{}"))
          .hasMessageStartingWith(line + ": a lambda cannot be sent");
    }
  }

  @Test
  void aMessageIsMatchedAsData() {
    DynamicMessage request =
        new Messages(Shop.SCHEMA)
            .from("{customer: '${x}'}", Shop.SCHEMA.findMessage("shop.GetRequest"));
    try (Understudy scope = remote.scope()) {
      scope.stub("Get").when(request).reply("{note: same}");

      assertThat(Shop.client(scope).call("Get", "{customer: '${x}'}").reply()).contains("same");
      assertThat(Shop.client(scope).call("Get", "{customer: 'y'}").code())
          .isEqualTo(Status.Code.UNIMPLEMENTED);
      scope.verify("Get").when(request).once();
    }
  }

  @Test
  void followsTheServersSchema() {
    ConnectOptions options = new ConnectOptions().token(TOKEN);
    assertThat(remote.schema()).isSameAs(remote.schema());

    new AdminClient(url, options)
        .send(
            "PUT",
            "/schemas/late.proto",
            "syntax = 'proto3'; message M {} service Late { rpc Ask(M) returns (M); }");

    assertThat(remote.schema().findMethod("Late/Ask")).isNotNull();
  }

  @Test
  void worksWithTlsAndAToken(@TempDir Path folder) throws Exception {
    SelfSigned own = SelfSigned.create(folder, "server", "EC");
    KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
    trusted.load(null, null);
    trusted.setCertificateEntry("own", Pem.certificates(own.certificate()).get(0));
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(trusted);
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(null, trust.getTrustManagers(), null);
    Path protos = Tools.projectRoot().resolve("testkit/src/test/resources/protos");

    try (ChildServer secure =
            new ChildServer(
                ChildServer.serving(
                    folder,
                    protos,
                    "--admin-token",
                    TOKEN,
                    "--tls-cert",
                    own.certificate(),
                    "--tls-key",
                    own.key()));
        Understudy server =
            Understudy.connect(
                "https://127.0.0.1:" + secure.httpPort(),
                options ->
                    options
                        .token(TOKEN)
                        .httpClient(HttpClient.newBuilder().sslContext(tls).build())
                        .grpc(
                            Target.parse("127.0.0.1:" + secure.port())
                                .trusting(own.certificate())))) {
      server.stub("Orders/Get").reply("{note: secure}");
      assertThat(server.client().call("Orders/Get", "{}").join().json()).contains("secure");
      server.verify("Orders/Get").once();
    }
  }

  @Test
  void saysWhyItCannotConnect() {
    assertThatThrownBy(() -> Understudy.connect(url)).hasMessageContaining("needs its admin token");
    assertThatThrownBy(() -> Understudy.connect("localhost:1"))
        .hasMessageContaining("is not the URL");
    assertThatThrownBy(() -> Understudy.connect("http://127.0.0.1:" + running.port()))
        .hasMessageContaining("is that the server's HTTP port?");
  }

  @Test
  void closingLeavesTheServerRunning() {
    Target given = Target.parse("localhost:" + running.port());
    try (Understudy second = Understudy.connect(url, options -> options.token(TOKEN).grpc(given))) {
      assertThat(second.target()).isEqualTo("localhost:" + remote.port());
    }
    try (Understudy scope = remote.scope()) {
      assertThat(Shop.client(scope).call("Cancel", "{}").reply()).contains("first");
    }
  }
}

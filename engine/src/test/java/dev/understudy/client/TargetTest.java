package dev.understudy.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.grpc.GrpcServer;
import dev.understudy.grpc.Tls;
import dev.understudy.testing.SelfSigned;
import io.grpc.Server;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TargetTest {
  @TempDir static Path folder;
  private static Path certificate;
  private static Path key;

  private final Shop shop = new Shop();

  @BeforeAll
  static void makeCertificate() {
    SelfSigned made = SelfSigned.create(folder, "shop", "EC");
    certificate = made.certificate();
    key = made.key();
  }

  @BeforeEach
  void answer() {
    shop.answer("Get", Shop::echo);
  }

  @AfterEach
  void stop() {
    shop.close();
  }

  @ParameterizedTest
  @CsvSource({
    "localhost:1, localhost:1, false",
    ":50051, 127.0.0.1:50051, false",
    "[::1]:5, [::1]:5, false",
    "grpc://my_shop:5/, my_shop:5, false",
    "http://shop, shop:80, false",
    "GRPCS://shop, shop:443, true",
    "https://shop:8443, shop:8443, true"
  })
  void readsAddresses(String text, String address, boolean tls) {
    assertThat(Target.parse(text)).hasToString(address).returns(tls, Target::usesTls);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "shop",
        "a:b",
        "a:70000",
        "ftp://a:1",
        "grpc://",
        "grpc://a/b",
        "a b:1",
        "u@a:1"
      })
  void refusesWhatIsNoAddress(String text) {
    assertThatThrownBy(() -> Target.parse(text))
        .hasMessage(
            "\"" + text + "\" is not an address; use HOST:PORT, or grpcs://HOST:PORT for TLS");
  }

  @Test
  void checksTheServersCertificate() throws IOException {
    try (GrpcServer server = serve(Tls.fromPem(certificate, key))) {
      Target plain = Target.parse(":" + server.address().getPort());

      assertThat(outcome(plain.trusting(certificate).withAuthority("shop.test"))).isEqualTo("OK");
      assertThat(outcome(plain.withoutVerification())).isEqualTo("OK");
      assertThat(outcome(plain.withTls())).contains(plain + " is not trusted");
      assertThat(outcome(plain.trusting(certificate).withAuthority("other.test")))
          .contains("is for another name");
      assertThat(outcome(plain)).contains("speaks TLS", "use grpcs://" + plain);
    }
  }

  @Test
  void showsAClientCertificate() throws IOException {
    try (GrpcServer server = serve(Tls.fromPem(certificate, key).requireClientsFrom(certificate))) {
      Target target = Target.parse(":" + server.address().getPort()).withoutVerification();

      assertThat(outcome(target.withCertificate(certificate, key))).isEqualTo("OK");
      assertThat(outcome(target)).contains("client certificate");
    }
  }

  @Test
  void explainsTlsAgainstPlaintext() {
    assertThat(outcome(Target.parse("grpcs://:" + shop.port())))
        .endsWith("speaks plaintext, not TLS; connect without TLS");
  }

  @Test
  void explainsARefusedConnectionAndRetriesUntilTheServerIsUp() throws IOException {
    int port;
    Client client;
    // Bound but not listening, so the port is ours and refuses connections.
    try (Socket holder = new Socket()) {
      holder.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      port = holder.getLocalPort();
      client = Client.connect(":" + port);
      assertThatThrownBy(client::schema)
          .hasMessage(
              "UNAVAILABLE: nothing is listening on 127.0.0.1:%d; start the server, or check the"
                  + " port",
              port);
    }
    try (GrpcServer server = GrpcServer.builder(shop.engine).port(port).start();
        client) {
      Retry retry = Retry.upTo(500).waiting(Duration.ofMillis(20), Duration.ofMillis(20));
      assertThat(client.withRetry(retry).call("Get").join().json()).isEqualTo("{}");
      assertThat(server.address().getPort()).isEqualTo(port);
    }
  }

  @Test
  void explainsAServerWithoutReflection() throws IOException {
    Server bare =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .build()
            .start();
    try (Client client = Client.connect(":" + bare.getPort())) {
      assertThatThrownBy(client::schema).hasMessageContaining("does not offer reflection");
    } finally {
      bare.shutdownNow();
    }
  }

  private GrpcServer serve(Tls tls) throws IOException {
    return GrpcServer.builder(shop.engine).tls(tls).start();
  }

  private static String outcome(Target target) {
    try (Client client = Client.connect(target, Shop.SCHEMA)) {
      Result result = client.call("Get").join();
      return result.status().isOk() ? "OK" : result.status().getDescription();
    }
  }
}

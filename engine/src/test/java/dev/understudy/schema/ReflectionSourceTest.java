package dev.understudy.schema;

import static dev.understudy.schema.Fixtures.fileNames;
import static dev.understudy.schema.Fixtures.proto3;
import static dev.understudy.schema.Fixtures.serviceNames;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.engine.Engine;
import dev.understudy.grpc.GrpcServer;
import dev.understudy.grpc.Tls;
import dev.understudy.routing.Routes;
import dev.understudy.testing.SelfSigned;
import io.grpc.BindableService;
import io.grpc.Server;
import io.grpc.channelz.v1.ChannelzGrpc;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.ProtoReflectionService;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Schemas read from running servers: ours, and grpc-java's with generated code. */
class ReflectionSourceTest {
  private static final Schema SHOP =
      new SchemaLoader()
          .text(
              "shop.proto",
              proto3(
                  """
                  package shop; import "google/api/annotations.proto";
                  // An order.
                  message Order {
                    /* Never reused. */
                    int64 id = 1; // Starts at 1.
                  }
                  service Orders {
                    // Finds one,
                    // or fails.
                    rpc Get(Order) returns (Order) { option (google.api.http).get = "/{id}"; }
                  }
                  """))
          .load();

  private static SchemaLoader loader(String scheme, int port) {
    return new SchemaLoader().reflection(URI.create(scheme + "://127.0.0.1:" + port));
  }

  private static Server generatedServer(BindableService... services) throws IOException {
    NettyServerBuilder builder =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    builder.addService(new ChannelzGrpc.ChannelzImplBase() {});
    Arrays.stream(services).forEach(builder::addService);
    return builder.build().start();
  }

  @Test
  void commentsAndOptionsComeThroughReflection() throws IOException {
    try (Engine engine = new Engine(Routes.builder(SHOP).build());
        GrpcServer server = GrpcServer.builder(engine).port(0).start()) {
      Schema read = loader("grpc", server.address().getPort()).load();

      assertThat(read.findFile("shop.proto").toProto())
          .isEqualTo(Fixtures.onTheWire(SHOP.findFile("shop.proto")));
      assertThat(read.comment(read.method("Get"))).isEqualTo("Finds one,\nor fails.");
      assertThat(read.comment(read.findMessage("shop.Order"))).isEqualTo("An order.");
      assertThat(read.comment(read.findMessage("shop.Order").getFields().get(0)))
          .isEqualTo("Never reused.");
      assertThat(read.option(read.method("Get").getOptions(), "google.api.http"))
          .asString()
          .contains("/{id}");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"v1", "v1alpha"})
  @SuppressWarnings("deprecation") // Servers that have only v1alpha are the point.
  void eitherVersionOfReflectionWillDo(String version) throws IOException {
    Server server =
        generatedServer(
            version.equals("v1")
                ? ProtoReflectionServiceV1.newInstance()
                : ProtoReflectionService.newInstance());
    try {
      Schema schema = loader("grpc", server.getPort()).load();

      assertThat(serviceNames(schema)).containsExactly("grpc.channelz.v1.Channelz");
      assertThat(fileNames(schema)).contains("google/protobuf/timestamp.proto");
    } finally {
      server.shutdownNow();
    }
  }

  @Test
  void serverWithoutReflectionOrTlsIsExplained() throws IOException {
    Server server = generatedServer();
    try {
      assertThat(Fixtures.problems(loader("grpc", server.getPort())))
          .containsExactly(
              "grpc://127.0.0.1:"
                  + server.getPort()
                  + ": the server does not offer reflection; turn it on there, or give its .proto files");
      assertThat(Fixtures.problems(loader("grpcs", server.getPort())))
          .singleElement()
          .asString()
          .contains("cannot reach the server", "grpc:// without");
    } finally {
      server.shutdownNow();
    }
  }

  @Test
  void grpcsNeedsACertificateThatTheJvmTrusts(@TempDir Path folder) throws IOException {
    SelfSigned pem = SelfSigned.create(folder, "shop", "EC");
    try (Engine engine = new Engine(Routes.builder(SHOP).build());
        GrpcServer server =
            GrpcServer.builder(engine)
                .port(0)
                .tls(Tls.fromPem(pem.certificate(), pem.key()))
                .start()) {
      SchemaLoader loader = loader("grpcs", server.address().getPort());

      assertThat(Fixtures.problems(loader))
          .singleElement()
          .asString()
          .contains("certificate is not trusted", "javax.net.ssl.trustStore");

      Properties before = (Properties) System.getProperties().clone();
      System.setProperty("javax.net.ssl.trustStore", folder.resolve("shop.p12").toString());
      System.setProperty("javax.net.ssl.trustStorePassword", "secret");
      try {
        assertThat(serviceNames(loader.load())).containsExactly("shop.Orders");
      } finally {
        System.setProperties(before);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"http://127.0.0.1:1", "grpc:orders", "orders"})
  void otherAddressesAreRefused(String address) {
    assertThatThrownBy(() -> new SchemaLoader().reflection(URI.create(address)))
        .hasMessage(address + ": this is not an address; write grpc://HOST:PORT");
  }
}

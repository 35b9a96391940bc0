package dev.understudy.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.testing.SelfSigned;
import dev.understudy.testing.TestClient;
import dev.understudy.testkit.Shop.GetRequest;
import dev.understudy.testkit.Shop.Order;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import io.grpc.TlsChannelCredentials;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.inprocess.InProcessChannelBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BuilderTest {
  @TempDir Path folder;

  private static String json(Understudy server, String method) {
    return server.client().call(method, "{id: 7}").join().json();
  }

  @Test
  void loadsFromPathsTextAndDescriptors() {
    try (Understudy server =
        Understudy.builder()
            .protos("src/test/resources/protos")
            .stubs(Path.of("src/test/resources/stubs/orders.yaml"))
            .protoText(
                "more.proto",
                "syntax = 'proto3'; import 'shop/orders.proto'; service More { rpc Ask(shop.Order) returns (shop.Order); }")
            .descriptors(HealthGrpc.getServiceDescriptor())
            .start()) {
      server.stub("More/Ask").reply("{state: PACKED}");

      assertThat(json(server, "Ask")).isEqualTo("{\"state\":\"PACKED\"}");
      assertThat(json(server, "Cancel")).contains("first");
      assertThat(server.target()).isEqualTo("127.0.0.1:" + server.port());
    }
  }

  @Test
  void loadsProtosStubsAndScriptsFromAJar() throws IOException {
    Path jar = folder.resolve("api.jar");
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
      out.putNextEntry(new JarEntry("api/"));
      for (Map.Entry<String, String> file :
          Map.of(
                  "a.proto",
                      "syntax = 'proto3'; message M { int32 id = 1; }\n// Says so.\nservice S { rpc A(M) returns (M); rpc B(M) returns (M); }",
                  "a.yaml", "A: {reply: {id: 1}}",
                  "one.js", "export const one = 1;",
                  "b.js",
                      "import {one} from './one.js'; export default {async B(m, call) { return {id: m.id + one + (await call.invoke('A', {})).id}; }};")
              .entrySet()) {
        out.putNextEntry(new JarEntry("api/" + file.getKey()));
        out.write(file.getValue().getBytes(UTF_8));
      }
    }
    Thread thread = Thread.currentThread();
    ClassLoader usual = thread.getContextClassLoader();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()}, usual)) {
      thread.setContextClassLoader(loader);
      UnderstudyBuilder builder =
          Understudy.builder()
              .protos("classpath:api")
              .stubs("classpath:/api")
              .scripts("classpath:api/b.js");
      thread.setContextClassLoader(usual);

      try (Understudy server = builder.start()) {
        assertThat(json(server, "B")).isEqualTo("{\"id\":9}");
        assertThat(server.schema().comment(server.schema().services().get(0)))
            .isEqualTo("Says so.");
      }
    }
  }

  @Test
  void stubsComeBeforeHandlersAndInterceptorsWrapBoth() {
    ServerInterceptor stamp =
        new ServerInterceptor() {
          @Override
          public <Q, R> ServerCall.Listener<Q> interceptCall(
              ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
            if (headers.containsKey(Metadata.Key.of("x-deny", Metadata.ASCII_STRING_MARSHALLER))) {
              call.close(Status.PERMISSION_DENIED, new Metadata());
              return new ServerCall.Listener<>() {};
            }
            return next.startCall(call, headers);
          }
        };
    try (Understudy server =
        Shop.builder()
            .handler(new Canceller())
            .handle("Get", GetRequest.class, request -> new Order(request.id(), "lambda"))
            .handlers(
                handlers ->
                    handlers.handleStream(
                        "Import", Order.class, orders -> Map.of("count", orders.count())))
            .intercept(stamp)
            .start()) {
      TestClient client = Shop.client(server);
      server.stub("Get").when("{id: 1}").reply("{note: stub}");

      assertThat(client.call("Get", "{id: 1}").reply()).contains("stub");
      assertThat(client.call("Get", "{id: 2}").reply()).contains("lambda");
      assertThat(client.call("Cancel", "{}").reply()).contains("object");
      assertThat(client.call("Import", "{}", "{}").reply()).isEqualTo("{'count':2}");
      assertThat(client.withHeader("x-deny", "1").call("Get", "{id: 1}").code())
          .isEqualTo(Status.Code.PERMISSION_DENIED);
    }
  }

  static final class Canceller {
    public Order cancel(GetRequest request) {
      return new Order(request.id(), "object");
    }
  }

  @Test
  void servesInProcess() {
    try (Understudy server = Shop.builder().inProcess().start();
        Understudy scope = server.scope("mine");
        TestClient own =
            new TestClient(
                InProcessChannelBuilder.forName(server.target())
                    .intercept(scope.scopeInterceptor())
                    .build(),
                Shop.SCHEMA.files())) {
      scope.stub("Get").reply("{id: 1}");

      assertThat(own.call("Get", "{}").reply()).isEqualTo("{'id':'1'}");
      assertThatThrownBy(server::port).isInstanceOf(IllegalStateException.class);
    }
  }

  @Test
  void servesTlsAndMutualTls() throws IOException {
    SelfSigned pem = SelfSigned.create(folder, "server", "EC");
    UnderstudyBuilder builder =
        Shop.builder().stubs("classpath:stubs").tls(pem.certificate(), pem.key());
    for (boolean mutual : List.of(false, true)) {
      try (Understudy server =
              (mutual
                      ? builder.mutualTls(pem.certificate(), pem.certificate(), pem.key())
                      : builder)
                  .start();
          TestClient anonymous =
              new TestClient(
                  Grpc.newChannelBuilder(
                          server.target(),
                          TlsChannelCredentials.newBuilder()
                              .trustManager(pem.certificate().toFile())
                              .build())
                      .build(),
                  Shop.SCHEMA.files())) {
        assertThat(json(server, "Cancel")).contains("first");
        assertThat(anonymous.call("Cancel", "{}").code())
            .isEqualTo(mutual ? Status.Code.UNAVAILABLE : Status.Code.OK);
      }
    }
  }

  @Test
  void serversOfOneBuilderShareOnlyTheSchema() {
    UnderstudyBuilder builder =
        Understudy.builder().protos("classpath:protos").stubs("classpath:stubs");
    try (Understudy one = builder.start();
        Understudy two = builder.start()) {
      assertThat(two.schema()).isSameAs(one.schema());
      assertThat(json(one, "Cancel")).contains("first");
      assertThat(json(two, "Cancel")).contains("first");
      two.verify("Cancel").once();
    }
  }

  @Test
  void aSeedRepeatsChance() {
    Supplier<List<Status.Code>> run =
        () -> {
          try (Understudy server = Shop.builder().inProcess().seed(5).start()) {
            server.stub("Get").chance(0.5).reply("{}");
            return Stream.generate(() -> Shop.client(server).call("Get", "{}").code())
                .limit(40)
                .toList();
          }
        };

    assertThat(run.get()).contains(Status.Code.OK, Status.Code.UNIMPLEMENTED).isEqualTo(run.get());
  }

  @Test
  void reportsEveryProblemOfAStart() throws IOException {
    Path bad = Files.writeString(folder.resolve("bad.yaml"), "Get:\n  reply: {nope: 1}\n");

    assertThatThrownBy(
            () ->
                Shop.builder()
                    .stubs(bad)
                    .stubs("classpath:missing", "classpath:protos")
                    .handle("Gte", Map.class, request -> "{}")
                    .start())
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll(
            bad + ":2:11: ",
            "classpath:missing: there is no such file",
            "classpath:protos: there are no stub files",
            "Gte");
  }

  @Test
  void refusesWhatCannotWork() {
    assertThatThrownBy(() -> Understudy.builder().start()).hasMessageContaining("has no schema");
    assertThatThrownBy(() -> Understudy.builder().protos(folder).start())
        .hasMessageContaining("has no service");
    assertThatThrownBy(() -> Shop.builder().inProcess().port(5).start())
        .hasMessageContaining("inProcess() cannot go with port()");
    assertThatThrownBy(() -> Shop.builder().mutualTls(folder, folder, folder).start())
        .hasMessageContaining("call tls() too");
    try (Understudy server = Shop.builder().start()) {
      assertThatThrownBy(() -> Shop.builder().port(server.port()).start())
          .isInstanceOf(UncheckedIOException.class)
          .hasMessageContaining("the port is in use");
      assertThatThrownBy(() -> server.scope("naïve")).hasMessageContaining("cannot name a scope");
    }
  }
}

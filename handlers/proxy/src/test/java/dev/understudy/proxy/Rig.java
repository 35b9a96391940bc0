package dev.understudy.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.call.Answerer;
import dev.understudy.call.Call;
import dev.understudy.call.Handler;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import dev.understudy.client.Target;
import dev.understudy.engine.Engine;
import dev.understudy.grpc.GrpcServer;
import dev.understudy.input.InputFiles;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.journal.RecordedCall;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.stubs.library.StubLibrary;
import dev.understudy.stubs.reading.StubFile;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import io.grpc.Metadata;
import io.grpc.Status;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Real servers on loopback, which are closed together. */
final class Rig implements AutoCloseable {
  static final Schema SHOP =
      new SchemaLoader()
          .text(
              "shop.proto",
              """
              syntax = "proto3";
              package shop;
              message Item { int32 id = 1; string note = 2; map<string, string> labels = 3; }
              service Items {
                rpc Get(Item) returns (Item);
                rpc Watch(Item) returns (stream Item);
                rpc Upload(stream Item) returns (Item);
                rpc Chat(stream Item) returns (stream Item);
              }
              service Shelves { rpc Count(Item) returns (Item); }
              """)
          .load();

  final List<String> warnings = new CopyOnWriteArrayList<>();
  private final Schema schema;
  private final List<Runnable> closers = new ArrayList<>();

  record Server(Engine engine, GrpcServer grpc, int port, TestClient client) {
    Target target() {
      return Target.parse(":" + port);
    }

    RecordedCall lastCall() {
      List<RecordedCall> calls = engine.journal().read(null, null).calls();
      return calls.isEmpty() ? null : calls.get(calls.size() - 1);
    }

    void stop() {
      grpc.close();
      engine.close();
    }
  }

  Rig(Schema schema) {
    this.schema = schema;
  }

  Server serve(int port, Consumer<Routes.Builder> setUp) {
    Routes.Builder routes = Routes.builder(schema);
    setUp.accept(routes);
    Engine engine = new Engine(routes.build());
    try {
      GrpcServer grpc = GrpcServer.builder(engine).port(port).start();
      int bound = grpc.address().getPort();
      Server server = new Server(engine, grpc, bound, TestClient.connect(bound, schema.files()));
      closers.add(server::stop);
      closers.add(server.client()::close);
      return server;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Server answering(Handler handler) {
    return serve(0, routes -> answerAll(routes, handler));
  }

  Server stubbed(String yaml) {
    return serve(0, routes -> addStubs(routes, yaml));
  }

  void restub(Server server, String yaml) {
    Routes.Builder routes = Routes.builder(schema);
    addStubs(routes, yaml);
    server.engine().replaceRoutes(routes.build());
  }

  Proxy proxy(Proxy.Builder builder) {
    Proxy proxy = builder.warnings(warnings::add).build();
    closers.add(proxy::close);
    return proxy;
  }

  Server inFrontOf(Server upstream) {
    return serve(0, proxy(Proxy.builder().upstream(upstream.target()))::addTo);
  }

  TestClient recording(Server upstream, Path folder) {
    return serve(0, proxy(Proxy.builder().upstream(upstream.target()).record(folder))::addTo)
        .client();
  }

  TestClient replaying(Path folder) {
    Problems problems = new Problems();
    List<StubFile> files = StubFile.readAll(InputFiles.under(folder, problems), problems);
    problems.throwIfAny();
    return serve(0, routes -> addStubs(routes, files)).client();
  }

  void addStubs(Routes.Builder routes, String yaml) {
    addStubs(routes, List.of(new StubFile(new SourceText("stubs.yaml", yaml), true)));
  }

  private void addStubs(Routes.Builder routes, List<StubFile> files) {
    Problems problems = new Problems();
    routes.first(new StubLibrary().load(schema, files, problems));
    problems.throwIfAny();
    assertThat(problems.notes()).isEmpty();
  }

  void answerAll(Routes.Builder routes, Handler handler) {
    schema.services().stream()
        .flatMap(service -> service.getMethods().stream())
        .forEach(
            method -> routes.handler(Schema.nameOf(method), new Answerer("test", "all"), handler));
  }

  static void echo(Call call) {
    call.receive(
        new Receiver() {
          @Override
          public void onMessage(Payload request) {
            call.send(request);
            if (call.method().isServerStreaming()) {
              call.whenReady(() -> call.receive(this));
            } else {
              call.receive(this);
            }
          }

          @Override
          public void onEnd() {
            call.close(Status.OK);
          }
        });
  }

  /** All that a client can tell of a call. */
  static List<Object> seen(Outcome outcome) {
    return List.of(
        outcome.error(), outcome.replyBytes(), own(outcome.headers()), own(outcome.trailers()));
  }

  private static Map<String, List<String>> own(Metadata metadata) {
    return MetadataValues.toMap(MetadataValues.withoutReserved(metadata));
  }

  static List<Path> files(Path folder) {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(Files::isRegularFile).sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    closers.forEach(Runnable::run);
  }
}

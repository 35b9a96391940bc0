package dev.understudy.stubs;

import com.google.protobuf.Descriptors.FileDescriptor;
import dev.understudy.document.Documents;
import dev.understudy.engine.Engine;
import dev.understudy.grpc.GrpcServer;
import dev.understudy.input.Problem;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.journal.RecordedCall;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.stubs.library.StubLibrary;
import dev.understudy.stubs.model.StubInfo;
import dev.understudy.stubs.playing.StubSet;
import dev.understudy.stubs.reading.StubFile;
import dev.understudy.testing.TestClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A real server and client for one schema, whose stub files each test replaces. */
final class Stage implements AutoCloseable {
  final Schema schema;
  final Engine engine;
  final TestClient client;
  StubLibrary library;
  private final GrpcServer server;

  Stage(String... protos) {
    schema = schemaOf(protos);
    engine = new Engine(Routes.builder(schema).build());
    try {
      server = GrpcServer.builder(engine).start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    client = connect();
  }

  static Schema schemaOf(String... protos) {
    SchemaLoader loader = new SchemaLoader();
    for (int i = 0; i < protos.length; i++) {
      loader.text("file" + i + ".proto", protos[i]);
    }
    return loader.load();
  }

  /** A client on a connection of its own. */
  TestClient connect() {
    List<FileDescriptor> files = new ArrayList<>(schema.files());
    schema.builtInServices().forEach(service -> files.add(service.getFile()));
    return TestClient.connect(server.address().getPort(), files);
  }

  /** Starts afresh with one stub file, named {@code stubs.yaml}. */
  TestClient serve(String yaml) {
    return serve(new StubLibrary(1), yaml);
  }

  TestClient serve(StubLibrary fresh, String yaml) {
    library = fresh;
    engine.state().resetAll().join();
    engine.journal().clearAll();
    reload(schema, yaml);
    return client;
  }

  /** Replaces the files, keeping state and added stubs, and gives the notes. */
  List<Problem> reload(Schema next, String yaml) {
    return reload(next, new SourceText("stubs.yaml", yaml));
  }

  List<Problem> reload(Schema next, SourceText... files) {
    Problems problems = new Problems();
    StubSet set =
        library.load(
            next, Arrays.stream(files).map(file -> new StubFile(file, true)).toList(), problems);
    problems.throwIfAny();
    library.activate(set, problems);
    engine.replaceRoutes(Routes.builder(next).first(set).build());
    return problems.notes();
  }

  List<StubInfo> add(String scope, String yaml) {
    return library.add(scope, Documents.parse(new SourceText("added.yaml", yaml)));
  }

  /** What is wrong with a stub file, as {@code line:column: message}. */
  List<String> problems(String yaml) {
    Problems problems = new Problems();
    new StubLibrary()
        .load(schema, List.of(new StubFile(new SourceText("stubs.yaml", yaml), true)), problems);
    return problems.errors().stream()
        .map(
            problem ->
                problem.position().line()
                    + ":"
                    + problem.position().column()
                    + ": "
                    + problem.message())
        .toList();
  }

  List<String> warnings(String yaml) {
    Problems problems = new Problems();
    new StubLibrary()
        .load(schema, List.of(new StubFile(new SourceText("stubs.yaml", yaml), true)), problems);
    problems.throwIfAny();
    return problems.warnings().stream().map(Problem::toString).toList();
  }

  RecordedCall lastCall() {
    List<RecordedCall> calls = engine.journal().read(null, null).calls();
    return calls.get(calls.size() - 1);
  }

  @Override
  public void close() {
    client.close();
    engine.close();
    server.close();
  }
}

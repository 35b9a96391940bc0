package dev.understudy.scripts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.understudy.client.LocalChannel;
import dev.understudy.document.Documents;
import dev.understudy.document.Nodes;
import dev.understudy.engine.Engine;
import dev.understudy.grpc.GrpcServer;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.journal.Journal;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.state.StateStore;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A real server for lab.proto, answered by the scripts that a test writes. */
final class Lab implements AfterEachCallback, AutoCloseable {
  static final Schema SCHEMA =
      new SchemaLoader().classpath("lab.proto", Lab.class.getClassLoader()).load();

  final Path folder;
  final List<String> log = new CopyOnWriteArrayList<>();
  final Problems problems = new Problems();
  final Scripts.Loader loader;
  Schema schema = SCHEMA;
  Consumer<Routes.Builder> otherRoutes = routes -> {};
  StateStore state = StateStore.inMemory();
  Scripts scripts;
  Engine engine;
  GrpcServer server;
  TestClient client;

  Lab() {
    try {
      folder = Files.createTempDirectory("lab");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    // A busy machine must not make a test look like a script that spins.
    loader =
        Scripts.loader()
            .timeout(Duration.ofMinutes(1))
            .log(log::add)
            .channel(() -> new LocalChannel(engine));
  }

  /** Writes a file without loading it. */
  Path write(String name, String text) {
    try {
      Files.createDirectories(folder.resolve(name).getParent());
      return Files.writeString(folder.resolve(name), text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Lab script(String name, String text) {
    loader.file(write(name, text));
    return this;
  }

  /** Serves main.js, in which the exports of "understudy" are in scope without adding a line. */
  TestClient serve(String text) {
    return script("main.js", "import { RpcError, sleep, Topic } from 'understudy'; " + text)
        .serve();
  }

  TestClient serve() {
    Routes routes = load();
    problems.throwIfAny();
    engine = new Engine(routes, new Journal(), state);
    try {
      server = GrpcServer.builder(engine).start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    client = TestClient.connect(server.address().getPort(), schema.files());
    return client;
  }

  /** Serves Lab/One as a calculator: the request is a function body, and the reply its result. */
  Lab evaluating() {
    serve(
        """
        const AsyncFunction = (async () => {}).constructor;
        export default {
          async One({ text }, call) {
            const body = text.includes("return ") ? text : `return ${text}`;
            const run = new AsyncFunction("call", "RpcError", "sleep", "Topic", body);
            const result = await run(call, RpcError, sleep, Topic).catch((e) => `${e.code ?? e.name}: ${e.message}`);
            return { text: typeof result === "string" ? result : String(JSON.stringify(result)).replaceAll('"', "'") };
          },
        };
        """);
    return this;
  }

  String evaluate(String code) {
    return evaluate(client, code);
  }

  static String evaluate(TestClient client, String code) {
    return text(client.call("One", note(code)));
  }

  /** A Note as JSON. */
  static String note(String text) {
    return Documents.toJson(Nodes.from(Map.of("text", text), Position.of("")));
  }

  /** The text of a call's only reply, which is a Note. */
  static String text(Outcome outcome) {
    outcome.reply();
    try {
      DynamicMessage note =
          DynamicMessage.parseFrom(outcome.replyType(), outcome.replyBytes().get(0));
      return (String) note.getField(outcome.replyType().findFieldByName("text"));
    } catch (InvalidProtocolBufferException e) {
      throw new AssertionError(e);
    }
  }

  /** The errors of loading, with paths from the lab's folder. */
  List<String> errors() {
    load();
    return problems.errors().stream().map(problem -> local(problem.toString())).toList();
  }

  String error(Outcome outcome) {
    return local(outcome.error());
  }

  String local(String text) {
    return text.replace(folder + File.separator, "");
  }

  void awaitLog(String line) {
    await()
        .pollInterval(Duration.ofMillis(10))
        .atMost(Duration.ofSeconds(30))
        .untilAsserted(() -> assertThat(log.stream().map(this::local)).contains(line));
  }

  private Routes load() {
    scripts = loader.load(schema, problems);
    Routes.Builder routes = Routes.builder(schema);
    otherRoutes.accept(routes);
    scripts.addTo(routes, problems);
    return routes.build();
  }

  @Override
  public void afterEach(ExtensionContext context) throws IOException {
    close();
  }

  @Override
  public void close() throws IOException {
    if (client != null) {
      client.close();
      server.close();
      engine.close();
    }
    if (scripts != null) {
      scripts.close();
    }
    MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
  }
}

package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.understudy.testing.Command;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.Page;
import dev.understudy.testing.TestClient;
import dev.understudy.testing.Tools;
import io.grpc.Status;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Scripts as the command line loads them. The scripts' own module tests what they can do. */
class ScriptsTest {
  private static final Path GREETER = Tools.projectRoot().resolve("protos/greeter.proto");

  @TempDir Path folder;

  private Path write(String name, String text) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    Path draft = Files.writeString(folder.resolve(".draft"), text);
    return Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
  }

  @Test
  void checkReportsScriptsAndStubsInOneRun() throws IOException {
    write("a.js", "export default {\n  'Greeter/SayHi'() {},\n};");
    write("b.mjs", "import 'understudy';\nconst = 1;");
    write("c.yaml", "SayHello: {reply: {nope: 1}}");

    Command check = Cli.run("check", GREETER, folder);

    assertThat(check.exitCode()).isEqualTo(1);
    assertThat(check.err())
        .contains("a.js:2:3: no method", "b.mjs:2:7: SyntaxError", "c.yaml:1:", "3 problems");
  }

  @Test
  void describeNamesTheLineAndPassesOverDataAndOtherToolsFiles() throws IOException {
    write(
        "a.js",
        "import data from './data.json';\nexport default { SayHello: () => data.SayHello };");
    write("data.json", "{\"SayHello\": {\"message\": \"not a stub\"}}");
    write("greeter_pb.js", "require('google-protobuf');");
    write("eslint.config.js", "export default [];");

    Command describe = Cli.run("describe", GREETER, folder);

    assertThat(describe.successfulOutput()).containsPattern("SayHello .* script .*a.js:2\n");
    assertThat(describe.err()).isEmpty();
    assertThat(Cli.run("check", GREETER, "--script-timeout", "0s").err())
        .contains("use 1ms or more");
  }

  @Test
  void withoutAScriptNoJavaScriptEngineIsLoaded() {
    ProcessBuilder check = ServerProcess.command(folder, "check", GREETER);
    check.command().add(1, "-verbose:class");

    assertThat(Command.run(check, "").successfulOutput())
        .contains("dev.understudy.scripts.Scripts")
        .doesNotContain("org.graalvm", "com.oracle.truffle");
  }

  @Test
  void watchReloadsScriptsAndTheirImportsWhileOpenCallsFinish() throws IOException {
    String script =
        """
        import word from "./word.json";
        let calls = 0;
        setInterval(() => console.log("tick", word), 20);
        export default {
          async SayHello({ name }, call) {
            while (name === "spin");
            return { message: `${word} ${++calls} ${await call.state.update("n", (n = 0) => n + 1)}` };
          },
          async *GreetEach(requests) { for await (const _ of requests) yield { message: word }; },
        };
        """;
    write("word.json", "\"old\"");
    write("main.js", script);
    write("stubs.yaml", "GreetAll: {reply: {message: a}}");
    try (ServerProcess server =
            ServerProcess.serve(
                folder,
                GREETER,
                "main.js",
                "stubs.yaml",
                "--watch",
                "--quiet",
                "--script-timeout=2s");
        TestClient client = server.client()) {
      Supplier<String> hello = () -> client.call("SayHello", "{}").reply();
      OpenCall open = client.open("GreetEach");
      assertThat(open.send("{}").next()).contains("old");
      assertThat(client.call("SayHello", "{name: spin}").error())
          .contains("main.js:5", "ran for 2s");
      assertThat(hello.get()).contains("old 1 1");

      write("stubs.yaml", "GreetAll: [{reply: {message: b}}, {reply: {}}]");
      server.awaitLog("reloaded: 1 service, 4 methods, 2 stubs");
      assertThat(hello.get()).contains("old 2 2");

      write("main.js", "import './later.js';\n" + script);
      server.awaitLog("not reloaded");
      assertThat(hello.get()).contains("old 3 3");

      write("later.js", "console.log('found');");
      server.awaitLog("found");
      write("word.json", "\"new\"");
      await()
          .atMost(Duration.ofSeconds(30))
          .until(() -> client.call("GreetEach", "{}").reply().contains("new"));
      assertThat(hello.get()).contains("new 1 4");
      assertThat(open.send("{}").next()).contains("old");

      assertThat(open.finish().code()).isEqualTo(Status.Code.OK);
      await()
          .atMost(Duration.ofSeconds(30))
          .until(() -> server.log().endsWith("tick new\n".repeat(10)));
    }
  }

  @Test
  void anInterceptorWrapsStubsAndOnlyEightOldVersionsAreKept() throws IOException {
    String script =
        """
        export default { async *GreetEach(requests) { for await (const _ of requests) yield {}; } };
        export function intercept(call, next) { call.metadata.user = call.metadata.token; return next(); }
        console.log("version %d");
        """;
    write("main.js", script.formatted(0));
    write("stubs.yaml", "SayHello: {whenMetadata: {user: ada}, delay: 1ms, reply: {message: hi}}");
    try (ServerProcess server = ServerProcess.serve(folder, GREETER, ".", "--watch", "--quiet");
        TestClient client = server.client()) {
      assertThat(client.withHeader("token", "ada").call("SayHello", "{}").reply()).contains("hi");
      assertThat(client.withHeader("token", "bo").call("SayHello", "{}").error())
          .startsWith("UNIMPLEMENTED: no stub matches")
          .contains("stubs.yaml:1", "bo");

      List<OpenCall> open = new ArrayList<>();
      for (int version = 1; version <= 9; version++) {
        OpenCall call = client.open("GreetEach").send("{}");
        call.next();
        open.add(call);
        write("main.js", script.formatted(version));
        server.awaitLog("version " + version + "\nreloaded");
      }

      assertThat(open.get(0).awaitEnd().code()).isEqualTo(Status.Code.UNAVAILABLE);
      assertThat(open.get(1).send("{}").finish().reply()).isEqualTo("{}");
    }
  }

  @Test
  void aScriptSharesTheRecordsOfACrudResource() throws IOException {
    write(
        "books.proto",
        """
        syntax = "proto3";
        service Books {
          rpc CreateBook(Book) returns (Book);
          rpc GetBook(BookId) returns (Book);
          rpc Lend(BookId) returns (Book);
        }
        message Book { int64 id = 1; int32 loan_count = 2; }
        message BookId { int64 id = 1; }
        """);
    write(
        "lend.js",
        """
        export default {
          Lend: ({ id }, { state }) => state.resource("Book").update(id, (book) => ({ ...book, loanCount: book.loanCount + 1 })),
        };
        """);
    try (ServerProcess server = ServerProcess.serve(folder, ".", "--crud");
        TestClient client = server.client()) {
      client.call("CreateBook", "{id: 7, loanCount: 1}").reply();
      client.call("Lend", "{id: 7}").reply();

      assertThat(client.call("GetBook", "{id: 7}").reply()).isEqualTo("{'id':'7','loan_count':2}");
    }
  }

  @Test
  void theManualsExamplesWork() throws IOException {
    Page page = Page.read("docs/scripts.md");
    write("greeter.js", page.block("js", "KeepGreeting") + page.block("js", "intercept.only"));
    write(
        "more.proto",
        """
        syntax = "proto3";
        import "greeter.proto";
        service More {
          rpc Fail(greeter.HelloRequest) returns (greeter.HelloReply);
          rpc Count(greeter.HelloRequest) returns (greeter.HelloReply);
          rpc Invoke(greeter.HelloRequest) returns (greeter.HelloReply);
        }
        """);
    write(
        "more.js",
        """
        import { RpcError } from "understudy";
        export default { Fail() { %s }, async Count(request, call) { %s }, async Invoke(request, call) { %s } };
        """
            .formatted(
                page.block("js", "CLOSED"),
                page.block("js", "visits"),
                page.block("js", "call.invoke")));
    try (ServerProcess server = ServerProcess.serve(folder, GREETER, ".");
        TestClient stranger = server.client()) {
      TestClient client = stranger.withHeader("authorization", "yes");

      assertThat(stranger.call("SayHello", "{}").code()).isEqualTo(Status.Code.UNAUTHENTICATED);
      assertThat(client.call("SayHello", "{}").error())
          .isEqualTo("INVALID_ARGUMENT: name is required");
      Outcome hello = client.call("SayHello", "{name: Ada}");
      assertThat(hello.reply()).isEqualTo("{'message':'Hello, Ada!'}");
      assertThat(hello.trailer("x-took-ms")).hasSize(1);
      assertThat(client.call("KeepGreeting", "{name: Ada}").replies()).hasSize(3);
      assertThat(client.call("GreetEach", "{name: Ada}", "{name: Bo}").replies()).hasSize(2);
      assertThat(client.call("Fail", "{}").details()).singleElement().asString().contains("CLOSED");
      assertThat(client.call("Count", "{}").reply()).contains("Visit 1");
      assertThat(client.call("Invoke", "{name: Ada}").reply()).contains("Ada and Bo");
    }
  }
}

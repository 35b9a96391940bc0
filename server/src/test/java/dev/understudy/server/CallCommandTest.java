package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.understudy.engine.Engine;
import dev.understudy.grpc.GrpcServer;
import dev.understudy.grpc.Tls;
import dev.understudy.routing.Routes;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.server.command.Terminal;
import dev.understudy.testing.Command;
import dev.understudy.testing.Page;
import dev.understudy.testing.SelfSigned;
import dev.understudy.testing.Tools;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CallCommandTest {
  private static final Path PROTO = Tools.projectRoot().resolve("protos/greeter.proto");

  @TempDir static Path folder;
  private static ServerProcess server;
  private static String address;

  @BeforeAll
  static void serve() {
    Sample.write(
        folder,
        "first.yaml",
        """
        SayHello:
          - when: {name: Eve}
            whenMetadata: {x-key: [a, "b:c"]}
            headers: {x-cache: miss}
            trailers: {x-trace: abc}
            error:
              code: NOT_FOUND
              message: "gone\\e[2J"
              details: [{"@type": google.rpc.ErrorInfo, reason: LEFT}]
          - {when: {name: Drop}, fault: disconnect}
          - {when: {name: Hang}, fault: hang}
          - {when: {name: Flaky}, times: 2, error: UNAVAILABLE}
          - {when: {name: Nobody}, reply: {}}
        KeepGreeting:
          when: {name: Ever}
          stream: [{repeat: forever, reply: {message: hi}}]
        GreetEach: {when: {name: Stop}, error: ABORTED}
        """);
    Path stubs = Tools.projectRoot().resolve("scripts/greeter.yaml");
    Sample.write(folder, "second.yaml", Page.read(stubs.toString()).text());
    server = ServerProcess.serve(folder, PROTO, ".");
    address = "127.0.0.1:" + server.port();
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @Test
  void thePagesCommandsPrintWhatItShows() {
    String[] examples =
        Page.read("docs/client.md").block("console", "SayHello").split("\\$ understudy ");
    assertThat(examples).hasSize(4);
    for (String example : List.of(examples).subList(1, examples.length)) {
      String[] commandAndOutput = example.replace("localhost:50051", address).split("\n", 2);
      Command command = Cli.run(words(commandAndOutput[0]));
      assertThat(command.out() + command.err()).isEqualTo(commandAndOutput[1]);
    }
  }

  @Test
  void thePagesJavaRuns() {
    String program =
        """
        import dev.understudy.client.*; import java.time.*; import java.util.*;
        class Example { public static void main(String[] args) { String address = args[0]; %s } }
        """
            .formatted(Page.read("docs/client.md").block("java", "Client.connect"));
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    Command run =
        Command.run(
            folder,
            java,
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            Sample.write(folder, "Example.java", program),
            address);
    assertThat(run.successfulOutput()).isEqualTo("Hello, Ada!\nHello, Alan!\n");
  }

  @Test
  void theCommandToTryWorks() {
    String line = server.log().split("Try: understudy ", 2)[1].lines().findFirst().orElseThrow();
    assertThat(Cli.run(words(line)).successfulOutput())
        .isEqualTo("{\"message\":\"Hello, example!\"}\n");
  }

  @Test
  void readsRequestsFromStandardInputInEveryLayout() {
    String input =
        "\uFEFF{\"name\": \"a}\\\"\"}{name: O'Neil}\r\n{\n  \"name\": \"é\"\n}\n\nname: d\n[{name: 'e''}'}, {name: f}]";
    assertThat(piped(input, "GreetAll").successfulOutput())
        .isEqualTo("{\"message\":\"Hello, a}\\\" and O'Neil and é and d and e'} and f!\"}\n");
    assertThat(piped("# who\nname: Ada\n", "SayHello", "-").out()).contains("Hello, Ada!");
    assertThat(piped("{name: Ada}", "KeepGreeting").out()).hasLineCount(3);
    assertThat(piped("", "GreetEach")).isEqualTo(new Command(0, "", ""));
  }

  @Test
  void aBadRequestOnStandardInputCancelsTheCall() {
    Command command = piped("{name: a}\n{nam: b}\n", "GreetAll");
    assertThat(command.exitCode()).isEqualTo(1);
    assertThat(command.out()).isEmpty();
    assertThat(command.err()).startsWith("request 2:1:2: no field \"nam\"");
    server.awaitLog("GreetAll CANCELLED");
  }

  @Test
  void answersEachRequestAsItIsTypedAndEndsWithTheServer() throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (PipedOutputStream keys = new PipedOutputStream()) {
      CompletableFuture<Integer> exit = start(new PipedInputStream(keys), out, "GreetEach");
      keys.write("{name: Ada}".getBytes(StandardCharsets.UTF_8));
      keys.flush();
      await().until(() -> out.toString(StandardCharsets.UTF_8).contains("Hello, Ada!"));
      keys.write("{name: Stop}".getBytes(StandardCharsets.UTF_8));
      keys.flush();
      assertThat(exit.join()).isEqualTo(1);
    }
  }

  @Test
  void stopsWhenNobodyReadsItsOutput() throws IOException {
    OutputStream closed = OutputStream.nullOutputStream();
    closed.close();
    assertThat(start(InputStream.nullInputStream(), closed, "KeepGreeting", "{name: Ever}").join())
        .isZero();
  }

  @Test
  void showsAFailureWithItsDetailsAndMetadata() {
    Command command =
        call("SayHello", "{name: Eve}", "-H", "X-Key: a", "-H", "x-key:b:c", "-v", "--gzip");
    assertThat(command.exitCode()).isEqualTo(1);
    assertThat(command.err())
        .contains("header x-cache: miss\n", "trailer x-trace: abc\n")
        .endsWith("NOT_FOUND: gone\\u001b[2J\n  google.rpc.ErrorInfo {\"reason\":\"LEFT\"}\n");
  }

  @Test
  void takesASchemaADeadlineRetriesAndALimit() {
    assertThat(call("SayHello", "{name: Hang}", "--proto", PROTO, "--deadline", "50ms").err())
        .startsWith("DEADLINE_EXCEEDED");
    assertThat(call("SayHello", "{name: Flaky}", "--retries", 2).out()).contains("Hello, Flaky!");
    assertThat(call("SayHello", "{name: Nobody}", "--defaults").out())
        .isEqualTo("{\"message\":\"\"}\n");
    assertThat(call("SayHello", "{name: a}", "--proto", PROTO, "--max-message-size", 4).err())
        .startsWith("RESOURCE_EXHAUSTED");
  }

  @Test
  void explainsTheUsualFailures() throws IOException {
    assertThat(call("SayHelo"))
        .returns(1, Command::exitCode)
        .extracting(Command::err)
        .asString()
        .contains("did you mean", "SayHello");
    assertThat(call("SayHello", "--insecure").err()).contains("speaks plaintext, not TLS");
    // Bound but not listening, so the port is ours and refuses connections.
    try (Socket holder = new Socket()) {
      holder.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      assertThat(Cli.run("call", ":" + holder.getLocalPort(), "Get").err())
          .startsWith("UNAVAILABLE: nothing is listening on")
          .hasLineCount(1);
    }
  }

  @Test
  void connectsWithTlsAndNamesTheFlagThatIsMissing() throws IOException {
    SelfSigned pem = SelfSigned.create(folder, "tls", "EC");
    Tls tls = Tls.fromPem(pem.certificate(), pem.key()).requireClientsFrom(pem.certificate());
    try (Engine engine = new Engine(Routes.builder(new SchemaLoader().path(PROTO).load()).build());
        GrpcServer secure = GrpcServer.builder(engine).tls(tls).start()) {
      String port = ":" + secure.address().getPort();
      assertThat(Cli.run("call", port, "Health/Check").err()).contains("use grpcs://");
      assertThat(Cli.run("call", "grpcs://" + port, "Health/Check").err())
          .contains("--tls-ca FILE");
      assertThat(
              Cli.run(
                      "call",
                      port,
                      "Health/Check",
                      "--tls-ca",
                      pem.certificate(),
                      "--authority",
                      "other.test")
                  .err())
          .contains("--authority NAME");
      assertThat(
              Cli.run(
                      "call",
                      port,
                      "Health/Check",
                      "--tls-ca",
                      pem.certificate(),
                      "--tls-cert",
                      pem.certificate(),
                      "--tls-key",
                      pem.key())
                  .successfulOutput())
          .contains("SERVING");
    }
  }

  @Test
  void badUsageExitsWithTwo() {
    assertThat(
            List.of(
                Cli.run("call", address),
                Cli.run("call", "nowhere", "Get"),
                call("SayHello", "{name:", "Ada}"),
                call("GreetAll", "{}", "-"),
                call("SayHello", "-H", "novalue"),
                call("SayHello", "-H", "te: x"),
                call("SayHello", "--deadline", "soon"),
                call("SayHello", "--retries", -1),
                call("SayHello", "--tls-key", "k")))
        .allSatisfy(command -> assertThat(command.exitCode()).as(command.err()).isEqualTo(2));
  }

  private static Command call(Object... words) {
    return piped("", words);
  }

  private static Command piped(String input, Object... words) {
    return Cli.run(
        Map.of(), input, Stream.concat(Stream.of("call", address), Stream.of(words)).toArray());
  }

  private static CompletableFuture<Integer> start(
      InputStream in, OutputStream out, String... words) {
    PrintStream printed = new PrintStream(out, true, StandardCharsets.UTF_8);
    String[] arguments =
        Stream.concat(Stream.of("call", address), Stream.of(words)).toArray(String[]::new);
    return CompletableFuture.supplyAsync(
        () -> Main.run(arguments, new Terminal(in, printed, printed, Map.of())));
  }

  private static Object[] words(String line) {
    return Pattern.compile("'([^']*)'|\\S+")
        .matcher(line)
        .results()
        .map(word -> word.group(1) != null ? word.group(1) : word.group())
        .toArray();
  }

  @Test
  void aDroppedConnectionIsNotBlamedOnTlsOnceTheServerHasAnswered() {
    assertThat(Cli.run("call", address, "SayHello", "{name: Drop}").err())
        .isEqualTo("UNAVAILABLE: " + address + " closed the connection\n");
  }

  @Test
  void theLogSendsCurlToTheHttpPort() throws IOException {
    try (Socket curl = new Socket(InetAddress.getLoopbackAddress(), server.port())) {
      curl.getOutputStream()
          .write("GET / HTTP/1.1\r\nHost: localhost\r\n\r\n".getBytes(StandardCharsets.US_ASCII));
      server.awaitLog("send curl and browsers to the HTTP port");
    }
  }
}

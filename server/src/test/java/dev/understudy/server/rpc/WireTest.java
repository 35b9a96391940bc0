package dev.understudy.server.rpc;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.understudy.server.Cli;
import dev.understudy.server.ServerProcess;
import dev.understudy.server.admin.Admin;
import dev.understudy.testing.Command;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.TestClient;
import dev.understudy.testing.Tools;
import io.grpc.Status;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.DeflaterOutputStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What other clients than grpc-java's put on the wire, right and wrong. */
class WireTest {
  private static final Path FILES = Tools.projectRoot().resolve("server/src/test/resources/wire");
  private static final String EMPTY = "\0\0\0\0\0";

  @TempDir static Path folder;
  @AutoClose private static ServerProcess server;

  @BeforeAll
  static void start() {
    server =
        ServerProcess.serve(folder, FILES, "--admin-token", "t0ken", "--admin-host", "own.test");
  }

  @Test
  void connectNodeAndGrpcJsAreUnderstood() {
    Tools.npmPackage("@connectrpc/connect-node");
    Path schema = folder.resolve("wire.binpb");
    Cli.run("describe", FILES.resolve("wire.proto"), "--descriptor-set", schema).successfulOutput();

    Command node =
        Command.run(
            Tools.nodeFolder(),
            Tools.program("node"),
            "wire-clients.mjs",
            "127.0.0.1:" + server.port(),
            schema);

    assertThat(node.successfulOutput().lines())
        .containsExactly(
            "repeated: grpc 01 02",
            "deflate: squeezed",
            "padded: [no user]",
            "oversized: refused, and the other call got squeezed",
            "trailers: 0");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      content-type: application/grpc+json | 200 | UNIMPLEMENTED | application/grpc+json is not served
      content-type: application/grpc+xml  | 200 | UNIMPLEMENTED | application/grpc+xml is not served
      grpc-encoding: snappy               | 200 | UNIMPLEMENTED | grpc-encoding is "snappy"
      grpc-timeout: soon                  | 200 | INTERNAL      | grpc-timeout is "soon"
      x-id-bin: AQ, !!                    | 200 | INTERNAL      | "x-id-bin" is not base64
      content-type: text/csv              | 415 | INTERNAL      | the content type is "text/csv"
      """)
  void theGrpcPortRefusesOnlyTheCallAndSaysWhy(
      String header, int http, Status.Code code, String why) throws IOException {
    String scope = "grpc-" + header.hashCode();

    String answer = grpc(EMPTY, header, "x-understudy-scope: " + scope);

    assertThat(answer).startsWith("HTTP/2 " + http).contains("grpc-status: " + code.value());
    assertThat(journal(scope))
        .singleElement()
        .asString()
        .startsWith("wire.Wire/Say grpc " + code)
        .contains(why);
    server.awaitLog(why);
  }

  @Test
  void aRefusedEncodingIsAnsweredWithThoseThatAreServed() throws IOException {
    assertThat(grpc(EMPTY, "grpc-encoding: br")).contains("grpc-accept-encoding: gzip,deflate");
    assertThat(grpc(EMPTY, "content-type: application/grpc+proto; x=y")).contains("grpc-status: 0");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      POST | /wire.Wire/Say | content-type: text/csv         | 415 | "code":"unknown" | wire.Wire/Say connect UNKNOWN
      PUT  | /wire.Wire/Say | content-type: application/proto | 405 | "code":"unknown" | wire.Wire/Say connect UNKNOWN
      POST | /wire.Wire/Say | connect-timeout-ms: soon       | 400 | connect-timeout-ms | wire.Wire/Say connect INVALID_ARGUMENT
      POST | /wire.Wire/Say | x-id-bin: !!                   | 400 | not base64       | wire.Wire/Say connect INVALID_ARGUMENT
      POST | /wire.Wire/Say | content-type: application/grpc | 200 | gRPC is on port  | wire.Wire/Say grpc FAILED_PRECONDITION
      GET  | /v2/nothing    | accept: */*                    | 404 | "code":5         | v2/nothing rest NOT_FOUND
      POST | /v1/notes/a    | accept: */*                    | 405 | takes PATCH      | v1/notes/a rest UNIMPLEMENTED
      POST | /v1/notes/a    | x-http-method-override: PATCH  | 200 | {"text":"a"}     | wire.Wire/Say rest OK
      GET  | /v1/notes/a    | x-http-method-override: PATCH  | 405 | not GET          | v1/notes/a rest UNIMPLEMENTED
      """)
  void theHttpPortJournalsWhatItAnswers(
      String verb, String path, String header, int http, String body, String journalled) {
    String scope = "http-" + (verb + path + header).hashCode();

    String answer = http(path, "-X", verb, "-H", header, "-H", "x-understudy-scope: " + scope);

    assertThat(answer).startsWith("HTTP/1.1 " + http).contains(body);
    assertThat(journal(scope)).singleElement().asString().startsWith(journalled);
  }

  @Test
  void oversizedMetadataIsRefusedAndJournalled() throws IOException {
    // HTTP/2 counts 32 bytes more for each header, and curl does not.
    String[] headers =
        Stream.concat(
                Stream.of("x-understudy-scope: large"),
                IntStream.range(0, 400).mapToObj(i -> "x-" + i + ": " + "x".repeat(130)))
            .toArray(String[]::new);

    assertThat(grpc(EMPTY, headers)).startsWith("HTTP/2 431");
    assertThat(journal("large"))
        .singleElement()
        .asString()
        .startsWith("wire.Wire/Say grpc RESOURCE_EXHAUSTED");
    assertThat(http("/wire.Wire/Look", "-H", "x-large: " + "x".repeat(70_000))).contains(" 431 ");
    server.awaitLog("wire.Wire/Look RESOURCE_EXHAUSTED");
  }

  @Test
  void theHttpPortInflates() throws IOException {
    Path body = folder.resolve("deflated");
    try (OutputStream out = new DeflaterOutputStream(Files.newOutputStream(body))) {
      out.write("{\"text\": \"squeezed\"}".getBytes(UTF_8));
    }

    assertThat(
            http("/wire.Wire/Say", "-H", "content-encoding: deflate", "--data-binary", "@" + body))
        .endsWith("{\"text\":\"squeezed\"}");
    assertThat(http("/wire.Wire/Say", "-H", "content-encoding: deflate", "-d", "{}"))
        .contains("the request is not valid deflate");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2})
  void aWrongNumberOfRequestsHasEachPortsOwnStatus(int count) throws IOException {
    assertThat(grpc(EMPTY.repeat(count))).contains("grpc-status: 13");
    Path body = folder.resolve("answer");
    http(
        "/wire.Wire/Say",
        "-H",
        "content-type: application/grpc-web",
        "--data-binary",
        file(EMPTY.repeat(count)),
        "-o",
        body);
    assertThat(body).content(ISO_8859_1).contains("grpc-status:12");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      page.test      | accept: */*                       | 403
      page.test      | x-understudy-admin-token: wrong   | 403
      page.test      | x-understudy-admin-token: t0ken   | 200
      page.test      | authorization: Bearer t0ken       | 200
      own.test:8080  | accept: */*                       | 200
      192.0.2.1:8080 | accept: */*                       | 200
      """)
  void aPageUnderTheServersHostMustBeItsOwn(String host, String header, int status) {
    String answer =
        http("/v1/look", "-H", "host: " + host, "-H", "origin: http://" + host, "-H", header);

    assertThat(answer).startsWith("HTTP/1.1 " + status).doesNotContain("t0ken");
  }

  @ParameterizedTest
  @CsvSource({"page.test, Mozilla/5.0, 403", "own.test, Mozilla/5.0, 200", "page.test, curl, 200"})
  void aBrowsersGetHasNoOriginAndIsJudgedByItsHost(String host, String agent, int status) {
    assertThat(http("/v1/look", "-H", "host: " + host, "-A", agent))
        .startsWith("HTTP/1.1 " + status);
  }

  @Test
  void healthListsTheServicesAndAWatchFollowsTheSchema() {
    assertThat(http("/grpc.health.v1.Health/List", "-d", "{}"))
        .contains("\"\":{\"status\":\"SERVING\"}", "\"wire.Wire\":{\"status\":\"SERVING\"}");
    try (TestClient client = server.client()) {
      OpenCall watch =
          client
              .open("grpc.health.v1.Health/Watch")
              .expect(10)
              .send("{service: late.Late}")
              .halfClose();
      assertThat(watch.next()).contains("SERVICE_UNKNOWN");
      admin("/schemas/other.proto", "-X", "PUT", "-d", "syntax = 'proto3'; message Other {}");
      admin(
          "/schemas/late.proto",
          "-X",
          "PUT",
          "-d",
          "syntax = 'proto3'; package late; message M {} service Late { rpc Do(M) returns (M); }");
      assertThat(watch.next()).isEqualTo("{'status':'SERVING'}");
      admin("/schemas", "-X", "DELETE");
      assertThat(watch.next()).contains("SERVICE_UNKNOWN");
    }
  }

  @Test
  void theAdminApiSaysThatItTakesNoDescriptorSet() throws IOException {
    assertThat(admin("/schemas/shop.binpb", "-X", "PUT", "--data-binary", file(EMPTY)))
        .contains("Only .proto text can be added");
  }

  private static List<String> journal(String scope) {
    List<String> calls = new ArrayList<>();
    for (JsonNode call : Admin.parse(admin("/calls?scope=" + scope)).get("calls")) {
      calls.add(
          Stream.of("method", "protocol", "status", "message")
              .map(key -> call.path(key).asText())
              .collect(joining(" ")));
    }
    return calls;
  }

  private static String grpc(String body, String... headers) throws IOException {
    List<Object> words =
        new ArrayList<>(
            List.of(
                "-i",
                "--http2-prior-knowledge",
                "-H",
                "te: trailers",
                "--data-binary",
                file(body)));
    Stream.of(headers).forEach(header -> words.addAll(List.of("-H", header)));
    if (Stream.of(headers).noneMatch(header -> header.startsWith("content-type"))) {
      words.addAll(List.of("-H", "content-type: application/grpc"));
    }
    return curl(server.port(), "/wire.Wire/Say", words.stream());
  }

  private static String http(String path, Object... words) {
    return curl(server.httpPort(), path, Stream.concat(Stream.of("-i"), Stream.of(words)));
  }

  private static String admin(String path, Object... words) {
    return curl(
        server.httpPort(),
        "/__admin/api" + path,
        Stream.concat(Stream.of("-H", "authorization: Bearer t0ken"), Stream.of(words)));
  }

  /**
   * A server that has answered may reset the stream, which some releases of curl take as a failure.
   */
  private static String curl(int port, String path, Stream<Object> words) {
    return Command.run(
            folder,
            Stream.concat(
                    Stream.of(Tools.program("curl"), "-s", "http://127.0.0.1:" + port + path),
                    words)
                .toArray())
        .out();
  }

  private static String file(String content) throws IOException {
    return "@" + Files.writeString(Files.createTempFile(folder, "body", ""), content);
  }
}

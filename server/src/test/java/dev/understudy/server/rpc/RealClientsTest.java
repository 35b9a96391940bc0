package dev.understudy.server.rpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.base.Splitter;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import dev.understudy.schema.Schema;
import dev.understudy.testing.Browser;
import dev.understudy.testing.Command;
import dev.understudy.testing.TestClient;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Clients that others wrote, against one server. */
class RealClientsTest {
  private static final String COMMON_CALLS =
      """
      unary: h | t | é/+& | 9007199254740993
      metadata: keyed
      error: NotFound | no café: 100% | GONE | t
      unanswered: Unimplemented
      stream: h | n0 | n1 | n2 | t
      stream error: before | NotFound | no café: 100% | GONE | t
      held: held | Canceled
      deadline: DeadlineExceeded
      """;

  @TempDir static Path folder;
  private static Path schema;

  @BeforeAll
  static void writeSchema() throws IOException {
    FileDescriptorSet.Builder files = FileDescriptorSet.newBuilder();
    Schema served = Web.SERVER.engine().routes().schema();
    Stream.concat(
            served.files().stream(),
            Stream.of("google/protobuf/duration.proto", "google/rpc/error_details.proto")
                .map(served::findFile))
        .map(file -> file.toProto())
        .distinct()
        .forEach(files::addFile);
    schema = Files.write(folder.resolve("web.binpb"), files.build().toByteArray());
  }

  @AfterEach
  void callsThatClientsLeftHaveEnded() {
    await().until(() -> Web.SERVER.engine().openCalls() == 0);
  }

  @Test
  void connectNodeMakesEveryKindOfCallInEveryForm() {
    Tools.npmPackage("@connectrpc/connect-node");
    Map<String, String> seen =
        sections(
            Command.run(
                    Tools.nodeFolder(),
                    Tools.program("node"),
                    "connect-node-client.mjs",
                    Web.URL,
                    schema)
                .successfulOutput());

    assertThat(seen)
        .hasSize(24)
        .allSatisfy(
            (variant, lines) ->
                assertThat(lines)
                    .as(variant)
                    .isEqualTo(
                        COMMON_CALLS
                            + "gather: a+b+c\n"
                            + (variant.contains("HTTP/2") ? "chat: 1 | 11 | 111\n" : "")));
  }

  @Test
  void aPageOfAnotherOriginCallsWithConnectWebAndTheOfficialClient() {
    Tools.npmPackage("grpc-web");
    String official =
        """
        unary: é
        error: 5 | no café: 100% | true | t
        stream: n0 | n1 | n2 | t
        stream error: before | 5 | no café: 100% | true | t
        """;

    assertThat(sections(Browser.run("web-clients.mjs", Web.URL, schema)))
        .containsOnly(
            Map.entry("connect-web connect json", COMMON_CALLS),
            Map.entry("connect-web connect proto", COMMON_CALLS),
            Map.entry("connect-web connect get", COMMON_CALLS),
            Map.entry("connect-web grpc-web", COMMON_CALLS),
            Map.entry("official text", official + "held: held\n"),
            Map.entry("official binary", official),
            Map.entry("origins", "app.allowed.test: 200\nother.test: blocked\n"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"connect", "grpcweb"})
  void bufCurlFindsTheSchemaByReflectionAndCalls(String protocol) {
    Command chat = bufCurl(protocol, "Chat", "{\"text\": \"a\"} {\"text\": \"b\"}");
    Command failure = bufCurl(protocol, "One", "{\"text\": \"fail\"}");

    assertThat(chat.successfulOutput())
        .isEqualToIgnoringWhitespace("{\"text\":\"a\"}{\"text\":\"b\"}");
    assertThat(failure.err()).contains("not_found", "no café: 100%", "google.rpc.ErrorInfo");
  }

  @Test
  void nativeGrpcIsToldWhichPortToUse() {
    try (TestClient client =
        TestClient.connect(Web.PORT, Web.SERVER.engine().routes().schema().files())) {
      assertThat(client.call("One", "{}").error())
          .isEqualTo(
              "FAILED_PRECONDITION: this port serves gRPC-Web, Connect and REST; gRPC is on port "
                  + Web.SERVER.grpcAddress().getPort());
    }
  }

  private static Command bufCurl(String protocol, String method, String requests) {
    Path buf = Tools.npmProgram("@bufbuild/buf", "buf");
    String url = Web.URL + "/web.Echo/" + method;
    return Command.run(
        folder,
        buf,
        "curl",
        "--http2-prior-knowledge",
        "--protocol",
        protocol,
        "-d",
        requests,
        url);
  }

  private static Map<String, String> sections(String output) {
    Map<String, String> sections = new LinkedHashMap<>();
    for (String section : Splitter.on("# ").omitEmptyStrings().split(output)) {
      int end = section.indexOf('\n');
      sections.put(section.substring(0, end), section.substring(end + 1));
    }
    return sections;
  }
}

package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import dev.understudy.testing.Command;
import dev.understudy.testing.SelfSigned;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CommandLineTest {
  @TempDir Path folder;

  @BeforeEach
  void writeSchema() {
    Sample.write(folder, "books.proto", Sample.PROTO);
  }

  private String errors(Command command) {
    return command.err().replace(folder + "/", "");
  }

  @Test
  void checkCountsWhatItLoaded() {
    Sample.write(folder, "books.yaml", Sample.replying("Emma"));
    assertThat(Cli.run("check", folder, folder.resolve("books.yaml")))
        .isEqualTo(new Command(0, "ok: 1 service, 2 methods, 1 stub\n", ""));
  }

  @Test
  void checkReportsEveryProblemInOneRun() {
    Sample.write(folder, "a.yaml", "Get:\n  when: {id: seven}\n  reply: {titel: Emma}\n");
    Sample.write(folder, "b.yaml", "Books/Folow:\n  reply: {}\n");
    Command check = Cli.run("check", folder);
    assertThat(check.exitCode()).isEqualTo(1);
    assertThat(check.out()).isEmpty();
    assertThat(errors(check).lines())
        .satisfiesExactly(
            line -> assertThat(line).startsWith("a.yaml:2:14: ").contains("seven"),
            line ->
                assertThat(line)
                    .isEqualTo("a.yaml:3:11: no field \"titel\" in Book; did you mean \"title\"?"),
            line -> assertThat(line).startsWith("b.yaml:1:1: ").contains("Follow"),
            line -> assertThat(line).isEqualTo("3 problems"));
  }

  @Test
  void aBrokenSchemaDoesNotHideABrokenStubFile() {
    Sample.write(folder, "more.proto", "syntax = \"proto3\";\nmessage M { Nope n = 1; }\n");
    Sample.write(folder, "a.yaml", "Get:\n  reply: {title: [}\n");
    assertThat(errors(Cli.run("check", folder))).contains("more.proto:2:13: ", "a.yaml:2:");
  }

  @Test
  void otherToolsFilesArePassedOverWithANoteUnlessNamed() {
    Path compose = Sample.write(folder, "compose.yaml", "services:\n  web: {image: nginx}\n");
    Sample.write(folder, "data.json", "{\"get\": [{\"id\": 1, \"name\": \"Ada\"}]}");
    Sample.write(folder, "chart.yaml", "name: {{ .Release.Name }}\n{{- end }}\n");
    Command check = Cli.run("check", folder);
    assertThat(check.exitCode()).as(check.err()).isZero();
    assertThat(errors(check))
        .contains("note: passed over 3 files", "chart.yaml, compose.yaml, data.json");
    assertThat(Cli.run("check", folder.resolve("books.proto"), compose).exitCode()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Gett: {reply: {}}",
        "Get: {replay: {}}",
        "Bookz/Get: {replay: {}}",
        "Gett: {error: NOT_FOUND}"
      })
  void aStubWithASlipIsNeverPassedOver(String stubs) {
    Sample.write(folder, "a.yaml", stubs);
    assertThat(Cli.run("check", folder).exitCode()).isEqualTo(1);
  }

  @Test
  void describeListsWhoAnswersAndWritesADescriptorSet() throws IOException {
    Sample.write(folder, "books.yaml", Sample.replying("Emma"));
    Path set = folder.resolve("set.binpb");
    assertThat(Cli.run("describe", folder, "--descriptor-set", set).successfulOutput())
        .isEqualTo(
            """
            books.Books (books.proto)
              books.Books/Get     Query -> Book         1 stub
              books.Books/Follow  Query -> stream Book  unanswered
            """);
    assertThat(FileDescriptorSet.parseFrom(Files.readAllBytes(set)).getFileList())
        .extracting(FileDescriptorProto::getName)
        .containsSubsequence("google/protobuf/timestamp.proto", "books.proto");
    assertThat(Cli.run("check", set).successfulOutput()).startsWith("ok: 1 service, 2 methods");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          serv                          | no command "serv"; did you mean "serve"?
          serve . --prot 1              | no option --prot; did you mean "--port"?
          serve . --port 70000          | --port
          serve . --port                | --port
          serve . --max-message-size 1x | --max-message-size is "1x"; use a size such as 16MiB
          serve . --tls-cert a.crt      | give --tls-key too
          check                         | no PATH is given
          """)
  void badUsageExitsWithTwo(String words, String message) {
    Command command = Cli.run((Object[]) words.split(" ", -1));
    assertThat(command.exitCode()).isEqualTo(2);
    assertThat(command.err())
        .startsWith("understudy: ")
        .contains(message)
        .doesNotContain("Exception");
  }

  @Test
  void helpGoesToStandardOutputOnlyWhenAskedFor() {
    assertThat(Cli.run("--help").successfulOutput()).contains("serve", "check", "describe");
    assertThat(Cli.run("serve", "--help").successfulOutput())
        .contains("--tls-client-ca", "UNDERSTUDY_PORT");
    assertThat(Cli.run().exitCode()).isEqualTo(2);
    assertThat(Cli.run().out()).isEmpty();
  }

  @Test
  void aMissingPathGetsOneSentence() {
    Command serve = Cli.run("serve", folder.resolve("nope"));
    assertThat(serve.exitCode()).isEqualTo(1);
    assertThat(errors(serve)).isEqualTo("nope: there is no such file or folder; check the path\n");
  }

  @Test
  void aPortInUseGetsOneSentence() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      Command serve =
          Cli.run(
              Map.of("UNDERSTUDY_HTTP_PORT", "0"),
              "",
              "serve",
              folder,
              "--port",
              taken.getLocalPort());
      assertThat(serve)
          .isEqualTo(
              new Command(
                  1,
                  "",
                  "understudy: cannot listen on 127.0.0.1:"
                      + taken.getLocalPort()
                      + ": the port is in use; stop the other program, or choose another port\n"));
    }
  }

  @Test
  void anUnreadableKeyGetsOneSentence() {
    Path certificate = SelfSigned.create(folder, "server", "EC").certificate();
    Command serve = Cli.run("serve", folder, "--tls-cert", certificate, "--tls-key", certificate);
    assertThat(serve.exitCode()).isEqualTo(1);
    assertThat(errors(serve))
        .isEqualTo(
            "server.crt: no private key here; give a PEM file with a BEGIN PRIVATE KEY block\n");
  }
}

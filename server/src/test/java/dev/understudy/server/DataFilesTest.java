package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.server.admin.Admin;
import dev.understudy.stubs.reading.RecordingText;
import dev.understudy.testing.Command;
import dev.understudy.testing.Page;
import dev.understudy.testing.TestClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code $file} in a stub. */
class DataFilesTest {
  private static final String PROTO =
      """
      syntax = "proto3";
      import "google/protobuf/struct.proto";
      service Docs { rpc Get(Doc) returns (Doc); }
      message Doc { string text = 1; bytes data = 2; Doc inner = 3; google.protobuf.Struct extra = 4; map<string, string> tags = 5; int32 size = 6; }
      """;

  @TempDir Path root;
  private Path folder;

  @BeforeEach
  void writeSchema() {
    folder = root.resolve("project");
    Sample.write(folder, "docs.proto", PROTO);
  }

  @Test
  void eachKindOfFieldTakesItsFormAndFollowsChanges() throws IOException {
    Sample.write(
        folder,
        "mocks/stubs.yaml",
        """
        Get:
          - when: {size: 1}
            reply: {text: {$file: ../terms.txt}, data: {$file: logo.png}, extra: {$file: extra.json}, tags: {$file: a key}}
          - when: {size: 2}
            reply: {$file: whole.yaml}
          - reply: {inner: {$file: inner.binpb}}
        """);
    Sample.write(folder, "terms.txt", "${not} a $${template}");
    Files.write(folder.resolve("mocks/logo.png"), new byte[] {-1, 0, 1});
    Sample.write(folder, "mocks/extra.json", "{\"Get\": {\"reply\": 1}}");
    Sample.write(folder, "mocks/whole.yaml", "text: size ${request.size}");
    Files.write(folder.resolve("mocks/inner.binpb"), new byte[] {10, 2, 'h', 'i'});

    try (ServerProcess server = ServerProcess.serve(folder, ".", "--watch", "--quiet");
        TestClient client = server.client()) {
      assertThat(client.call("Get", "{size: 1}").reply())
          .isEqualTo(
              "{'text':'${not} a $${template}','data':'/wAB','extra':{'Get':{'reply':1.0}},'tags':{'$file':'a key'}}");
      assertThat(client.call("Get", "{size: 2}").reply()).isEqualTo("{'text':'size 2'}");
      assertThat(client.call("Get", "{}").reply()).isEqualTo("{'inner':{'text':'hi'}}");
      assertThat(server.log())
          .contains("\"$file\" is sent as a key of this map")
          .doesNotContain("extra.json", "whole.yaml");

      Sample.write(folder, "terms.txt", "changed");
      server.awaitLog("reloaded");
      assertThat(client.call("Get", "{size: 1}").reply()).startsWith("{'text':'changed'");

      Files.delete(folder.resolve("terms.txt"));
      server.awaitLog("not reloaded");
      assertThat(client.call("Get", "{size: 1}").reply()).startsWith("{'text':'changed'");

      assertThat(
              new Admin(server.httpPort(), "")
                  .send("POST /stubs", "Get: {reply: {text: {$file: docs.proto}}}")
                  .error())
          .startsWith("400")
          .contains("$file works only in a stub file");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      data: {$file: gone.bin} | 1:29: $file "gone.bin" does not exist
      data: {$file: ../secret.txt} | 1:29: $file "../secret.txt" leads outside the folders that were given
      data: {$file: link.txt} | 1:29: $file "link.txt" leads outside
      data: {$file: up/secret.txt} | 1:29: $file "up/secret.txt" leads outside
      data: {$file: large.bin} | 1:29: $file "large.bin" is over the limit of 16 MiB
      data: {$file: .} | 1:29: $file "." is not a file
      text: {$file: latin.txt} | 1:29: latin.txt is not UTF-8
      inner: {$file: latin.txt} | 1:30: only a string or bytes come from any file
      inner: {$file: wrong.json} | wrong.json:1:2: no field "txet" in Doc
      inner: {$file: wrong.json, size: 1} | 1:22: $file stands alone
      text: {$file: "${request.text}"} | 1:29: a file is read at load, so its name is no template
      inner: {$file: stubs.yaml} | 1:30: stubs.yaml has a $file of its own
      """)
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "links need a privilege")
  void aBadFileIsAnErrorAtItsPlace(String field, String error) throws IOException {
    Path stubs = Sample.write(folder, "stubs.yaml", "Get: {reply: {" + field + "}}");
    Files.createSymbolicLink(
        folder.resolve("link.txt"), Sample.write(root, "secret.txt", "secret"));
    Files.createSymbolicLink(folder.resolve("up"), root);
    Files.write(
        folder.resolve("large.bin"), new byte[field.contains("large") ? (16 << 20) + 1 : 0]);
    Files.write(folder.resolve("latin.txt"), new byte[] {(byte) 0xe9});
    Sample.write(folder, "wrong.json", "{\"txet\": 1}");

    Command check = Cli.run("check", folder.resolve("docs.proto"), stubs);

    assertThat(check.exitCode()).isEqualTo(1);
    assertThat(check.err()).contains(error);
  }

  @Test
  void theManualsExample() {
    Page page = Page.read("docs/stubs.md");
    Sample.write(root, "shop/shop.proto", page.block("proto", "service Orders"));
    Sample.write(root, "shop/stubs.yaml", page.block("yaml", "$file"));
    Sample.write(root, "shop/data/terms.txt", "no refunds");
    Sample.write(root, "shop/data/tea.json", "{\"sku\": \"tea\"}");

    try (ServerProcess server = ServerProcess.serve(root, "shop");
        TestClient client = server.client()) {
      assertThat(client.call("Get", "{}").reply())
          .isEqualTo("{'note':'no refunds','items':[{'sku':'tea'}]}");
    }
  }

  @Test
  void aRecordingIsTakenAsItStands() {
    Sample.write(
        folder,
        "get.yaml",
        RecordingText.headed("")
            + "Get: {when: {text: '${request.id}'}, reply: {extra: {$file: gone.json}}}");

    assertThat(Cli.run("check", folder, "--strict").exitCode()).isZero();
  }
}

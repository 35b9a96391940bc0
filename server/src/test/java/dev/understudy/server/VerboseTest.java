package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Page;
import dev.understudy.testing.TestClient;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class VerboseTest {
  @TempDir Path folder;

  @BeforeEach
  void writeProject() {
    Sample.write(
        folder,
        "login.proto",
        """
        syntax = "proto3";
        package demo;
        service Login { rpc Enter(Visit) returns (Visit); rpc Watch(Visit) returns (stream Visit); }
        message Visit { string user = 1; string password = 2; string greeting = 3; int32 pin = 4 [debug_redact = true]; map<string, Visit> others = 5; }
        """);
    Sample.write(
        folder,
        "login.yaml",
        """
        Enter:
          - reply: {greeting: "hello ${request.user}"}
          - {priority: 1, when: {password: swordfish}, error: {code: ABORTED, message: "bad ${request.password} for ${request.user}"}}
        Watch: {stream: [{repeat: 12, reply: {greeting: "${metadata.authorization}"}}]}
        """);
  }

  @Test
  void showsMessagesShortenedAndWithoutCredentials() {
    try (ServerProcess server = ServerProcess.serve(folder, ".", "--verbose");
        TestClient plain = server.client()) {
      TestClient client = plain.withHeader("authorization", "Bearer open-sesame");
      client.call("Enter", "{user: ann, password: hunter2}");
      client.call(
          "Enter",
          "{user: 'a\\nb"
              + "x".repeat(300)
              + "', others: {bo: {pin: 4711, others: {api_key: {user: k}}}}}");
      client.call("Enter", "{user: " + "y".repeat(70_000) + "}");
      client
          .withHeader("cookie", "a=b; sid=crumbs")
          .call("Enter", "{user: crumbs, password: swordfish}");
      client
          .withHeader("x-api-key", "prefix")
          .call("Enter", "{password: prefixtail, greeting: prefixtail}");
      client.call("Login/Watch", "{}");
      server.awaitLog("(2 more messages)");

      assertThat(server.log())
          .contains(
              Page.read("docs/troubleshooting.md")
                  .block("text", "Login/Enter")
                  .lines()
                  .skip(2)
                  .toList())
          .contains(
              "\"authorization\":\"***\"",
              "{\"bo\":{\"pin\":\"***\",\"others\":{\"api_key\":\"***\"}}}",
              "a\\nb" + "x".repeat(197) + "...",
              "> (70004 bytes)",
              "< {\"greeting\":\"Bearer ***\"}",
              "- bad *** for ***")
          .doesNotContain("open-sesame", "hunter2", "crumbs", "swordfish", "tail");
    }
  }

  @Test
  void namesEveryFileThatIsPassedOver() {
    IntStream.range(0, 5)
        .forEach(
            i ->
                Sample.write(
                    folder,
                    "other" + i + ".yaml",
                    "web: {priority: 1, compress: gzip}\n'*': {pattern: x}"));

    assertThat(Cli.run("check", folder).err())
        .contains("passed over 5 files")
        .doesNotContain("other4.yaml");
    assertThat(Cli.run("check", folder, "--verbose").err())
        .contains("other0.yaml: passed over", "other4.yaml: passed over");
  }
}

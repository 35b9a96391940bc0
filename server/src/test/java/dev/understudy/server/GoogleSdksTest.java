package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Command;
import dev.understudy.testing.Tools;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** Google's own Node SDKs, against a server that has only the protos in their packages. */
class GoogleSdksTest {
  private static String run(String name) {
    Path sdk = Tools.npmPackage("@google-cloud/" + name);
    try (ServerProcess server =
        ServerProcess.serve(sdk, ".", "--crud", "--fake", "--operation-time", "500ms")) {
      return Command.run(
              Tools.nodeFolder(), Tools.program("node"), "google-sdks.mjs", name, server.port())
          .successfulOutput();
    }
  }

  @Test
  void secretManager() {
    assertThat(run("secret-manager").lines())
        .containsExactly(
            "page: a c",
            "update: {\"env\":\"prod\",\"team\":\"x\"}",
            "policy: roles/viewer",
            "gone: code 5");
  }

  @Test
  void tasks() {
    assertThat(run("tasks").lines())
        .containsExactly("page: a c", "update: 9 3", "task: https://example.com", "gone: code 5");
  }

  @Test
  void filestore() {
    assertThat(run("filestore").lines())
        .containsExactly(
            "pending: false false false",
            "polled: c create",
            "page: c a",
            "update: new vol",
            "gone: code 5");
  }

  @Test
  void pubsub() {
    assertThat(run("pubsub").lines())
        .containsExactly(
            "page: one two",
            "update: {\"env\":\"prod\"}",
            "published: 6",
            "subscribed: projects/p/topics/one",
            "exists: false");
  }
}

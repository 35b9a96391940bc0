package dev.understudy.server.released;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.server.ServerProcess;
import dev.understudy.testing.Daemon;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A server that starts on what a release left in Redis shows all of it, and goes on from there. */
class ReleasedRedisTest {
  @TempDir Path folder;

  @ParameterizedTest
  @MethodSource(Release.ALL)
  void whatWasStoredOpensWhole(Release release) throws Exception {
    Release.copy(release.folder(), folder);
    if (release.isBeingPinned()) {
      try (Daemon redis = Daemon.redis(folder)) {
        try (ServerProcess server = serve(release, redis, "--journal-calls", 12)) {
          release.transcript("redis/written.txt").play(server);
          server.terminate();
          assertThat(server.awaitExit().exitCode()).isZero();
        }
        Files.write(release.file("redis/contents.txt"), RedisDump.of(redis.url()));
      }
    }
    try (Daemon redis = Daemon.redis(folder)) {
      List<String> contents = release.lines("redis/contents.txt");
      RedisDump.restore(contents, redis.url());
      assertThat(RedisDump.of(redis.url())).isEqualTo(contents);
      try (ServerProcess server = serve(release, redis)) {
        release.transcript("redis/shown.txt").play(server);
      }
    }
  }

  private ServerProcess serve(Release release, Daemon redis, Object... flags) throws IOException {
    String settings = Files.readString(release.file("redis/understudy.yaml"));
    Files.writeString(
        folder.resolve("redis/understudy.yaml"), settings.replace("{redis}", redis.url()));
    return ServerProcess.serve(folder.resolve("redis"), flags);
  }
}

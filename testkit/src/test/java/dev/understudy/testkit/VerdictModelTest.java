package dev.understudy.testkit;

import dev.understudy.testing.ChildServer;
import dev.understudy.testing.Daemon;
import dev.understudy.testing.TestClient;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A claim passes if and only if it is true of what was sent, wherever the server keeps its calls.
 */
class VerdictModelTest {
  /** {@code -Dmodel.seeds=100} looks further. */
  private static final int SEEDS = Integer.getInteger("model.seeds", 2);

  private static final int STEPS = 150;
  private static final Path PROTOS =
      Tools.projectRoot().resolve("testkit/src/test/resources/protos");

  @Test
  void inMemory() {
    try (Understudy server = Shop.builder().http().start()) {
      run(100, server, Shop.client(server));
    }
  }

  @Test
  void onRedis(@TempDir Path folder) throws IOException {
    try (Daemon redis = Daemon.redis(folder)) {
      Path config = Files.writeString(folder.resolve("understudy.yaml"), "state: " + redis.url());
      UnderstudyBuilder replica = Shop.builder().config(config).http();
      try (Understudy one = replica.start();
          Understudy two = replica.start()) {
        run(200, one, Shop.client(one), Shop.client(two));
      }
    }
  }

  @Test
  void throughTheCommandLine() {
    try (ChildServer process = new ChildServer(ChildServer.serving(PROTOS, ".", "--quiet"));
        Understudy server = Understudy.connect("http://127.0.0.1:" + process.httpPort())) {
      run(300, server, Shop.client(server));
    }
  }

  private static void run(int firstSeed, Understudy server, TestClient... clients) {
    Warnings.of(
        () -> {
          for (int seed = firstSeed; seed < firstSeed + SEEDS; seed++) {
            new RandomTestRun(seed, server, List.of(clients)).run(STEPS);
          }
        });
  }
}

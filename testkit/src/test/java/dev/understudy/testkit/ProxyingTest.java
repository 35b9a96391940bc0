package dev.understudy.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.client.Client;
import dev.understudy.client.Target;
import dev.understudy.testing.Tools;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProxyingTest {
  @TempDir Path folder;

  @Test
  void forwardsWhatNoStubMatchesAndReplaysIt() {
    try (Understudy real = greeter().start();
        Understudy front = greeter().proxy(real.target()).record(folder).start()) {
      real.stub("SayHello").reply("{message: real}");
      front.stub("SayHello").when("{name: Ada}").reply("{message: stubbed}");
      assertThat(greet(front, "Ada")).contains("stubbed");
      assertThat(greet(front, "Alan")).contains("real");
    }
    try (Understudy replay = greeter().stubs(folder).start()) {
      assertThat(greet(replay, "Alan")).contains("real");
    }
  }

  @Test
  void mistakesFailTheStart() {
    assertThatThrownBy(greeter().record(folder)::start)
        .hasMessageStartingWith("record() needs proxy()");
    assertThatThrownBy(greeter().proxy("Greter", Target.parse(":1"))::start)
        .hasMessageContaining("no service \"Greter\"");
  }

  private static UnderstudyBuilder greeter() {
    return Understudy.builder().protos(Tools.projectRoot().resolve("protos/greeter.proto"));
  }

  private static String greet(Understudy server, String name) {
    return Client.over(server.channel(), server.schema())
        .call("SayHello", Map.of("name", name))
        .join()
        .json();
  }
}

package dev.understudy.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.sun.management.UnixOperatingSystemMXBean;
import dev.understudy.testing.OpenCall;
import io.grpc.Status;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LifecycleTest {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void closingMidCallEndsEveryCall(boolean inProcess) throws InterruptedException {
    Understudy server = (inProcess ? Shop.builder().inProcess() : Shop.builder()).start();
    CountDownLatch blocked = new CountDownLatch(1);
    server.stub("Get").delay(Duration.ofHours(1)).reply("{}");
    server.stub("Watch").hold();
    server.stub("Cancel").reply(Map.class, request -> blockForEver(blocked));
    Understudy scope = server.scope();
    List<OpenCall> calls =
        List.of(
            Shop.client(server).open("Get").send("{}").halfClose(),
            Shop.client(scope).open("Watch").send("{}").halfClose(),
            Shop.client(server).open("Cancel").send("{}").halfClose());
    scope.takeStream("Watch");
    blocked.await();

    server.close();
    server.close();
    scope.close();

    assertThat(calls)
        .allSatisfy(call -> assertThat(call.awaitEnd().code()).isEqualTo(Status.Code.UNAVAILABLE));
    server.verify("Get").endedWith(Status.Code.UNAVAILABLE).once();
    assertThatThrownBy(() -> server.stub("Get")).hasMessage("the server is closed");
    assertThatThrownBy(server::channel).hasMessage("the server is closed");
  }

  @Test
  void aChannelThatWasShutDownIsReplaced() {
    try (Understudy server = Shop.builder().start()) {
      server.stub("Get").reply("{}");
      server.channel().shutdown();

      assertThat(Shop.client(server).call("Get", "{}").code()).isEqualTo(Status.Code.OK);
      assertThat(server.channel()).isSameAs(server.channel());
    }
  }

  @Test
  void fiveHundredServersLeaveNoThreadOrSocket() {
    UnderstudyBuilder builder = Shop.builder();
    // The first use loads classes, which opens jars for good.
    cycle(builder);
    await()
        .atMost(KitContract.LONG)
        .until(
            () ->
                threadsSince(Set.of()).stream()
                    .noneMatch(name -> name.startsWith("understudy-grpc")));
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    long descriptors = openDescriptors();

    for (int i = 0; i < 500; i++) {
      cycle(builder);
    }

    assertThat(threadsSince(before)).noneMatch(name -> name.matches("understudy-(timer|worker).*"));
    // The transport threads that channels and servers share stay for a second after the last.
    await()
        .atMost(KitContract.LONG)
        .untilAsserted(() -> assertThat(threadsSince(before)).isEmpty());
    await().atMost(KitContract.LONG).until(() -> openDescriptors() <= descriptors);
  }

  /** Uses each kind of thread: transport, timer and worker. */
  private static void cycle(UnderstudyBuilder builder) {
    try (Understudy server = builder.start()) {
      server.stub("Get").delay(Duration.ofNanos(1)).reply(Map.class, request -> "{id: 1}");
      assertThat(Shop.client(server).call("Get", "{}").reply()).isEqualTo("{'id':'1'}");
    }
  }

  private static List<String> threadsSince(Set<Thread> before) {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> !before.contains(thread))
        .map(Thread::getName)
        .filter(name -> !name.startsWith("awaitility"))
        .toList();
  }

  private static long openDescriptors() {
    return ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
        ? unix.getOpenFileDescriptorCount()
        : 0;
  }

  private static Object blockForEver(CountDownLatch started) {
    started.countDown();
    try {
      new CountDownLatch(1).await();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return "{}";
  }
}

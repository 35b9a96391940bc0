package dev.understudy.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;

import dev.understudy.testing.OpenCall;
import dev.understudy.testing.TestClient;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.RepetitionInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.testkit.engine.EngineExecutionResults;
import org.junit.platform.testkit.engine.EngineTestKit;

/** Runs the static classes below in a JUnit of their own, to see how their tests come out. */
class ExtensionTest {
  private static EngineExecutionResults run(Class<?> tests, int threads) {
    String prefix = "junit.jupiter.execution.parallel.";
    return EngineTestKit.engine("junit-jupiter")
        .configurationParameter(prefix + "enabled", String.valueOf(threads > 1))
        .configurationParameter(prefix + "mode.default", "concurrent")
        .configurationParameter(prefix + "config.strategy", "fixed")
        .configurationParameter(prefix + "config.fixed.parallelism", String.valueOf(threads))
        .selectors(selectClass(tests))
        .execute();
  }

  private static List<Throwable> failures(EngineExecutionResults results) {
    return results.allEvents().failed().stream()
        .map(
            event ->
                event.getRequiredPayload(TestExecutionResult.class).getThrowable().orElseThrow())
        .toList();
  }

  private static void assertPasses(Class<?> tests, int threads, int count) {
    EngineExecutionResults results = run(tests, threads);
    assertThat(failures(results)).isEmpty();
    assertThat(results.testEvents().succeeded().count()).isEqualTo(count);
  }

  @Test
  void aStaticServerIsResetBetweenTestsAndClosedAfterThem() {
    assertPasses(Shared.class, 1, 5);

    assertThat(Shared.channels).singleElement().matches(ManagedChannel::isTerminated);
  }

  @TestMethodOrder(MethodOrderer.MethodName.class)
  static class Shared {
    static final Set<ManagedChannel> channels = new HashSet<>();

    @RegisterExtension
    static UnderstudyExtension server = Shop.builder().stubs("classpath:stubs").extension();

    @BeforeAll
    static void stubForAll() {
      server.stub("Watch").times(1).stream("{note: all}");
    }

    @RepeatedTest(3)
    void beginsAfresh() {
      channels.add(server.channel());
      TestClient client = Shop.client(server);
      assertThat(server.calls()).isEmpty();
      assertThat(client.call("Get", "{}").code()).isEqualTo(Status.Code.UNIMPLEMENTED);
      assertThat(client.call("Cancel", "{}").reply()).contains("first");
      assertThat(client.call("Watch", "{}").reply()).contains("all");
      server.stub("Get").reply("{}");
    }

    @Nested
    class First {
      @Test
      void alsoInANestedClass() {
        beginsAfresh();
      }
    }

    @Nested
    class Second {
      @Test
      void andInTheNext() {
        beginsAfresh();
      }
    }
  }

  @Test
  void anInstanceFieldGivesEachTestItsOwnServers() {
    assertPasses(OneEach.class, 2, 2);

    assertThat(OneEach.channels).hasSize(4).allMatch(ManagedChannel::isTerminated);
  }

  static class OneEach {
    static final Set<ManagedChannel> channels = ConcurrentHashMap.newKeySet();

    @RegisterExtension UnderstudyExtension one = Shop.builder().extension();
    @RegisterExtension UnderstudyExtension two = Shop.builder().extension();

    @RepeatedTest(2)
    void hasTwo() {
      channels.addAll(List.of(one.channel(), two.channel()));
      Shop.client(one).call("Get", "{}");
      one.verify("Get").once();
      two.verify("Get").never();
    }
  }

  @Test
  void aServerThatATestClosedIsBackForTheNext() {
    try (Understudy borrowed = Shop.builder().start()) {
      for (UnderstudyExtension extension :
          List.of(Shop.builder().extension(), borrowed.extension())) {
        Closing.server = extension;
        assertPasses(Closing.class, 1, 3);
      }
      Closing.server = borrowed.extension();
      Closing.closed = borrowed;
      assertPasses(Closing.class, 1, 3);
    }
  }

  static class Closing {
    @RegisterExtension static UnderstudyExtension server;
    static Understudy closed;
    static int port;
    static TestClient client;

    @BeforeAll
    static void stubForAll() {
      server.stub("Get").reply("{note: lasting}");
      port = server.port();
      client = Shop.client(server);
    }

    @RepeatedTest(3)
    void closes() {
      assertThat(server.port()).isEqualTo(port);
      assertThat(client.call("Get", "{}").reply()).contains("lasting");
      (closed == null ? server : closed).close();
      assertThat(client.call("Get", "{}").code()).isEqualTo(Status.Code.UNAVAILABLE);
      server.verify("Get").once();
      Shop.builder().port(port).start().close();
    }
  }

  @Test
  void lastingStubsAndStreamsAreJudgedInEachTestAfresh() {
    assertPasses(Lasting.class, 1, 2);
  }

  static class Lasting {
    @RegisterExtension static UnderstudyExtension server = Shop.builder().extension();
    static OpenCall chat;

    @BeforeAll
    static void open() {
      server.stub("Chat").reply("{}");
      chat = Shop.client(server).open("Chat").send("{id: 1}");
      chat.next();
    }

    @RepeatedTest(2)
    void seesOnlyItsOwn() {
      assertThatThrownBy(server::verifyNoUnusedStubs).hasMessageContaining("1 unused");
      chat.send("{id: 1}").next();
      server.verify("Chat").whenSequence("[{id: 1}]").once();
      server.verifyNoUnusedStubs();
    }
  }

  @Test
  void whatALambdaThrowsReachesItsTest() {
    EngineExecutionResults results = run(Throwing.class, 1);
    List<Throwable> failures = failures(results);

    assertThat(results.testEvents().succeeded().count()).isEqualTo(1);
    assertThat(failures).hasSize(4);
    assertThat(failures.get(3)).hasMessageContaining("not 7");
    assertThat(failures.get(0))
        .hasMessageContainingAll("an assertion failed", "shop.Orders/Get", "not 7");
    assertThat(failures.get(0).getCause()).hasMessage("not 7");
    assertThat(failures.get(1)).hasMessageContaining("in the handler");
    assertThat(failures.get(2)).hasMessage("its own reason");
    assertThat(failures.get(2).getSuppressed())
        .singleElement()
        .extracting(Throwable::getCause)
        .isInstanceOf(ArithmeticException.class);
  }

  @TestMethodOrder(MethodOrderer.MethodName.class)
  static class Throwing {
    @RegisterExtension
    static UnderstudyExtension server =
        Shop.builder()
            .handle(
                "Cancel",
                Map.class,
                request -> {
                  throw new AssertionError("in the handler");
                })
            .extension();

    @Test
    void a(Understudy own) {
      own.stub("Get")
          .reply(
              Map.class,
              request -> {
                throw new AssertionError("not 7");
              });
      Shop.client(own).call("Get", "{}");
    }

    @Test
    void b() {
      Shop.client(server).call("Cancel", "{}");
    }

    @Test
    void c() {
      server.stub("Get").when(Shop.GetRequest.class, request -> 1 / request.id() > 0).reply("{}");
      Shop.client(server).call("Get", "{}");
    }

    @Test
    void d() {
      c();
      throw new AssertionError("its own reason");
    }

    @Test
    void inAScopeThatIsLeftOpen() {
      a(server.scope());
    }
  }

  @Test
  void aBorrowedServerIsResetAndLeftRunning() {
    try (Understudy server = Shop.builder().start()) {
      Borrower.server = server.extension();
      server.stub("Get").reply("{note: mine}");

      assertPasses(Borrower.class, 1, 1);

      assertThat(server.calls()).isEmpty();
      assertThat(Shop.client(server).call("Get", "{}").reply()).contains("mine");
    }
  }

  static class Borrower {
    @RegisterExtension static UnderstudyExtension server;

    @Test
    void stubsAndCalls() {
      server.stub("Get").reply("{note: borrowed}");
      assertThat(Shop.client(server).call("Get", "{}").reply()).contains("borrowed");
    }
  }

  @Test
  void aFailureGetsItsLikelyCauses() {
    List<Throwable> failures = failures(run(Failing.class, 1));

    assertThat(failures).hasSize(3);
    assertThat(failures.subList(0, 2))
        .allSatisfy(
            failure ->
                assertThat(Arrays.toString(failure.getSuppressed()))
                    .contains(
                        "never given an answer",
                        "unmatched calls:",
                        "shop.Orders/Get {\"id\":\"8\"}",
                        "id: expected 7, got 8"));
    assertThat(failures.get(2))
        .hasMessageContainingAll("ExtensionTest.java:", "this verification checked nothing");
  }

  @TestMethodOrder(MethodOrderer.MethodName.class)
  static class Failing {
    @RegisterExtension static UnderstudyExtension server = Shop.builder().extension();

    @Test
    void inAScope(Understudy own) {
      own.stub("Get").when("{id: 7}").reply("{}");
      own.stub("Get").when("{id: 8}");
      Shop.client(own).call("Get", "{id: 8}").reply();
    }

    @Test
    void inTheSharedScope() {
      inAScope(server);
    }

    @Test
    void neverEndsAVerification() {
      server.verify("Get").when("{id: 7}");
    }
  }

  @Test
  void twoHundredParallelTestsSeeOnlyTheirOwn() {
    assertPasses(Parallel.class, Parallel.COUNT + 1, Parallel.COUNT);
  }

  static class Parallel {
    static final int COUNT = 200;
    static final CyclicBarrier together = new CyclicBarrier(COUNT);

    @RegisterExtension
    static UnderstudyExtension shared = Shop.builder().stubs("classpath:stubs").extension();

    @BeforeEach
    void stub(Understudy server, RepetitionInfo test) {
      server.stub("Get").times(2).reply(Map.of("id", test.getCurrentRepetition()));
    }

    @RepeatedTest(COUNT)
    void staysApart(Understudy server, RepetitionInfo test) throws Exception {
      String own = "{'id':'" + test.getCurrentRepetition() + "'}";
      TestClient client = Shop.client(server);
      together.await(60, TimeUnit.SECONDS);
      assertThatThrownBy(() -> shared.stub("Get")).hasMessageContaining("running in parallel");

      assertThat(client.call("Get", own).reply()).isEqualTo(own);
      assertThat(
              CompletableFuture.supplyAsync(
                      () -> client.call("Get", own).reply(), task -> new Thread(task).start())
                  .get())
          .isEqualTo(own);
      assertThat(client.call("Cancel", own).reply()).contains("first");
      together.await(60, TimeUnit.SECONDS);

      server.verify("Get").times(2);
      server.verify("Get").when(own).times(2);
      server.verifyNoUnmatchedCalls();
      server.verifyNoUnusedStubs();
    }
  }
}

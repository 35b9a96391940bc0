package dev.understudy.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.testing.OpenCall;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What the journal did not keep must never make a verification pass. */
class DroppedCallsTest {
  @Test
  void aCountThatHangsOnDroppedCallsFails() {
    try (Understudy server = Shop.builder().inProcess().journalLimits(2, 1 << 20).start()) {
      server.stub("Get").when("{id: {$gt: 1}}").reply("{}");
      for (int id = 1; id <= 3; id++) {
        Shop.client(server).call("Get", "{id: " + id + "}");
      }
      Verifying get = server.verify("Get");

      List<Runnable> undecidable =
          List.of(
              () -> get.when("{id: 1}").never(),
              () -> get.when("{id: 1}").once(),
              () -> get.when("{id: 3}").once(),
              () -> get.times(2),
              () -> get.atMost(2),
              () -> get.when("{id: 1}").then("Get").inOrder(),
              server::verifyNoUnmatchedCalls,
              server::calls);
      assertThat(undecidable)
          .allSatisfy(
              check ->
                  assertThatThrownBy(check::run)
                      .isInstanceOf(AssertionError.class)
                      .hasMessageContaining("the journal dropped 1"));
      get.atLeast(2);
      get.atMost(3);
      get.then("Get").inOrder();
      server.verify("Cancel").never();
      server.verifyNoUnusedStubs();
    }
  }

  @Test
  void aPatternThatHangsOnMessagesNotKeptFails() {
    try (Understudy server = Shop.builder().inProcess().journalLimits(10, 4000).start()) {
      server.stub("Chat").stream();
      Shop.client(server).call("Chat", "{id: 1}", "{note: '" + "x".repeat(3000) + "'}", "{id: 3}");

      server.verify("Chat").once();
      server.verify("Chat").when("{id: 1}").once();
      assertThatThrownBy(() -> server.verify("Chat").when("{id: 3}").never())
          .hasMessageContainingAll("cannot tell", "did not keep every request");
      assertThatThrownBy(() -> server.verify("Chat").whenSequence("[{id: 1}]").once())
          .hasMessageContaining("cannot tell");
      assertThatThrownBy(() -> server.calls().get(0).requests(Shop.Order.class))
          .hasMessageContaining("kept only 1 of the 3 requests");
    }
  }

  @Test
  void aDroppedStreamComesBackWithAReset() {
    try (Understudy server = Shop.builder().inProcess().journalLimits(2, 1 << 20).start()) {
      server.stub("Chat").reply("{}");
      OpenCall chat = Shop.client(server).open("Chat").send("{}");
      chat.next();
      Shop.client(server).call("Get", "{}");
      Shop.client(server).call("Get", "{}");
      server.reset();
      server.stub("Chat").reply("{}");
      chat.send("{id: 7}").next();

      server.verify("Chat").when("{id: 7}").once();
    }
  }

  @Test
  void aRequestThatWasRefusedUnreadLeavesADoubt() {
    try (Understudy server = Shop.builder().maxMessageSize(100).start()) {
      Shop.client(server).call("Get", "{id: 7, customer: '" + "x".repeat(200) + "'}");

      server.verify("Get").within(KitContract.LONG).once();
      assertThatThrownBy(server.verify("Get").when("{id: 7}")::never)
          .hasMessageContaining("cannot tell");
    }
  }
}

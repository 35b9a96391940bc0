package dev.understudy.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import io.grpc.Channel;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class RemoteClientTest extends ClientContract {
  @Override
  Channel openChannel() {
    return Target.parse(":" + shop.port()).openChannel();
  }

  @AfterEach
  void disconnect() {
    ((ManagedChannel) channel).shutdownNow();
  }

  @Test
  void aSingleReplyMustBeExactlyOne() {
    Schema mistaken =
        new SchemaLoader()
            .text(
                "shop.proto",
                """
                syntax = "proto3"; package shop; message Item {}
                service Items { rpc Chat(stream Item) returns (Item); }
                """)
            .load();
    shop.answer("Chat", Shop::echo);
    Client confused = Client.over(channel, mistaken);

    assertThatThrownBy(confused.call("Chat").join()::reply)
        .hasMessage("INTERNAL: shop.Items/Chat returns one reply, but the server sent none");
    assertThatThrownBy(confused.call("Chat", "{}", "{}").join()::reply)
        .hasMessage("INTERNAL: shop.Items/Chat returns one reply, but the server sent more");
  }

  @Test
  void aReplyOverTheLimitIsRefused() {
    shop.answer("Get", Shop::echo);
    Target target = Target.parse(":" + shop.port()).withMaxMessageSize(4);
    try (Client small = Client.connect(target, Shop.SCHEMA)) {
      assertThat(small.call("Get", "{display_name: lengthy}").join().status().getCode())
          .isEqualTo(Status.Code.RESOURCE_EXHAUSTED);
    }
  }
}

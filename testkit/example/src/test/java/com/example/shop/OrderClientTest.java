package com.example.shop;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.understudy.testkit.Understudy;
import dev.understudy.testkit.UnderstudyExtension;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class OrderClientTest {
  @RegisterExtension
  static UnderstudyExtension server = Understudy.builder().protos("src/main/proto").extension();

  @Test
  void tracksAnOrder() {
    server.stub("Orders/Get").when("{id: 7}").reply("{state: SHIPPED}");

    assertEquals(State.SHIPPED, new OrderClient(server.channel()).track(7));

    server.verify("Orders/Get").whenExactly("{id: 7}").times(1);
  }

  @Test
  void runsBesideOthers(Understudy own) {
    own.stub("Orders/Get").reply("{state: PACKED}");

    assertEquals(State.PACKED, new OrderClient(own.channel()).track(7));

    own.verify("Orders/Get").once();
  }
}

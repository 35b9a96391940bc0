package com.example.shop;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.understudy.testkit.Understudy;
import dev.understudy.testkit.UnderstudyExtension;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.annotation.Bean;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;

@SpringBootTest
abstract class WithOrders {
  @RegisterExtension
  static UnderstudyExtension server =
      Understudy.builder().protos("src/main/proto").start().extension();

  @DynamicPropertySource
  static void pointAtServer(DynamicPropertyRegistry properties) {
    properties.add("orders.address", server::target);
  }
}

class SpringTest extends WithOrders {
  @Autowired OrderClient client;

  @Test
  void tracksAnOrder() {
    server.stub("Orders/Get").reply("{state: SHIPPED}");

    assertEquals(State.SHIPPED, client.track(7));
  }
}

/** Runs on the context that Spring cached for the class above. */
class SecondSpringTest extends SpringTest {}

@SpringBootConfiguration
class Application {
  @Bean(destroyMethod = "shutdownNow")
  ManagedChannel channel(@Value("${orders.address}") String address) {
    return ManagedChannelBuilder.forTarget(address).usePlaintext().build();
  }

  @Bean
  OrderClient client(ManagedChannel channel) {
    return new OrderClient(channel);
  }
}

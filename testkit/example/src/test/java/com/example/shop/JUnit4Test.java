package com.example.shop;

import static org.junit.Assert.assertEquals;

import dev.understudy.testkit.Understudy;
import org.junit.After;
import org.junit.AfterClass;
import org.junit.Test;

public class JUnit4Test {
  static final Understudy server = Understudy.builder().protos("src/main/proto").start();

  @After
  public void reset() {
    server.reset();
  }

  @AfterClass
  public static void stop() {
    server.close();
  }

  @Test
  public void tracksAnOrder() {
    server.stub("Orders/Get").reply("{state: SHIPPED}");

    assertEquals(State.SHIPPED, new OrderClient(server.channel()).track(7));
  }
}

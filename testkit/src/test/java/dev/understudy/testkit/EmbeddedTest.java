package dev.understudy.testkit;

import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Nested;

class EmbeddedTest {
  private static final Understudy SERVER = Shop.builder().stubs("classpath:stubs").start();

  @AfterAll
  static void stop() {
    SERVER.close();
  }

  @Nested
  class Stubs extends StubbingContract {
    @Override
    Understudy sharedServer() {
      return SERVER;
    }
  }

  @Nested
  class Streams extends StreamsContract {
    @Override
    Understudy sharedServer() {
      return SERVER;
    }
  }

  @Nested
  class Verifications extends VerifyingContract {
    @Override
    Understudy sharedServer() {
      return SERVER;
    }
  }
}

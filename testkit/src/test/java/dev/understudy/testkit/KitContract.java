package dev.understudy.testkit;

import dev.understudy.testing.TestClient;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** Tests that hold wherever the server runs. Each has a scope of its own. */
abstract class KitContract {
  static final Duration LONG = Duration.ofSeconds(30);

  Understudy server;
  TestClient client;

  /** A server of {@link Shop}'s schema with the stubs in {@code stubs/orders.yaml}, left open. */
  abstract Understudy sharedServer();

  @BeforeEach
  final void openScope() {
    server = sharedServer().scope();
    client = Shop.client(server);
  }

  @AfterEach
  final void closeScope() {
    server.close();
  }
}

package dev.understudy.binding;

import dev.understudy.client.Shop;
import dev.understudy.testing.TestClient;
import io.grpc.Metadata;
import org.junit.jupiter.api.AfterEach;

/** A real server with Java bound to it, and an independent client. */
abstract class Bound {
  static final String TEA = "{'id':7,'display_name':'tea'}";

  final Shop shop = new Shop();
  final TestClient client = TestClient.connect(shop.port(), Shop.SCHEMA.files());

  @AfterEach
  void stop() {
    client.close();
    shop.close();
  }

  void serve(Object handler) {
    serve(new JavaHandlers().add(handler));
  }

  void serve(JavaHandlers handlers) {
    shop.route(handlers::addTo);
  }

  static Metadata.Key<String> key(String name) {
    return Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER);
  }
}

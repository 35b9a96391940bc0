package dev.understudy.testkit;

import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.testing.TestClient;

/** The schema that these tests serve, and records for its messages. */
final class Shop {
  record GetRequest(long id, String customer) {}

  record Order(long id, String note) {}

  static final Schema SCHEMA =
      new SchemaLoader().classpath("protos", Shop.class.getClassLoader()).load();

  private Shop() {}

  static UnderstudyBuilder builder() {
    return Understudy.builder().schema(SCHEMA);
  }

  static TestClient client(Understudy server) {
    return new TestClient(server.channel(), SCHEMA.files());
  }

  /** The place of the line after the caller's, as messages give it. */
  static String nextLine() {
    StackTraceElement caller = new Throwable().getStackTrace()[1];
    return caller.getFileName() + ":" + (caller.getLineNumber() + 1);
  }
}

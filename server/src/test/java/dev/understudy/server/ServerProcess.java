package dev.understudy.server;

import dev.understudy.schema.SchemaLoader;
import dev.understudy.testing.ChildServer;
import dev.understudy.testing.TestClient;
import java.net.URI;
import java.nio.file.Path;

/** A {@link ChildServer}, with a client that learns its schema by reflection. */
public final class ServerProcess extends ChildServer {
  public ServerProcess(ProcessBuilder builder) {
    super(builder);
  }

  public static ServerProcess serve(Path folder, Object... arguments) {
    return new ServerProcess(serving(folder, arguments));
  }

  /** A plaintext client that has the schema which reflection gives now. */
  public TestClient client() {
    return TestClient.connect(
        port(),
        new SchemaLoader().reflection(URI.create("grpc://127.0.0.1:" + port())).load().files());
  }
}

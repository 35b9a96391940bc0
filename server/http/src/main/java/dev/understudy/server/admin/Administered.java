package dev.understudy.server.admin;

import dev.understudy.core.RunningServer;
import dev.understudy.engine.Engine;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.control.ServerControl;
import dev.understudy.stubs.library.StubLibrary;

/** The server that the admin API works on. */
public record Administered(RunningServer running, int grpcPort) {
  Engine engine() {
    return running.engine();
  }

  Schema schema() {
    return engine().routes().schema();
  }

  /** Every change goes through this. */
  ServerControl control() {
    return running.offers().get(ServerControl.class);
  }

  /** For reading, after the control's {@code refresh}. */
  StubLibrary stubs() {
    return running.offers().get(StubLibrary.class);
  }
}

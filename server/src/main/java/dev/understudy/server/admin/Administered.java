package dev.understudy.server.admin;

import dev.understudy.engine.Engine;
import dev.understudy.schema.Schema;
import dev.understudy.server.control.AddedSchemas;
import dev.understudy.server.control.Control;
import dev.understudy.server.metrics.Readiness;
import dev.understudy.stubs.StubLibrary;

/**
 * The server that the admin API works on. Stubs and schemas are read from their owners here, and
 * changed only through {@code control}.
 */
public record Administered(
    Engine engine,
    StubLibrary stubs,
    AddedSchemas schemas,
    Control control,
    Readiness readiness,
    int grpcPort) {
  Schema schema() {
    return engine.routes().schema();
  }
}

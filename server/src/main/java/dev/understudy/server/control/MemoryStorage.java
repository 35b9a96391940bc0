package dev.understudy.server.control;

import dev.understudy.engine.Engine;
import dev.understudy.journal.Journal;
import dev.understudy.state.StateStore;
import dev.understudy.stubs.StubLibrary;
import org.jspecify.annotations.Nullable;

/** The default storage. */
record MemoryStorage(Journal journal, StateStore state) implements Storage {
  @Override
  public Control attach(Engine engine, StubLibrary stubs, AddedSchemas schemas) {
    return new LocalControl(engine, stubs, schemas);
  }

  @Override
  public @Nullable String trouble() {
    return null;
  }

  @Override
  public void close() {}
}

package dev.understudy.server.control;

import dev.understudy.engine.Engine;
import dev.understudy.journal.Journal;
import dev.understudy.state.StateStore;
import dev.understudy.stubs.StubLibrary;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Where a server keeps what it remembers: in its own memory, or with its replicas. */
public interface Storage extends AutoCloseable {
  /** In this process, with a journal of the given limits. */
  static Storage inMemory(int journalCalls, long journalBytes) {
    return new MemoryStorage(new Journal(journalCalls, journalBytes), StateStore.inMemory());
  }

  /** The journal for the engine to write to. */
  Journal journal();

  /** The state for the engine's calls. */
  StateStore state();

  /**
   * Puts the stubs and schemas that are stored in force. Call it once, before any port opens.
   *
   * @throws IOException with one plain sentence
   */
  Control attach(Engine engine, StubLibrary stubs, AddedSchemas schemas) throws IOException;

  /** Why it is not working, or null. This does not block. */
  @Nullable String trouble();

  /** Saves what has not been saved, if it can. */
  @Override
  void close();
}

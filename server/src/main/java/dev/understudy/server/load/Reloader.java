package dev.understudy.server.load;

import dev.understudy.engine.Engine;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.server.control.AddedSchemas;
import dev.understudy.server.log.Log;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** Puts new loads in force: when files have changed, and when schemas are added at run time. */
public final class Reloader implements AddedSchemas {
  private final Loader loader;
  private final Engine engine;
  private final Log log;
  private volatile Map<String, String> added = Map.of();

  public Reloader(Loader loader, Engine engine, Log log) {
    this.loader = loader;
    this.engine = engine;
    this.log = log;
  }

  /** Reads the files again. If anything is wrong it says what, and the server stays as it was. */
  public synchronized void reload() {
    Problems problems = new Problems();
    String outcome;
    try {
      outcome = "reloaded: " + MethodTable.summary(activate(added, problems));
    } catch (InvalidInputException e) {
      outcome = Report.errors(e) + "\nnot reloaded; still serving the last good version";
    } catch (RuntimeException | OutOfMemoryError e) {
      outcome = e + "\nnot reloaded; still serving the last good version";
    }
    Report.notes(problems).forEach(log::print);
    log.print(outcome);
  }

  @Override
  public Map<String, String> texts() {
    return added;
  }

  @Override
  public synchronized void check(Map<String, String> texts) {
    catchUp();
    loader.load(texts, new Problems());
    loader.discard();
  }

  @Override
  public synchronized void use(Map<String, String> texts) {
    if (texts.equals(added)) {
      return;
    }
    catchUp();
    Problems problems = new Problems();
    Loader.Loaded loaded = activate(texts, problems);
    added = Collections.unmodifiableMap(new LinkedHashMap<>(texts));
    Report.notes(problems).forEach(log::print);
    log.print("the added schemas changed: " + MethodTable.summary(loaded));
  }

  /** A load that fails would hide from the watcher an edit that it has not yet seen. */
  private void catchUp() {
    if (loader.isWatching() && loader.changes() != null) {
      reload();
    }
  }

  private Loader.Loaded activate(Map<String, String> texts, Problems problems) {
    Loader.Loaded loaded = loader.load(texts, problems);
    loader.stubs().activate(loaded.stubs(), problems);
    engine.replaceRoutes(loaded.routes());
    loader.servedBy(engine);
    return loaded;
  }
}

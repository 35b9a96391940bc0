package dev.understudy.core;

import dev.understudy.engine.Engine;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** Puts new loads in force: when files have changed, and when schemas are added at run time. */
final class Reloader implements AddedSchemas {
  private final Loader loader;
  private final Engine engine;
  private final Log log;
  private volatile Map<String, String> added = Map.of();

  Reloader(Loader loader, Engine engine, Log log) {
    this.loader = loader;
    this.engine = engine;
    this.log = log;
  }

  /** Reads the files again. If anything is wrong it says what, and the server stays as it was. */
  synchronized void reload() {
    Problems problems = new Problems();
    String outcome;
    try {
      outcome = "reloaded: " + activate(added, Loader.Cause.FILES, problems).summary();
    } catch (InvalidInputException e) {
      outcome = Report.errors(e) + "\nnot reloaded; still serving the last good version";
    } catch (RuntimeException | OutOfMemoryError e) {
      outcome = e + "\nnot reloaded; still serving the last good version";
    }
    log.notes(problems);
    log.print(outcome);
  }

  @Override
  public Map<String, String> texts() {
    return added;
  }

  @Override
  public synchronized void check(Map<String, String> texts) {
    loader.load(texts, Loader.Cause.REQUEST, new Problems()).discard();
  }

  @Override
  public synchronized void use(Map<String, String> texts, boolean requested) {
    if (texts.equals(added)) {
      return;
    }
    Problems problems = new Problems();
    Load load = activate(texts, requested ? Loader.Cause.REQUEST : Loader.Cause.REPLICA, problems);
    added = Collections.unmodifiableMap(new LinkedHashMap<>(texts));
    log.notes(problems);
    log.print("the added schemas changed: " + load.summary());
  }

  private Load activate(Map<String, String> texts, Loader.Cause cause, Problems problems) {
    Load load = loader.load(texts, cause, problems);
    load.serve(
        routes -> {
          engine.replaceRoutes(routes);
          return engine;
        });
    return load;
  }
}

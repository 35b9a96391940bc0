package dev.understudy.scripts;

import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problem;
import dev.understudy.input.SourceText;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graalvm.polyglot.Value;
import org.graalvm.polyglot.proxy.ProxyExecutable;

/** One step of loading a script, run on the event loop while the loading thread waits. */
final class LoadStep implements EventLoop.Owner {
  /** The first script also pays for loading much of GraalJS, which a short limit must not cut. */
  private static final Duration LEAST_LIMIT = Duration.ofSeconds(5);

  private static final Pattern SYNTAX_ERROR =
      Pattern.compile("SyntaxError: .*?\\.(?i:m?js):(\\d+):(\\d+) (.*)");
  private static final Pattern FAILED_IMPORT =
      Pattern.compile("module '([^']*)'.*? imported from (.*)");
  private static final Pattern MISSING_EXPORT = Pattern.compile("an export named '(.*)'");
  private static final Pattern NODE_GLOBAL =
      Pattern.compile("ReferenceError: (module|exports|require|process|Buffer|fetch) is not.*");

  private final ScriptRuntime runtime;
  private final Path file;
  private final CompletableFuture<Value> result = new CompletableFuture<>();

  LoadStep(ScriptRuntime runtime, Path file) {
    this.runtime = runtime;
    this.file = file;
  }

  /** Runs the file as a module, and gives its exports. Throws {@link InvalidInputException}. */
  Value evaluate() {
    ProxyExecutable loaded = in -> result.complete(in[0]);
    ProxyExecutable failed =
        in -> !runtime.loop.isStoppingTurn() && fail(explain(in[0].asString(), in[1].asString()));
    runtime.loop.post(
        this,
        () -> {
          runtime.modules.begin(file);
          runtime.guest.call("load", Modules.real(file).toUri().toString(), loaded, failed);
          runtime.loop.timers.start(
              (double) runtime.loop.limitOf(this).toMillis(),
              new EventLoop.Turn(this, this::giveUp));
        });
    return await();
  }

  /** Runs code that looks at the script's values. */
  Value inspect(Runnable work) {
    runtime.loop.post(
        this,
        () -> {
          work.run();
          result.complete(runtime.guest.host);
        });
    return await();
  }

  @Override
  public Duration limit(Duration usual) {
    return usual.compareTo(LEAST_LIMIT) > 0 ? usual : LEAST_LIMIT;
  }

  @Override
  public void turnFailed(String why) {
    fail(List.of(new Problem(Position.of(file.toString()), why)));
  }

  private void giveUp() {
    turnFailed(
        "the script did not finish loading in "
            + runtime.loop.limitInWords(this)
            + "; look for a top-level await that never ends");
  }

  private boolean fail(List<Problem> problems) {
    return result.completeExceptionally(new InvalidInputException(problems));
  }

  private Value await() {
    try {
      return result.join();
    } catch (CompletionException e) {
      throw (InvalidInputException) Objects.requireNonNull(e.getCause());
    }
  }

  private List<Problem> explain(String what, String stack) {
    Modules modules = runtime.modules;
    IOException refusal = modules.lastRefusal();
    if (refusal != null && refusal.getCause() instanceof InvalidInputException unreadable) {
      return unreadable.problems();
    }
    String headline = what.lines().findFirst().orElse("");
    Matcher syntax = SYNTAX_ERROR.matcher(headline);
    SourceText parsed = modules.lastRead();
    if (syntax.matches() && parsed != null) {
      // The parser names a module as it was imported, and counts columns from 0.
      int line = Integer.parseInt(syntax.group(1));
      int column = Integer.parseInt(syntax.group(2)) + 1;
      return List.of(parsed.problem(line, column, "SyntaxError: " + syntax.group(3)));
    }
    Matcher failedImport = FAILED_IMPORT.matcher(headline);
    if (failedImport.find()) {
      SourceText importer = modules.sourceIn(failedImport.group(2));
      String reason =
          refusal instanceof NoSuchFileException e ? e.getReason() : Modules.NO_PACKAGES;
      return importer == null
          ? List.of(new Problem(Position.of(file.toString()), reason))
          : failedImport(importer, failedImport.group(1), reason);
    }
    Position place =
        modules.frames(stack).stream().findFirst().orElse(Position.of(file.toString()));
    Matcher missing = MISSING_EXPORT.matcher(headline);
    if (missing.find()) {
      place = Places.of(modules.source(Path.of(place.file())), missing.group(1));
    }
    String advice =
        NODE_GLOBAL.matcher(headline).matches()
            ? "; scripts are ES modules, with import and export but without Node's globals"
            : "";
    return at(place.file(), place.line(), place.column(), headline + advice);
  }

  /** GraalJS names the module by its resolved path, of which the script holds only the end. */
  private List<Problem> failedImport(SourceText importer, String module, String reason) {
    String name = module.substring(module.replace('\\', '/').lastIndexOf('/') + 1);
    Position place = Places.ofImport(importer, name);
    String message = "cannot import \"" + name + "\": " + reason;
    return List.of(importer.problem(place.line(), place.column(), message));
  }

  private List<Problem> at(String name, int line, int column, String message) {
    return List.of(runtime.modules.source(Path.of(name)).problem(line, column, message));
  }
}

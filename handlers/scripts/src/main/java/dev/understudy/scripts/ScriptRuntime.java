package dev.understudy.scripts;

import dev.understudy.schema.Schema;
import io.grpc.Channel;
import io.grpc.Status;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.graalvm.polyglot.Context;

/** One JavaScript context, with its thread, its open stages and the means to cross into it. */
final class ScriptRuntime implements EventLoop.Owner {
  /** What open calls end with when this closes. */
  volatile Status whyStopped =
      Status.UNAVAILABLE.withDescription("the scripts were reloaded or stopped; try again");

  final Schema schema;
  final Modules modules;
  final EventLoop loop;
  final Guest guest;
  final ToScript toScript;
  final FromScript fromScript;
  final Set<Stage> open = ConcurrentHashMap.newKeySet();
  private final Consumer<String> log;
  private final Passwords passwords = new Passwords();
  private final AtomicBoolean closed = new AtomicBoolean();
  private long stages;

  ScriptRuntime(
      Schema schema,
      Modules modules,
      Duration timeout,
      Consumer<String> log,
      Supplier<Channel> channel,
      LongSupplier serversMemory,
      Consumer<ScriptRuntime> heapFilled) {
    this.schema = schema;
    this.modules = modules;
    this.log = log;
    ModuleFileSystem files = new ModuleFileSystem(modules);
    Context context = Sandbox.create(files);
    guest = new Guest(context);
    files.seal();
    toScript = new ToScript(schema, guest);
    fromScript = new FromScript(schema);
    loop = new EventLoop(context, timeout, serversMemory, () -> heapFilled.accept(this));

    Host host = new Host(this);
    GlobalFunctions.define(host, this);
    CallFunctions.define(host, this);
    StateFunctions.define(host, this);
    CryptoFunctions.define(host, this, passwords);
    Invocation.define(host, this, channel);
    loop.start();
  }

  /** A number for a new stage, from 1. For the loop's thread alone. */
  long nextSerial() {
    return ++stages;
  }

  boolean isClosed() {
    return closed.get();
  }

  /** Logs text from a script. Its later lines are indented, so none can pass for the server's. */
  void log(String text) {
    StringBuilder shown = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '\n') {
        shown.append("\n  ");
      } else if (Character.isISOControl(c) && c != '\t') {
        shown.append(String.format("\\u%04x", (int) c));
      } else {
        shown.append(c);
      }
    }
    log.accept(shown.toString());
  }

  @Override
  public void turnFailed(String why) {
    log("outside any call, " + why);
  }

  void close() {
    if (closed.compareAndSet(false, true)) {
      open.forEach(Stage::stop);
      loop.close(this);
      passwords.close();
    }
  }
}

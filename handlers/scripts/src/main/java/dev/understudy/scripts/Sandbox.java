package dev.understudy.scripts;

import java.io.InputStream;
import org.graalvm.polyglot.Context;
import org.graalvm.polyglot.HostAccess;
import org.graalvm.polyglot.io.IOAccess;

/** Makes a JavaScript context that can reach nothing but its modules and the host's functions. */
final class Sandbox {
  private static final String ATTACH_WARNING = "polyglotimpl.AttachLibraryFailureAction";

  private Sandbox() {}

  static Context create(ModuleFileSystem files) {
    // The library is for native access and the optimizing compiler, neither of which is used. Its
    // warning, which Java 17 always brings on, has no switch but this property.
    System.getProperties().putIfAbsent(ATTACH_WARNING, "ignore");
    return Context.newBuilder("js")
        .allowIO(IOAccess.newBuilder().fileSystem(files).build())
        // Buffers carry bytes fields. Every other Java object is an opaque handle to a script.
        .allowHostAccess(HostAccess.newBuilder(HostAccess.NONE).allowBufferAccess(true).build())
        .in(InputStream.nullInputStream())
        .allowExperimentalOptions(true)
        .option("engine.WarnInterpreterOnly", "false")
        .option("js.async-context", "true")
        .option("js.crypto", "true")
        .option("js.esm-eval-returns-exports", "true")
        .option("js.performance", "true")
        .option("js.stack-trace-limit", "20")
        .option("js.text-encoding", "true")
        .option("js.unhandled-rejections", "handler")
        .option("js.console", "false")
        .option("js.global-arguments", "false")
        .option("js.java-package-globals", "false")
        .option("js.load", "false")
        .option("js.polyglot-builtin", "false")
        .option("js.print", "false")
        .build();
  }
}

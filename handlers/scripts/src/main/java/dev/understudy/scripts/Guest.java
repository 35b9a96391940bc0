package dev.understudy.scripts;

import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.Position;
import org.graalvm.polyglot.Context;
import org.graalvm.polyglot.Source;
import org.graalvm.polyglot.Value;

/** What {@code runtime/main.js} exports. For the event loop's thread alone. */
final class Guest {
  /** The object that the runtime knows as {@code host}. */
  final Value host;

  final Value makers;
  final Value abort;
  private final Value main;

  Guest(Context context) {
    host = context.eval("js", "globalThis.understudyHost = {}");
    host.putMember("MAX_DEPTH", Documents.MAX_DEPTH);
    for (FromScript.Tag tag : FromScript.Tag.values()) {
      host.putMember(tag.name(), tag);
    }
    String path = Documents.toJson(text(ModuleFileSystem.RUNTIME.resolve("main.js").toString()));
    main =
        context.eval(Source.newBuilder("js", "export * from " + path, "start.mjs").buildLiteral());
    makers = main.getMember("makers");
    abort = main.getMember("abort");
  }

  /** Calls an export. Not for what happens on every call: the look-up is a crossing of its own. */
  Value call(String name, Object... arguments) {
    return main.getMember(name).execute(arguments);
  }

  private static Node text(String text) {
    return Nodes.from(text, Position.of(""));
  }
}

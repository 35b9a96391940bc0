package dev.understudy.scripts;

import com.google.protobuf.Descriptors.Descriptor;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.input.SourceText;
import dev.understudy.message.MessagePrinter;
import dev.understudy.message.MessageReader;
import dev.understudy.state.Change;
import java.util.List;
import java.util.Map;
import org.graalvm.polyglot.Value;
import org.jspecify.annotations.Nullable;

/** The host functions behind {@code call.state}. Most take a stage, a table and a key. */
final class StateFunctions {
  private StateFunctions() {}

  static void define(Host host, ScriptRuntime runtime) {
    host.function(
        "stateGet",
        in -> {
          Stage stage = Host.stage(in[0]);
          return host.resultOf(
              stage, stage.call.state().get(in[1].asString(), in[2].asString()), text -> text);
        });
    host.function(
        "stateList",
        in -> {
          Stage stage = Host.stage(in[0]);
          String prefix = in[2].asString();
          return host.resultOf(
              stage,
              stage.call.state().list(in[1].asString()),
              table -> entries(runtime.toScript, table, prefix));
        });
    host.function(
        "statePut",
        in ->
            apply(
                host,
                Host.stage(in[0]),
                new Change.Put(in[1].asString(), in[2].asString(), Host.textOrNull(in[3]))));
    host.function(
        "stateSwap",
        in ->
            apply(
                host,
                Host.stage(in[0]),
                new Change.Swap(
                    in[1].asString(),
                    in[2].asString(),
                    Host.textOrNull(in[3]),
                    Host.textOrNull(in[4]))));

    MessageReader reader = new MessageReader(runtime.schema);
    MessagePrinter printer = new MessagePrinter(runtime.schema);
    host.function("messageType", in -> runtime.schema.message(in[0].asString()));
    host.function(
        "recordTable", in -> "resource:" + in[0].<Descriptor>asHostObject().getFullName());
    host.function(
        "readRecord",
        in -> {
          Node stored = Documents.parseOne(new SourceText("record.json", in[1].asString()));
          return runtime.toScript.message(reader.readStored(stored, in[0].asHostObject()));
        });
    host.function(
        "writeRecord",
        in -> printer.toJson(runtime.fromScript.message(in[1], in[0].asHostObject())));
  }

  private static @Nullable Object apply(Host host, Stage stage, Change change) {
    return host.resultOf(stage, stage.call.state().apply(List.of(change)), applied -> applied);
  }

  private static Value entries(ToScript toScript, Map<String, String> table, String prefix) {
    return toScript.list(
        table.entrySet().stream()
            .filter(entry -> entry.getKey().startsWith(prefix))
            .map(entry -> toScript.list(List.of(entry.getKey(), entry.getValue())))
            .toList());
  }
}

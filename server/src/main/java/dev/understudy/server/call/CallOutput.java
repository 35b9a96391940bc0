package dev.understudy.server.call;

import com.google.protobuf.DynamicMessage;
import dev.understudy.client.ClientStream;
import dev.understudy.client.Result;
import dev.understudy.input.Words;
import dev.understudy.message.MessagePrinter;
import dev.understudy.server.command.Terminal;
import java.util.List;
import java.util.Map;

/** Prints replies on standard output, one on each line, and all else on standard error. */
final class CallOutput {
  private final MessagePrinter printer;
  private final boolean verbose;
  private final Terminal terminal;
  private boolean readerLeft;

  CallOutput(MessagePrinter printer, boolean verbose, Terminal terminal) {
    this.printer = printer;
    this.verbose = verbose;
    this.terminal = terminal;
  }

  /** Prints a call that has ended, and gives the exit code. */
  int whole(Result result) {
    metadata("header", result.headers());
    result.replies().forEach(reply -> terminal.out().println(printer.toJson(reply)));
    return conclude(result);
  }

  /** Prints each reply as it comes, until the call ends or nobody reads them, as after head. */
  Result follow(ClientStream stream) {
    metadata("header", stream.headers());
    for (DynamicMessage reply = stream.next(); reply != null; reply = stream.next()) {
      terminal.out().println(printer.toJson(reply));
      if (terminal.out().checkError()) {
        readerLeft = true;
        stream.close();
        break;
      }
    }
    return stream.finish();
  }

  /** Prints how the call ended, and gives the exit code. */
  int conclude(Result result) {
    if (readerLeft) {
      return 0;
    }
    metadata("trailer", result.trailers());
    if (verbose || !result.status().isOk()) {
      terminal.err().println(CallCommand.describe(result.status()));
    }
    for (DynamicMessage detail : result.details()) {
      terminal
          .err()
          .println(
              "  " + detail.getDescriptorForType().getFullName() + " " + printer.toJson(detail));
    }
    return result.status().isOk() ? 0 : 1;
  }

  private void metadata(String kind, Map<String, List<String>> metadata) {
    if (verbose) {
      metadata.forEach(
          (name, values) ->
              values.forEach(
                  value ->
                      terminal.err().println(Words.printable(kind + " " + name + ": " + value))));
    }
  }
}

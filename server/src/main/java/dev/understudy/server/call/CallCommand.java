package dev.understudy.server.call;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.client.Client;
import dev.understudy.client.ClientStream;
import dev.understudy.client.Result;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Words;
import dev.understudy.schema.Schema;
import dev.understudy.server.command.Subcommand;
import dev.understudy.server.command.Terminal;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.logging.Level;
import java.util.logging.Logger;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParseResult;

/** {@code understudy call}. */
public final class CallCommand implements Subcommand {
  @Override
  public CommandSpec spec() {
    return CallFlags.addTo(
        Subcommand.named("call", "Call a method of any gRPC server, and print the replies."));
  }

  @Override
  public int run(ParseResult arguments, Terminal terminal) throws IOException {
    CallFlags flags = new CallFlags(arguments);
    // grpc-java would log, with a stack trace, failures that are explained here.
    Logger library = Logger.getLogger("io.grpc");
    Level before = library.getLevel();
    library.setLevel(Level.OFF);
    try (Client client = flags.connect(terminal)) {
      return call(client, flags, terminal);
    } catch (StatusRuntimeException e) {
      terminal.err().println(describe(e.getStatus()));
      return 1;
    } finally {
      library.setLevel(before);
    }
  }

  private static int call(Client client, CallFlags flags, Terminal terminal) throws IOException {
    Schema schema = client.schema();
    MethodDescriptor method = find(schema, flags.method());
    String name = Schema.nameOf(method);
    RequestInput input = new RequestInput(schema, method, terminal.in());
    CallOutput output = new CallOutput(flags.printer(schema), flags.verbose(), terminal);
    List<String> given = flags.requests();
    boolean fromInput = given.equals(List.of("-"));
    if (method.isClientStreaming() && (fromInput || given.isEmpty())) {
      try (ClientStream stream = client.stream(name)) {
        CompletableFuture<InvalidInputException> mistake = input.feed(stream);
        Result result = output.follow(stream);
        if (mistake.isDone()) {
          throw mistake.join();
        }
        return output.conclude(result);
      }
    }
    // Waiting for input that nobody promised would hang a script that leaves its pipe open.
    Object[] requests =
        (fromInput || (given.isEmpty() && terminal.in().available() > 0)
                ? input.readAll()
                : input.parse(given))
            .toArray();
    if (!method.isServerStreaming()) {
      return output.whole(client.call(name, requests).join());
    }
    try (ClientStream stream = client.stream(name, requests)) {
      stream.halfClose();
      return output.conclude(output.follow(stream));
    }
  }

  private static MethodDescriptor find(Schema schema, String name) throws IOException {
    try {
      return schema.method(name);
    } catch (IllegalArgumentException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** The code and the message on one line, with the flag that mends a failure to connect. */
  static String describe(Status status) {
    String description = status.getDescription();
    if (description == null) {
      return status.getCode().name();
    }
    return status.getCode()
        + ": "
        + Words.printable(description)
        + ConnectionFlags.hint(description);
  }
}

package dev.understudy.server.call;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.client.ClientStream;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.message.MessageReader;
import dev.understudy.message.WellKnownTypes;
import dev.understudy.schema.Schema;
import dev.understudy.settings.UsageException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The requests of {@code understudy call}, from its arguments or from standard input. */
final class RequestInput {
  private final MethodDescriptor method;
  private final MessageReader reader;
  private final InputStream in;
  private int count;

  RequestInput(Schema schema, MethodDescriptor method, InputStream in) {
    this.method = method;
    this.reader = new MessageReader(schema);
    this.in = in;
  }

  List<DynamicMessage> parse(List<String> arguments) {
    if (arguments.contains("-")) {
      throw new UsageException("give the requests as arguments or as -, not both");
    }
    for (String argument : arguments) {
      if (argument.startsWith("@")) {
        throw new UsageException(
            "a request cannot begin with @; to send a file, end the command with: - < FILE");
      }
    }
    if (arguments.size() > 1 && !method.isClientStreaming()) {
      throw new UsageException(
          "%s takes one request, but %d were given; put its JSON in quotes"
              .formatted(Schema.nameOf(method), arguments.size()));
    }
    return arguments.stream()
        .flatMap(text -> read(new SourceText(nextName(), text)).stream())
        .toList();
  }

  /** All of the input as one document, in JSON or YAML. */
  List<DynamicMessage> readAll() throws IOException {
    return read(decode(in.readNBytes(Documents.MAX_BYTES + 1)));
  }

  /**
   * Sends each request of the input as soon as it is whole, from a thread of its own. A bad one
   * completes the future, and then cancels the call, so that half an upload never passes for all.
   */
  CompletableFuture<InvalidInputException> feed(ClientStream stream) {
    CompletableFuture<InvalidInputException> mistake = new CompletableFuture<>();
    Thread sender =
        new Thread(
            () -> {
              try {
                sendAll(stream);
              } catch (InvalidInputException e) {
                mistake.complete(e);
                stream.close();
              } catch (IOException e) {
                mistake.complete(
                    new InvalidInputException(
                        Position.of("standard input"), String.valueOf(e.getMessage())));
                stream.close();
              } catch (IllegalStateException e) {
                // The server ended the call, and the stream was finished while input was awaited.
                stream.close();
              }
            },
            "understudy-input");
    sender.setDaemon(true);
    sender.start();
    return mistake;
  }

  private void sendAll(ClientStream stream) throws IOException {
    ValueSplitter values = new ValueSplitter(in);
    for (byte[] value = values.next(); value != null; value = values.next()) {
      for (DynamicMessage request : read(decode(value))) {
        if (!stream.send(request)) {
          return;
        }
      }
    }
    stream.halfClose();
  }

  private SourceText decode(byte[] bytes) {
    String name = nextName();
    if (bytes.length > Documents.MAX_BYTES) {
      throw new InvalidInputException(
          Position.of(name), "this is over the limit of " + (Documents.MAX_BYTES >> 20) + " MiB");
    }
    return SourceText.decode(name, bytes, new Problems());
  }

  /** For a stream, a list is several requests, unless a list is how one is written. */
  private List<DynamicMessage> read(SourceText source) {
    Node node = Documents.parseOne(source);
    Descriptor type = method.getInputType();
    boolean several =
        method.isClientStreaming()
            && node instanceof Node.Sequence
            && !WellKnownTypes.hasJsonForm(type);
    return (several ? Nodes.asList(node) : List.of(node))
        .stream().map(item -> reader.read(item, type)).toList();
  }

  private String nextName() {
    return method.isClientStreaming() ? "request " + ++count : "request";
  }
}

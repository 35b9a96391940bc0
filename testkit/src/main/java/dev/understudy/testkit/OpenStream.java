package dev.understudy.testkit;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.message.MessageReader;
import dev.understudy.schema.Schema;
import io.grpc.Status;

/** A response stream that a stub's {@link Stubbing#hold} keeps open. Safe from any thread. */
public final class OpenStream implements AutoCloseable {
  private final Scope scope;
  private final MethodDescriptor method;
  private final long id;
  private final MessageReader reader;

  OpenStream(Scope scope, MethodDescriptor method, long id) {
    this.scope = scope;
    this.method = method;
    this.id = id;
    this.reader = new MessageReader(scope.control.schema());
  }

  /** The {@linkplain ReceivedCall#id number} of the call. */
  public long id() {
    return id;
  }

  /**
   * Sends a reply: JSON or YAML text, a {@code Map}, a record or a message. It holds no templates.
   *
   * @throws IllegalArgumentException if it does not fit the method
   * @throws IllegalStateException if the stream has ended, or the client is 16 MiB behind
   */
  public OpenStream push(Object message) {
    if (!scope.control.push(
        id, reader.read(Written.byCaller().message(message), method.getOutputType()))) {
      throw new IllegalStateException("stream " + id + " has ended");
    }
    return this;
  }

  /** Whether neither side has ended the call. */
  public boolean isOpen() {
    return scope.control.streams(scope.name, Schema.nameOf(method)).stream()
        .anyMatch(stream -> stream.id() == id);
  }

  /** Ends the call with a status. This does nothing if it has ended. */
  public void close(Status status) {
    scope.control.closeStream(id, requireNonNull(status, "status"));
  }

  /** Ends the call as {@code OK}. This does nothing if it has ended. */
  @Override
  public void close() {
    close(Status.OK);
  }
}

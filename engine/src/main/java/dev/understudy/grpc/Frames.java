package dev.understudy.grpc;

import dev.understudy.call.Payload;
import io.grpc.KnownLength;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.io.InputStream;

/**
 * Moves messages between grpc-java and the engine as bytes. Reading never throws, because grpc-java
 * reports whatever a marshaller throws as UNKNOWN, without the cause.
 */
final class Frames implements io.grpc.MethodDescriptor.Marshaller<Frames.Frame> {
  sealed interface Frame {}

  /** A request's bytes. */
  static final class Request implements Frame {
    final byte[] bytes;

    Request(byte[] bytes) {
      this.bytes = bytes;
    }
  }

  /** A request that could not be read. */
  record Unreadable(Status status) implements Frame {}

  record Reply(Payload payload) implements Frame {}

  /** Failing to write a reply is the one way that grpc-java offers to reset a stream. */
  record Reset() implements Frame {}

  private final int maxMessageSize;

  Frames(int maxMessageSize) {
    this.maxMessageSize = maxMessageSize;
  }

  @Override
  public Frame parse(InputStream stream) {
    try {
      if (stream instanceof KnownLength) {
        int size = stream.available();
        if (size > maxMessageSize) {
          return tooLarge();
        }
        byte[] bytes = new byte[size];
        stream.readNBytes(bytes, 0, size);
        return new Request(bytes);
      }
      byte[] bytes = stream.readNBytes(maxMessageSize);
      return stream.read() == -1 ? new Request(bytes) : tooLarge();
    } catch (StatusRuntimeException e) {
      return e.getStatus().getCode() == Status.Code.RESOURCE_EXHAUSTED
          ? tooLarge()
          : new Unreadable(e.getStatus());
    } catch (IOException e) {
      return new Unreadable(
          Status.INTERNAL.withDescription("the request cannot be decompressed: " + e.getMessage()));
    }
  }

  @Override
  public InputStream stream(Frame frame) {
    if (frame instanceof Reply reply) {
      return new PayloadStream(reply.payload());
    }
    throw new ResetOnPurpose();
  }

  private Frame tooLarge() {
    return new Unreadable(
        Status.RESOURCE_EXHAUSTED.withDescription(
            "the request is over the maximum message size of " + maxMessageSize + " bytes"));
  }

  /** grpc-java logs this exception, so it says what it is and has no stack trace. */
  private static final class ResetOnPurpose extends RuntimeException {
    ResetOnPurpose() {
      super("the stream was reset on purpose, to play a fault", null, false, false);
    }
  }
}

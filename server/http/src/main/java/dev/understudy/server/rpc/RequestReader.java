package dev.understudy.server.rpc;

import io.grpc.StatusException;

/** Cuts a body into messages. A {@link StatusException} ends the call with its status. */
interface RequestReader {
  /** Takes the next bytes of the body. */
  void add(byte[] bytes) throws StatusException;

  /**
   * Whether a whole message is waiting. One that is too large is refused as soon as that is known.
   *
   * @param ended whether the body is complete
   */
  boolean hasNext(boolean ended) throws StatusException;

  /** The waiting message, decompressed. */
  Undecoded next() throws StatusException;

  /** How many bytes are held. */
  int buffered();

  /** One message as the client wrote it, and the way to protobuf's wire form. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Undecoded(byte[] bytes, Decoder decoder) {
    byte[] decode() throws StatusException {
      return decoder.decode(bytes);
    }
  }

  /** Turns one message of a body into protobuf's wire form. */
  @FunctionalInterface
  interface Decoder {
    byte[] decode(byte[] message) throws StatusException;
  }
}

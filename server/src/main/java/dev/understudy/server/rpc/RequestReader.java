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

  /** The waiting message, decompressed and in protobuf's wire form. */
  byte[] next() throws StatusException;

  /** How many bytes are held. */
  int buffered();

  /** Turns one message of a body into protobuf's wire form. */
  @FunctionalInterface
  interface Decoder {
    byte[] decode(byte[] message) throws StatusException;
  }
}

package dev.understudy.server.rpc;

import io.grpc.Status;
import io.grpc.StatusException;
import java.nio.ByteBuffer;

/** The framing that gRPC-Web and Connect's streams share: flags, a length, then the message. */
final class Envelopes implements RequestReader {
  static final int COMPRESSED = 1;
  private static final int PREFIX = 5;

  private final ByteQueue queue = new ByteQueue();
  private final Intake intake;
  private final Decoder decoder;

  Envelopes(Intake intake, Decoder decoder) {
    this.intake = intake;
    this.decoder = decoder;
  }

  static byte[] wrap(int flags, byte[] message) {
    return ByteBuffer.allocate(PREFIX + message.length)
        .put((byte) flags)
        .putInt(message.length)
        .put(message)
        .array();
  }

  static byte[] wrapReply(byte[] message, boolean compress) {
    return compress ? wrap(COMPRESSED, Gzip.compress(message)) : wrap(0, message);
  }

  @Override
  public void add(byte[] bytes) {
    queue.add(bytes);
  }

  @Override
  public boolean hasNext(boolean ended) throws StatusException {
    intake.checkEncoding();
    if (queue.size() > 0 && queue.peek(0) > COMPRESSED) {
      throw Refusals.malformed(
          "a message begins with the flags "
              + queue.peek(0)
              + "; this content type needs a 5-byte prefix before each message");
    }
    if (queue.size() >= PREFIX) {
      intake.checkSize(length());
      if (queue.size() - PREFIX >= length()) {
        return true;
      }
    }
    if (ended && queue.size() > 0) {
      throw Refusals.malformed("the body ends in the middle of a message");
    }
    return false;
  }

  @Override
  public Undecoded next() throws StatusException {
    int length = (int) length();
    boolean compressed = queue.take(PREFIX)[0] == COMPRESSED;
    byte[] message = queue.take(length);
    if (compressed && !intake.isCompressed()) {
      throw Refusals.of(Status.INTERNAL, "a message is compressed, but no header says how");
    }
    return new Undecoded(compressed ? intake.decompress(message) : message, decoder);
  }

  @Override
  public int buffered() {
    return queue.size();
  }

  private long length() {
    long length = 0;
    for (int i = 1; i < PREFIX; i++) {
      length = (length << 8) | queue.peek(i);
    }
    return length;
  }
}

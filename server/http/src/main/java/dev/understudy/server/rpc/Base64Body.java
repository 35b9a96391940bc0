package dev.understudy.server.rpc;

import io.grpc.StatusException;
import java.util.Base64;

/** The text form of gRPC-Web: base64 in any number of pieces, each with its own padding. */
final class Base64Body implements RequestReader {
  private static final int GROUP = 4;

  private final RequestReader decoded;
  private final StringBuilder pending = new StringBuilder();

  Base64Body(RequestReader decoded) {
    this.decoded = decoded;
  }

  @Override
  public void add(byte[] bytes) throws StatusException {
    for (byte next : bytes) {
      // Command-line tools wrap their base64 in lines.
      if (next != '\n' && next != '\r') {
        pending.append((char) (next & 0xff));
        if (next == '=' && pending.length() % GROUP == 0) {
          decode(pending.length());
        }
      }
    }
    decode(pending.length() - pending.length() % GROUP);
  }

  @Override
  public boolean hasNext(boolean ended) throws StatusException {
    if (ended) {
      decode(pending.length());
    }
    return decoded.hasNext(ended);
  }

  @Override
  public Undecoded next() throws StatusException {
    return decoded.next();
  }

  @Override
  public int buffered() {
    return decoded.buffered();
  }

  private void decode(int characters) throws StatusException {
    try {
      decoded.add(Base64.getDecoder().decode(pending.substring(0, characters)));
      pending.delete(0, characters);
    } catch (IllegalArgumentException e) {
      throw Refusals.malformed("the body is not base64, which application/grpc-web-text needs");
    }
  }
}

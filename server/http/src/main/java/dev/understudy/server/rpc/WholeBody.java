package dev.understudy.server.rpc;

import io.grpc.StatusException;

/** A body that is one message. */
final class WholeBody implements RequestReader {
  private final ByteQueue queue = new ByteQueue();
  private final Intake intake;
  private final long announcedLength;
  private final Decoder decoder;
  private boolean taken;

  WholeBody(Intake intake, long announcedLength, Decoder decoder) {
    this.intake = intake;
    this.announcedLength = announcedLength;
    this.decoder = decoder;
  }

  @Override
  public void add(byte[] bytes) {
    queue.add(bytes);
  }

  @Override
  public boolean hasNext(boolean ended) throws StatusException {
    intake.checkEncoding();
    intake.checkSize(Math.max(announcedLength, queue.size()));
    return ended && !taken;
  }

  @Override
  public Undecoded next() throws StatusException {
    taken = true;
    byte[] body = queue.take(queue.size());
    return new Undecoded(intake.isCompressed() ? intake.decompress(body) : body, decoder);
  }

  @Override
  public int buffered() {
    return queue.size();
  }
}

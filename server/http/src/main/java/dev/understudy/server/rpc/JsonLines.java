package dev.understudy.server.rpc;

import io.grpc.Status;
import io.grpc.StatusException;
import java.nio.charset.StandardCharsets;

/** A body with one message on each line. Blank lines are passed over. */
final class JsonLines implements RequestReader {
  private final ByteQueue queue = new ByteQueue();
  private final Intake intake;
  private final Decoder decoder;

  /** How much of the first line has been searched for its end. */
  private int searched;

  JsonLines(Intake intake, Decoder decoder) {
    this.intake = intake;
    this.decoder = decoder;
  }

  @Override
  public void add(byte[] bytes) {
    queue.add(bytes);
  }

  @Override
  public boolean hasNext(boolean ended) throws StatusException {
    if (intake.isCompressed()) {
      throw Refusals.of(Status.UNIMPLEMENTED, "JSON lines cannot be compressed; send them plain");
    }
    while (searched == 0 && queue.size() > 0 && Character.isWhitespace(queue.peek(0))) {
      queue.take(1);
    }
    while (searched < queue.size() && queue.peek(searched) != '\n') {
      searched++;
    }
    intake.checkSize(searched);
    return searched < queue.size() || (ended && searched > 0);
  }

  @Override
  public Undecoded next() throws StatusException {
    byte[] line = queue.take(searched);
    searched = 0;
    if (line.length <= 2 && new String(line, StandardCharsets.UTF_8).strip().equals("{")) {
      throw Refusals.malformed("a stream takes each message on one line; `jq -c` writes that");
    }
    return new Undecoded(line, decoder);
  }

  @Override
  public int buffered() {
    return queue.size();
  }
}

package dev.understudy.grpc;

import dev.understudy.Internal;
import dev.understudy.call.Payload;
import io.grpc.Drainable;
import io.grpc.KnownLength;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** Lets a socket take a message's bytes without a copy. The in-process transport reads instead. */
@Internal
public final class PayloadStream extends InputStream implements KnownLength, Drainable {
  private final Payload payload;
  private @Nullable InputStream reading;
  private boolean drained;

  public PayloadStream(Payload payload) {
    this.payload = payload;
  }

  @Override
  public int drainTo(OutputStream target) throws IOException {
    if (drained || reading != null) {
      return (int) rest().transferTo(target);
    }
    drained = true;
    payload.writeTo(target);
    return payload.size();
  }

  @Override
  public int available() throws IOException {
    return drained || reading != null ? rest().available() : payload.size();
  }

  @Override
  public int read() throws IOException {
    return rest().read();
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    return rest().read(into, offset, length);
  }

  private InputStream rest() {
    if (reading == null) {
      reading = drained ? InputStream.nullInputStream() : payload.bytes().newInput();
    }
    return reading;
  }
}

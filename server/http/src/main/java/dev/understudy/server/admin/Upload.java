package dev.understudy.server.admin;

import com.google.protobuf.ByteString;
import dev.understudy.server.http.Request;
import dev.understudy.server.http.Response;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;

/** Gathers the body of one request, within its own limit and one for all requests together. */
final class Upload implements Request.BodyReader {
  static final int MAX_BYTES = 16 << 20;

  private final Response response;
  private final Semaphore room;
  private final Consumer<ByteString> onBody;
  private final ByteString.Output body = ByteString.newOutput();
  private int taken;

  private Upload(Response response, Semaphore room, Consumer<ByteString> onBody) {
    this.response = response;
    this.room = room;
    this.onBody = onBody;
  }

  /** {@code room} has a permit for each byte, which is given back when the response has closed. */
  static void read(
      Request request, Response response, Semaphore room, Consumer<ByteString> onBody) {
    Upload upload = new Upload(response, room, onBody);
    if (request.contentLength() > MAX_BYTES) {
      upload.refuseAsTooLarge();
    } else {
      response.whenClosed(() -> room.release(upload.taken));
      request.read(upload);
    }
  }

  @Override
  public void onData(byte[] bytes) {
    if (bytes.length > MAX_BYTES - taken) {
      refuseAsTooLarge();
    } else if (room.tryAcquire(bytes.length)) {
      taken += bytes.length;
      body.write(bytes, 0, bytes.length);
    } else {
      Reply.error(503, "too many large requests are under way; try again").sendTo(response);
    }
  }

  @Override
  public void onEnd() {
    onBody.accept(body.toByteString());
  }

  private void refuseAsTooLarge() {
    Reply.error(413, "the body is over the limit of " + (MAX_BYTES >> 20) + " MiB; split it")
        .sendTo(response);
  }
}

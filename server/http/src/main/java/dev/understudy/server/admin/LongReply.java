package dev.understudy.server.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.document.Documents;
import dev.understudy.server.http.Response;
import java.time.Duration;
import java.util.Iterator;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An object with one long list, which is rendered only as fast as the client reads: as JSON, a full
 * journal takes many times its own memory.
 */
final class LongReply implements Reply {
  private static final int PIECE = 32 << 10;
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final Workers workers;
  private final Iterator<?> items;
  private final String ending;
  private final StringBuilder text = new StringBuilder();
  private String separator = "";
  private boolean finished;
  private volatile boolean moved;

  /**
   * The object has the list under a name, then the other fields, of which there is at least one.
   */
  LongReply(Workers workers, String name, Stream<?> items, Map<String, @Nullable Object> others) {
    this.workers = workers;
    this.items = items.iterator();
    this.ending = "]," + Documents.valueToJson(others).substring(1) + "\n";
    text.append("{\"").append(name).append("\":[");
  }

  @Override
  public void sendTo(Response response) {
    response.onWritable(() -> workers.resume(response, () -> write(response)));
    response.begin(200, JSON);
    watch(response);
    write(response);
  }

  private synchronized void write(Response response) {
    while (!finished && response.isWritable()) {
      moved = true;
      while (items.hasNext() && text.length() < PIECE) {
        text.append(separator).append(Documents.valueToJson(items.next()));
        separator = ",";
      }
      finished = !items.hasNext();
      response.write(text.append(finished ? ending : "").toString().getBytes(UTF_8));
      text.setLength(0);
      if (finished) {
        response.end();
      }
    }
  }

  /** A client that has stopped reading would keep the list, which the journal has long dropped. */
  private void watch(Response response) {
    moved = false;
    response.schedule(
        PATIENCE,
        () -> {
          if (moved) {
            watch(response);
          } else {
            response.cutOff();
          }
        });
  }
}

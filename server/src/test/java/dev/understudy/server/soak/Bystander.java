package dev.understudy.server.soak;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;

/** Another client, which calls both ports throughout a case and checks every reply. */
final class Bystander {
  private final Subject server;
  private final List<String> wrong = new CopyOnWriteArrayList<>();
  private final Thread thread = new Thread(this::run, "soak-bystander");
  private volatile boolean stopping;
  private long calls;
  private long longestNanos;

  Bystander(Subject server) {
    this.server = server;
    thread.setDaemon(true);
    thread.start();
  }

  /** Calls once more, and gives every answer that was wrong. */
  List<String> stop() throws InterruptedException {
    stopping = true;
    thread.join();
    return wrong;
  }

  /** For once it has stopped. */
  String summary() {
    return calls + " other calls, the slowest in " + longestNanos / 1_000_000 + " ms";
  }

  /** Connections are dealt to the transport's threads in turn, so new ones reach them all. */
  private void run() {
    for (boolean last = false; !last && wrong.size() < 10; LockSupport.parkNanos(20_000_000)) {
      last = stopping;
      try (Caller caller = new Caller(server.grpcPort);
          RawSocket socket = new RawSocket(server.httpPort)) {
        String text = "call " + calls;
        String json = "{\"text\":\"" + text + "\"}";
        long began = System.nanoTime();
        check(text, caller.open("Echo", "bystander").ask(Notes.text(text)).answer().join(), began);
        began = System.nanoTime();
        check(
            "200 " + json,
            socket.post(
                "Echo", "application/json", json.getBytes(UTF_8), "x-understudy-scope: bystander"),
            began);
      } catch (IOException | RuntimeException e) {
        wrong.add(e.toString());
      }
    }
  }

  private void check(String expected, String answer, long began) {
    calls++;
    longestNanos = Math.max(longestNanos, System.nanoTime() - began);
    if (!answer.equals(expected)) {
      wrong.add(answer);
    }
  }
}

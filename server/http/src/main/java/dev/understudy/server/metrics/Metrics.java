package dev.understudy.server.metrics;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Answerer;
import dev.understudy.engine.Engine;
import dev.understudy.journal.RecordedCall;
import dev.understudy.server.http.Request;
import dev.understudy.server.http.Response;
import dev.understudy.server.http.Route;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/** Counts the calls of every port, and serves {@code /metrics}. */
public final class Metrics implements Route {
  /** Reloads and added schemas can bring new methods without end. */
  private static final int MAX_METHODS = 2000;

  private final Engine engine;
  private final Map<String, MethodMetrics> methods = new ConcurrentHashMap<>();

  private Metrics(Engine engine) {
    this.engine = engine;
  }

  /** Counts the calls that end from now on. */
  public static Metrics watching(Engine engine) {
    Metrics metrics = new Metrics(engine);
    engine.journal().addListener(metrics::record);
    return metrics;
  }

  private void record(RecordedCall call) {
    // A name that the schema lacks is the client's own text, so it never becomes a label.
    String name = call.descriptor() == null ? "unknown" : call.method();
    MethodMetrics method = methods.get(name);
    if (method == null) {
      method =
          methods.computeIfAbsent(
              methods.size() < MAX_METHODS ? name : "other", unused -> new MethodMetrics());
    }
    List<Answerer> answerers = call.answerers();
    method.record(
        answerers.isEmpty() || call.unmatched()
            ? "none"
            : answerers.get(answerers.size() - 1).kind(),
        requireNonNull(call.status()).getCode(),
        call.duration().toNanos() / 1000);
  }

  @Override
  public void handle(Request request, Response response) {
    Map<String, MethodMetrics> sorted = new TreeMap<>(methods);
    Exposition out = new Exposition();
    out.family("understudy_calls_total", "counter", "Calls that have ended.");
    sorted.forEach((name, method) -> method.writeCalls(out, name));
    out.family(
        "understudy_call_duration_seconds", "histogram", "Time from a call's start to its end.");
    sorted.forEach((name, method) -> method.writeLatency(out, name));

    List<MethodDescriptor> open = engine.openMethods();
    out.family("understudy_open_calls", "gauge", "Calls of any kind that are open.");
    out.sample("", open.size());
    out.family("understudy_open_streams", "gauge", "Streaming calls that are open.");
    out.sample(
        "",
        open.stream().filter(each -> each.isClientStreaming() || each.isServerStreaming()).count());
    response.header("cache-control", "no-store").send(200, Exposition.CONTENT_TYPE, out.toBytes());
  }
}

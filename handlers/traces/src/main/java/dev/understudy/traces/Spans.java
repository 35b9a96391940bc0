package dev.understudy.traces;

import static java.util.Objects.requireNonNull;

import dev.understudy.call.Call;
import dev.understudy.call.MetadataValues;
import dev.understudy.core.Feature;
import dev.understudy.core.RunningServer;
import dev.understudy.journal.RecordedCall;
import dev.understudy.schema.Schema;
import dev.understudy.schema.Topics;
import dev.understudy.settings.UsageException;
import io.grpc.Metadata;
import io.grpc.Status;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanBuilder;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.propagation.TextMapGetter;
import io.opentelemetry.context.propagation.TextMapPropagator;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.autoconfigure.AutoConfiguredOpenTelemetrySdk;
import io.opentelemetry.sdk.autoconfigure.spi.ConfigurationException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Begins a span with each call, and ends it with what the journal knows. */
final class Spans implements Feature.Part {
  private static final TextMapGetter<Metadata> HEADERS =
      new TextMapGetter<>() {
        @Override
        @SuppressWarnings("deprecation") // It is deprecated, and still abstract.
        public Iterable<String> keys(Metadata headers) {
          return headers.keys();
        }

        @Override
        public @Nullable String get(@Nullable Metadata headers, String name) {
          return headers == null || MetadataValues.isBinary(name)
              ? null
              : headers.get(Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER));
        }
      };

  /** The codes that OpenTelemetry's conventions blame on a server. */
  private static final Set<Status.Code> FAULTS =
      Set.of(
          Status.Code.UNKNOWN,
          Status.Code.DEADLINE_EXCEEDED,
          Status.Code.UNIMPLEMENTED,
          Status.Code.INTERNAL,
          Status.Code.UNAVAILABLE,
          Status.Code.DATA_LOSS);

  private final OpenTelemetrySdk sdk;
  private final Tracer tracer;
  private final TextMapPropagator propagator;
  private final Map<Long, Span> open = new ConcurrentHashMap<>();

  private Spans(OpenTelemetrySdk sdk) {
    this.sdk = sdk;
    tracer = sdk.getTracer("understudy");
    propagator = sdk.getPropagators().getTextMapPropagator();
  }

  static Feature.Part create() {
    try {
      return new Spans(
          AutoConfiguredOpenTelemetrySdk.builder()
              .disableShutdownHook()
              .addPropertiesSupplier(
                  () ->
                      Map.of(
                          "otel.service.name",
                          "understudy",
                          "otel.exporter.otlp.protocol",
                          "http/protobuf"))
              .addPropertiesCustomizer(
                  given -> Map.of("otel.metrics.exporter", "none", "otel.logs.exporter", "none"))
              .build()
              .getOpenTelemetrySdk());
    } catch (ConfigurationException e) {
      throw new UsageException("the OTEL_ variables are wrong: " + e.getMessage());
    }
  }

  @Override
  public void attach(RunningServer server) {
    server.engine().journal().addListener(this::end);
    server.engine().traceWith(this::begin);
  }

  private Map<String, String> begin(Call call) {
    Context caller = propagator.extract(Context.root(), call.metadata(), HEADERS);
    Span span = span(Schema.nameOf(call.method()), caller).startSpan();
    open.put(call.id(), span);
    Map<String, String> headers = new HashMap<>();
    propagator.inject(
        caller.with(span), headers, (unused, name, value) -> headers.put(name, value));
    return headers;
  }

  private SpanBuilder span(String method, Context caller) {
    SpanBuilder span = tracer.spanBuilder(method).setParent(caller);
    int slash = method.indexOf('/');
    return method.startsWith(Topics.PREFIX)
        ? span.setSpanKind(SpanKind.CONSUMER)
            .setAttribute("messaging.destination.name", method.substring(slash + 1))
        : span.setSpanKind(SpanKind.SERVER)
            .setAttribute("rpc.system", "grpc")
            .setAttribute("rpc.service", method.substring(0, Math.max(0, slash)))
            .setAttribute("rpc.method", method.substring(slash + 1));
  }

  private void end(RecordedCall call) {
    Span span = open.remove(call.id());
    if (span == null) {
      // It was refused before it began.
      span =
          span(call.method(), propagator.extract(Context.root(), call.metadata(), HEADERS))
              .setStartTimestamp(call.startTime())
              .startSpan();
    }
    Status.Code code = requireNonNull(call.status()).getCode();
    span.setAttribute("rpc.grpc.status_code", code.value())
        .setAttribute("understudy.protocol", call.protocol());
    span.setAttribute(
        AttributeKey.stringArrayKey("understudy.answered_by"),
        call.answerers().stream().map(Object::toString).toList());
    if (!call.scope().isEmpty()) {
      span.setAttribute("understudy.scope", call.scope());
    }
    if (FAULTS.contains(code)) {
      span.setStatus(StatusCode.ERROR, code.name());
    }
    span.end();
  }

  /** Sends what is left, but does not wait long for a collector that is away. */
  @Override
  public void close() {
    sdk.shutdown().join(3, TimeUnit.SECONDS);
  }
}

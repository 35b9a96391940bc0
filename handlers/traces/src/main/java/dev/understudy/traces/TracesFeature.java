package dev.understudy.traces;

import com.google.common.base.Strings;
import dev.understudy.core.Feature;
import dev.understudy.core.Setup;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Traces calls when OpenTelemetry's own variables name a collector. Until then, its SDK is not
 * loaded.
 */
public final class TracesFeature implements Feature {
  @Override
  public int order() {
    return 25;
  }

  @Override
  public @Nullable Part create(Setup setup) {
    return setup.serving()
            && Stream.of("OTEL_EXPORTER_OTLP_ENDPOINT", "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT")
                .anyMatch(name -> !Strings.isNullOrEmpty(System.getenv(name)))
        ? Spans.create()
        : null;
  }
}

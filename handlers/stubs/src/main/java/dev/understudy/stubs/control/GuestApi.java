package dev.understudy.stubs.control;

import dev.understudy.document.Nodes;
import dev.understudy.input.SourceText;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Another tool's HTTP API, which the HTTP port serves beside our admin API if a feature offers one.
 */
public interface GuestApi {
  /** Whether a path is one of its own. This must not block. */
  boolean has(String path);

  /** Whether a path shows and changes nothing, and so needs no guard. */
  boolean isProbe(String path);

  /** Answers a request, and may block. Throws as {@link Control} does. */
  Answer answer(Asked request);

  /** A request, whose headers go by their names in lower case. */
  record Asked(
      String method,
      String path,
      Map<String, String> parameters,
      Function<String, @Nullable String> headers,
      SourceText body) {}

  /** An HTTP status, and anything that {@link Nodes#from} takes, or no body. */
  record Answer(int status, @Nullable Object json) {}
}

package dev.understudy.imports.wiremock;

import com.jayway.jsonpath.Configuration;
import com.jayway.jsonpath.JsonPath;
import com.jayway.jsonpath.JsonPathException;
import com.jayway.jsonpath.spi.json.JsonSmartJsonProvider;
import dev.understudy.stubs.internal.match.Effort;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One path of Jayway's JsonPath, whose steps count as {@link Effort}. */
final class LibJsonPath {
  private static final Configuration COUNTED =
      Configuration.builder()
          .jsonProvider(
              new JsonSmartJsonProvider() {
                @Override
                public boolean isMap(Object value) {
                  Effort.current().spend(10);
                  return super.isMap(value);
                }

                @Override
                public boolean isArray(Object value) {
                  Effort.current().spend(10);
                  return super.isArray(value);
                }
              })
          .build();

  private final String source;

  /** Throws {@link IllegalArgumentException} if it is malformed. */
  LibJsonPath(String source) {
    this.source = source;
    compile();
  }

  /** Null if nothing is there. {@code json} is text, or maps and lists. */
  @Nullable Object read(Object json) {
    // A filter's regular expression cannot be stopped.
    Effort.current().spend(source.contains("=~") ? Effort.MUCH : source.length());
    try {
      return compile()
          .read(json instanceof String text ? COUNTED.jsonProvider().parse(text) : json, COUNTED);
    } catch (JsonPathException | IllegalArgumentException e) {
      return null;
    }
  }

  boolean findsAny(String json) {
    Object found = read(json);
    return found != null
        && !(found instanceof List<?> list && list.isEmpty())
        && !(found instanceof Map<?, ?> map && map.isEmpty());
  }

  /** What a further matcher sees: each result as text, and a list also as a whole. */
  List<String> texts(String json, boolean asJson) {
    Object found = read(json);
    if (!(found instanceof List<?> list)) {
      return found == null ? List.of() : List.of(JsonPieces.text(found));
    }
    return Stream.concat(
            list.stream().filter(Objects::nonNull),
            list.isEmpty() || (!asJson && !compile().isDefinite())
                ? Stream.empty()
                : Stream.of(list))
        .map(JsonPieces::text)
        .toList();
  }

  /** A compiled path keeps what its functions were given, so calls cannot share one. */
  private JsonPath compile() {
    try {
      return JsonPath.compile(source);
    } catch (JsonPathException | IndexOutOfBoundsException e) {
      throw new IllegalArgumentException("bad JSONPath: " + e.getMessage(), e);
    }
  }
}

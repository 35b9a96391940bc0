package dev.understudy.imports.wiremock;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.util.JsonFormat;
import dev.understudy.Lazy;
import dev.understudy.call.MetadataValues;
import dev.understudy.message.MessagePrinter;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.internal.match.Effort;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What WireMock's matchers and templates see of a call, which it passes off as an HTTP request. */
final class PretendBodies {
  final Schema schema;

  private final Supplier<JsonFormat.Printer> printer;

  /** Every mapping that is tried looks at the same request. */
  private final Cache<DynamicMessage, String> latest =
      CacheBuilder.newBuilder()
          .weakKeys()
          .maximumWeight(1 << 20)
          .weigher((DynamicMessage request, String json) -> 100 + json.length())
          .build();

  PretendBodies(Schema schema) {
    this.schema = schema;
    printer =
        new Lazy<>(
            () -> {
              JsonFormat.TypeRegistry.Builder types = JsonFormat.TypeRegistry.newBuilder();
              schema.files().forEach(file -> types.add(file.getMessageTypes()));
              return JsonFormat.printer().usingTypeRegistry(types.build());
            });
  }

  /** The very text, as {@code contains} sees its layout. */
  String body(DynamicMessage request) {
    String json = latest.getIfPresent(request);
    if (json == null) {
      Effort.current().spend(10L * request.getSerializedSize());
      try {
        json = printer.get().print(request);
      } catch (InvalidProtocolBufferException | IllegalArgumentException e) {
        json = new MessagePrinter(schema).toJson(request);
      }
      latest.put(request, json);
    }
    Effort.current().spend(json.length());
    return json;
  }

  /** The last value of a key. Bytes are written as Java prints an array. */
  static @Nullable String header(Map<String, List<String>> metadata, String name) {
    List<String> values = metadata.get(name.toLowerCase(Locale.ROOT));
    String last = values == null ? null : values.get(values.size() - 1);
    return last != null && MetadataValues.isBinary(name.toLowerCase(Locale.ROOT))
        ? Arrays.toString(Base64.getDecoder().decode(last))
        : last;
  }
}

package dev.understudy.testkit;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Payload;
import dev.understudy.call.Statuses;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.control.CallSnapshot;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** Reads the admin API's calls, with their messages in wire form. */
final class RemoteCalls {
  private final Schema schema;

  RemoteCalls(Schema schema) {
    this.schema = schema;
  }

  CallSnapshot read(JsonNode call) {
    String name = call.path("method").asText();
    MethodDescriptor method = schema.findMethod(name);
    Map<String, List<String>> metadata = new LinkedHashMap<>();
    for (Map.Entry<String, JsonNode> entry : call.path("metadata").properties()) {
      metadata.put(entry.getKey(), items(entry.getValue()).map(JsonNode::asText).toList());
    }
    JsonNode timeout = call.path("timeoutMs");
    String code = call.path("status").textValue();
    return new CallSnapshot(
        call.path("id").asLong(),
        name,
        metadata,
        timeout.isNumber() ? Duration.ofNanos((long) (timeout.asDouble() * 1e6)) : null,
        code == null
            ? null
            : Statuses.code(code).toStatus().withDescription(call.path("message").textValue()),
        call.path("cancelled").asBoolean(),
        call.path("unmatched").asBoolean(),
        direction(call, "request", method == null ? null : method.getInputType()),
        direction(call, "response", method == null ? null : method.getOutputType()));
  }

  private CallSnapshot.Direction direction(JsonNode call, String noun, @Nullable Descriptor type) {
    List<Payload> kept = new ArrayList<>();
    if (type != null) {
      for (JsonNode message : call.path(noun + "s")) {
        byte[] bytes = Base64.getDecoder().decode(message.path("@wire").asText());
        kept.add(Payload.encoded(bytes, type, schema));
      }
    }
    return new CallSnapshot.Direction(call.path(noun + "Count").asLong(), kept);
  }

  static Stream<JsonNode> items(JsonNode list) {
    return StreamSupport.stream(list.spliterator(), false);
  }
}

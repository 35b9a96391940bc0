package dev.understudy.server.admin;

import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Call;
import dev.understudy.call.Effect;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Payload;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.Problems;
import dev.understudy.message.MessageReader;
import dev.understudy.schema.Schema;
import dev.understudy.schema.Topics;
import io.grpc.Metadata;
import java.util.List;
import java.util.Map;

/** Publishes events. */
record TopicEndpoints(Administered server) {
  List<Endpoint> all() {
    return List.of(Endpoint.of("POST /topics/{name}", this::publish, Endpoint.SCOPE));
  }

  private Reply publish(Query query) {
    Schema schema = server.schema();
    MethodDescriptor topic = Query.resolve(schema, Topics.PREFIX + query.variable(0), 404);
    Node.Mapping event = Nodes.asMapping(query.document(), "an event");
    Problems problems = new Problems();
    Nodes.checkKeys(event, "an event", List.of("value", "key", "headers"), problems);
    problems.throwIfAny();
    Node none = Nodes.from(Map.of());
    Metadata headers = new Metadata();
    for (Node.Entry header :
        Nodes.asMapping(requireNonNullElse(event.get("headers"), none), "headers").entries()) {
      String text = Nodes.asText(header.value(), "a header");
      headers.merge(Nodes.at(header.key(), () -> one(header.key().text(), text)));
    }
    if (!query.scope().isEmpty()) {
      headers.merge(Nodes.at(event, () -> one(Call.SCOPE_HEADER, query.scope())));
    }
    Node key = event.get("key");
    Payload value =
        Payload.of(
            new MessageReader(schema)
                .read(requireNonNullElse(event.get("value"), none), topic.getInputType()));
    server
        .engine()
        .publish(
            Effect.event(topic, key == null ? null : Nodes.asText(key, "key"), value, headers),
            schema)
        .join();
    return Reply.done();
  }

  private static Metadata one(String name, String value) {
    Metadata metadata = new Metadata();
    MetadataValues.add(metadata, name, value);
    return metadata;
  }
}

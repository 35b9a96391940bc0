package dev.understudy.stubs.reading;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Effect;
import dev.understudy.call.Onward;
import dev.understudy.call.Payload;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.schema.Topics;
import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.internal.template.Templates;
import dev.understudy.stubs.model.StubAnswer;
import io.grpc.Metadata;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Reads an answer's {@code publish} and {@code invoke}. */
final class EffectReader {
  private EffectReader() {}

  static List<Template<Effect>> read(Node.Mapping answer, StubContext context) {
    List<Template<Effect>> effects = new ArrayList<>();
    for (Node.Entry entry : answer.entries()) {
      String kind = entry.key().text();
      if (kind.equals("publish") || kind.equals("invoke")) {
        for (Node item : Nodes.asList(entry.value())) {
          context
              .problems()
              .attempt(
                  () ->
                      effects.add(
                          effect(Nodes.asMapping(item, kind), kind.equals("publish"), context)));
        }
      }
    }
    return List.copyOf(effects);
  }

  private static Template<Effect> effect(Node.Mapping keys, boolean isEvent, StubContext context) {
    String kind = isEvent ? "publish" : "invoke";
    List<String> names =
        isEvent
            ? List.of("topic", "value", "headers", "delay", "key")
            : List.of("method", "request", "metadata", "delay");
    Nodes.checkKeys(keys, kind, names, context.problems());
    Node target = keys.get(names.get(0));
    if (target == null) {
      throw new InvalidInputException(keys.position(), kind + " needs a \"" + names.get(0) + "\"");
    }
    String name = (isEvent ? Topics.PREFIX : "") + Nodes.asText(target, names.get(0));
    MethodDescriptor method = Nodes.at(target, () -> context.schema().method(name));
    if (!isEvent && Topics.isTopic(method)) {
      throw new InvalidInputException(target.position(), "this is a topic; use \"publish\"");
    }
    Node given =
        requireNonNullElse(keys.get(names.get(1)), new Node.Mapping(keys.position(), List.of()));
    Templates templates = context.templates();
    Descriptor type = method.getInputType();
    List<Template<DynamicMessage>> messages =
        (method.isClientStreaming() ? Nodes.asList(given) : List.of(given))
            .stream()
                .map(
                    node ->
                        templates.message(templates.withFiles(node, type, context.files()), type))
                .toList();
    List<StubAnswer.Header> headers = AnswerReader.metadata(keys, names.get(2), context);
    Template<String> key =
        context.optional(
            keys, "key", node -> templates.setting(node, value -> Nodes.asText(value, "key")));
    Template<Duration> delay = context.delay(keys);
    return call -> {
      Metadata metadata = new Metadata();
      headers.forEach(header -> metadata.merge(header.value().render(call)));
      if (key != null) {
        Onward.setKey(metadata, key.render(call).getBytes(UTF_8));
      }
      return new Effect(
          method,
          metadata,
          messages.stream().map(message -> Payload.of(message.render(call))).toList(),
          delay == null ? Duration.ZERO : delay.render(call));
    };
  }
}

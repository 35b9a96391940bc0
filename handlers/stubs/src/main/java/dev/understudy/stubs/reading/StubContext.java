package dev.understudy.stubs.reading;

import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.internal.template.FileValues;
import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.internal.template.Templates;
import dev.understudy.stubs.model.Methods;
import dev.understudy.stubs.model.Moment;
import java.time.Duration;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * What reading the parts of one stub takes.
 *
 * @param random for its delays
 * @param filler throws if there is no fake data
 */
record StubContext(
    Schema schema,
    Methods target,
    Moment moment,
    Templates templates,
    RandomGenerator random,
    Function<Position, ReplyFiller> filler,
    FileValues files,
    Problems problems) {
  <T> @Nullable T optional(Node.Mapping owner, String key, Function<Node, @Nullable T> read) {
    Node node = owner.get(key);
    return node == null ? null : problems.attempt(() -> read.apply(node));
  }

  boolean isOn(Node.Mapping owner, String key) {
    return Boolean.TRUE.equals(optional(owner, key, node -> Nodes.asBoolean(node, key)));
  }

  @Nullable Template<Duration> delay(Node.Mapping owner) {
    return optional(owner, "delay", node -> Delays.read(node, templates, random, problems));
  }
}

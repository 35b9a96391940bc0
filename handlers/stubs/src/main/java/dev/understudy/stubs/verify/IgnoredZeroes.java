package dev.understudy.stubs.verify;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.Problems;
import dev.understudy.journal.RecordedCall;
import dev.understudy.message.MessageReader;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.internal.match.CallPattern;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A pattern that was built in Java lists only the fields that are set, and a field at zero looks
 * unset. This finds where that lets a request match which differs from the message.
 *
 * @param place where in {@code whenSequence} the message stands, or {@link #ANYWHERE}
 * @param alone the message as the only condition on a request
 */
record IgnoredZeroes(String key, int place, DynamicMessage message, CallPattern alone) {
  private static final int ANYWHERE = -1;

  /** One for each such message of a claim that has no errors. */
  static List<IgnoredZeroes> of(Node.Mapping claim, Descriptor type, Schema schema) {
    MessageReader values = new MessageReader(schema);
    List<IgnoredZeroes> found = new ArrayList<>(0);
    for (Node.Entry entry : claim.entries()) {
      String key = entry.key().text();
      List<Node> patterns =
          switch (key) {
            case "when", "whenAny" -> List.of(entry.value());
            case "whenSequence" -> Nodes.items(entry.value());
            default -> List.of();
          };
      for (int i = 0; i < patterns.size(); i++) {
        if (patterns.get(i) instanceof Node.Value built && built.value() instanceof Message) {
          Node.Mapping when = (Node.Mapping) Nodes.from(Map.of("when", built), built.position());
          found.add(
              new IgnoredZeroes(
                  key,
                  key.equals("whenSequence") ? i : ANYWHERE,
                  values.readPartial(built, type),
                  CallPattern.read(when, type, schema, values, new Problems())));
        }
      }
    }
    return found;
  }

  /**
   * For a call that matches; null if a request would match with the zeroes too.
   *
   * @param lastOnly whether {@code when} sees only the last request
   */
  @Nullable String warning(RecordedCall call, List<DynamicMessage> requests, boolean lastOnly) {
    int only = lastOnly && key.equals("when") ? requests.size() - 1 : place;
    String field = null;
    for (DynamicMessage request : only == ANYWHERE ? requests : List.of(requests.get(only))) {
      if (alone.matches(new CallFilter.Input(request, List.of(), Map.of()))) {
        field = ignored(message, request);
        if (field == null) {
          return null;
        }
      }
    }
    return field == null
        ? null
        : ("call #%d sets %s, and matches only because \"%s\" ignores the fields that a generated"
                + " message leaves at zero; use %s, or text that lists the fields")
            .formatted(
                call.id(),
                field,
                key,
                key.equals("when") ? "whenExactly" : "Map.of(\"$exact\", message)");
  }

  private static @Nullable String ignored(Message expected, Message actual) {
    for (FieldDescriptor field : actual.getAllFields().keySet()) {
      boolean set =
          field.isRepeated() ? expected.getRepeatedFieldCount(field) > 0 : expected.hasField(field);
      if (!set && !field.hasPresence()) {
        return field.getName();
      }
      if (set && actual.getField(field) instanceof Message inner) {
        String below = ignored((Message) expected.getField(field), inner);
        if (below != null) {
          return field.getName() + "." + below;
        }
      }
    }
    return null;
  }
}

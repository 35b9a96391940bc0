package dev.understudy.fakes.internal.generate;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.rules.Checker;
import dev.understudy.fakes.internal.rules.Rules;
import dev.understudy.fakes.internal.value.Makers;
import dev.understudy.schema.Schema;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How to fill one type of message. Safe from any thread. */
final class Plan {
  /** A oneof, or a message's {@code oneof} rule: exactly one of the members is to be set. */
  record Choice(List<Slot> members, boolean mandatory) {}

  final Descriptor type;
  final String name;

  /** By the index of the field. */
  final List<Slot> slots;

  /** Those that are in no choice. */
  final List<Slot> free;

  final List<Choice> choices = new ArrayList<>();
  final boolean hasRules;
  private final Map<String, List<Slot>> byRule = new HashMap<>();

  Plan(Descriptor type, Schema schema, Makers makers, Checker checker) {
    this.type = type;
    name = Identifiers.of(type);
    hasRules = checker.hasOwnRules(type);
    Rules rules = Rules.of(type);
    Map<String, String> expressions = rules.expressions();
    slots =
        type.getFields().stream()
            .map(field -> new Slot(field, expressions.values(), schema, makers))
            .toList();
    expressions.forEach(
        (id, source) ->
            byRule.put(id, slots.stream().filter(slot -> slot.isNamedIn(source)).toList()));
    for (OneofDescriptor oneof : type.getRealOneofs()) {
      addChoice(oneof.getFields().stream(), Rules.of(oneof));
    }
    for (Rules oneof : rules.parts("oneof")) {
      addChoice(
          oneof.all("fields").stream().map(field -> type.findFieldByName((String) field)), oneof);
    }
    free = slots.stream().filter(slot -> choiceOf(slot) == null).toList();
  }

  /** The fields that a custom rule of the message names; all of them, if that is not known. */
  List<Slot> namedBy(String ruleId) {
    List<Slot> named = byRule.getOrDefault(ruleId, List.of());
    return named.isEmpty() ? slots : named;
  }

  Slot slot(FieldDescriptor field) {
    return slots.get(field.getIndex());
  }

  @Nullable Choice choiceOf(Slot slot) {
    return choices.stream()
        .filter(choice -> choice.members.contains(slot))
        .findFirst()
        .orElse(null);
  }

  private void addChoice(Stream<FieldDescriptor> fields, Rules rules) {
    List<Slot> members = fields.filter(Objects::nonNull).map(this::slot).toList();
    List<Slot> mandatory = members.stream().filter(slot -> slot.mandatory).toList();
    choices.add(new Choice(members, rules.is("required") || !mandatory.isEmpty()));
  }
}

package dev.understudy.fakes.internal.generate;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import dev.understudy.fakes.internal.rules.Checker;
import dev.understudy.fakes.internal.value.Makers;
import dev.understudy.schema.Schema;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** The plans of one schema's types, made as they are needed. Safe from any thread. */
final class Plans {
  /** No reply nests deeper, even where rules or oneofs ask for it. */
  static final int MAX_HEIGHT = 24;

  final Schema schema;
  final Checker checker;
  private final Makers makers;
  private final Map<Descriptor, Plan> plans = new ConcurrentHashMap<>();

  /** The fewest levels in which a type can be completed, if that is possible. */
  private final Map<Descriptor, Integer> heights = new ConcurrentHashMap<>();

  Plans(Schema schema) {
    this.schema = schema;
    this.checker = new Checker(schema);
    this.makers = new Makers(schema);
  }

  /** The plan of a type that has been {@linkplain #prepare prepared}, or lies inside one. */
  Plan of(Descriptor type) {
    return requireNonNull(plans.get(type));
  }

  /** How many levels of messages a field's value needs at the least. */
  int height(Slot slot) {
    return slot.nested == null ? 0 : heights.getOrDefault(slot.nested, MAX_HEIGHT);
  }

  /**
   * Does all the slow work for a type and those inside it.
   *
   * @throws InvalidInputException if one of their rules does not compile
   */
  synchronized void prepare(Descriptor root) {
    Makers.warmUp();
    Map<Descriptor, Plan> added = new LinkedHashMap<>();
    Deque<Descriptor> waiting = new ArrayDeque<>(List.of(root));
    checker.prepare(root);
    while (!waiting.isEmpty()) {
      Descriptor type = waiting.remove();
      if (plans.containsKey(type) || added.containsKey(type)) {
        continue;
      }
      Plan plan = new Plan(type, schema, makers, checker);
      added.put(type, plan);
      for (Slot slot : plan.slots) {
        slot.packed.forEach(checker::prepare);
        waiting.addAll(slot.packed);
        if (slot.nested != null) {
          waiting.add(slot.nested);
        }
      }
    }
    measure(added.values());
    plans.putAll(added);
  }

  /** Heights only fall, so going over the types until none does ends, even with recursion. */
  private void measure(Collection<Plan> added) {
    boolean changed = true;
    while (changed) {
      changed = false;
      for (Plan plan : added) {
        int height = 1 + tallestNeed(plan);
        if (height < heights.getOrDefault(plan.type, MAX_HEIGHT)) {
          heights.put(plan.type, height);
          changed = true;
        }
      }
    }
  }

  private int tallestNeed(Plan plan) {
    IntStream fields = plan.free.stream().filter(slot -> slot.mandatory).mapToInt(this::height);
    IntStream choices =
        plan.choices.stream()
            .mapToInt(choice -> choice.members().stream().mapToInt(this::height).min().orElse(0));
    return IntStream.concat(fields, choices).max().orElse(0);
  }
}

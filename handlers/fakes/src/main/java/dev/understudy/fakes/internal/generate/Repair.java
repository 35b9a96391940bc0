package dev.understudy.fakes.internal.generate;

import com.google.protobuf.DynamicMessage;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.rules.Breach;
import dev.understudy.fakes.internal.value.Draw;
import dev.understudy.fakes.internal.value.Guesses;
import dev.understudy.fakes.internal.value.Unsatisfiable;
import io.grpc.StatusRuntimeException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Mends a message that breaks rules, by changing one field at fault at a time and keeping each
 * change that does no harm. The makers meet most standard rules at once; this is for the rest.
 */
final class Repair {
  private static final int MAX_TRIES = 500;

  /** A maker knows the standard rules, so if it keeps missing one, more tries will hardly help. */
  private static final int MAX_TRIES_OF_STANDARD_RULES = 60;

  /** Leaving a field out is the dullest way to meet its rules, so values get their turn first. */
  private static final int TRIES_BEFORE_CLEARING = 40;

  private static final int COST_OF_A_CHECK = 3;
  private static final int ROOM = 12;

  private final Filling filling;
  private final Draw draw;
  private final Plan plan;
  private final Place place;
  private final @Nullable Given given;

  Repair(Filling filling, Plan plan, Place place, @Nullable Given given) {
    this.filling = filling;
    this.draw = filling.draw;
    this.plan = plan;
    // What was echoed may be the very thing at fault.
    this.place = new Place(place.outer(), place.type(), place.depth(), place.room(), null, null);
    this.given = given;
  }

  DynamicMessage mend(DynamicMessage first) {
    DynamicMessage best = first;
    List<Breach> breaches = check(best);
    int limit =
        plan.slots.stream().anyMatch(slot -> slot.guesses != null)
            ? MAX_TRIES
            : MAX_TRIES_OF_STANDARD_RULES;
    for (int tries = 1;
        !breaches.isEmpty() && tries <= limit && filling.spend(COST_OF_A_CHECK);
        tries++) {
      Breach breach = draw.pick(breaches);
      List<Slot> suspects = suspects(breach);
      if (suspects.isEmpty()) {
        break;
      }
      Slot slot = draw.pick(suspects);
      boolean clearing =
          (breach.field() == 0 || tries > TRIES_BEFORE_CLEARING)
              && !slot.mandatory
              && plan.choiceOf(slot) == null
              && draw.below(6) == 0;
      DynamicMessage next =
          clearing
              ? best.toBuilder().clearField(slot.field).buildPartial()
              : change(best, slot, breach, tries);
      List<Breach> remaining = check(next);
      if (remaining.size() < breaches.size() + (clearing ? 0 : 1)) {
        best = next;
        breaches = remaining;
      }
    }
    if (breaches.isEmpty() || given != null) {
      return best;
    }
    DynamicMessage.Builder bare = best.toBuilder();
    breaches.forEach(breach -> suspects(breach).forEach(slot -> bare.clearField(slot.field)));
    if (bare.isInitialized() && check(bare.buildPartial()).isEmpty()) {
      return bare.buildPartial();
    }
    throw new Unsatisfiable(
        "no "
            + plan.type.getFullName()
            + " was found that meets its rules ("
            + breaches.get(0)
            + ")");
  }

  /** A stub may break rules on purpose, so its own fields are not held to them. */
  private List<Breach> check(DynamicMessage message) {
    try {
      return filling.plans.checker.check(message).stream()
          .filter(breach -> given == null || !suspects(breach).isEmpty())
          .toList();
    } catch (StatusRuntimeException e) {
      // Such as a division by zero, which other values will not cause.
      return List.of(
          new Breach(0, "", "", String.valueOf(e.getStatus().getDescription()), message));
    }
  }

  private List<Slot> suspects(Breach breach) {
    return involved(breach).stream()
        .filter(slot -> given == null || (!given.has(slot) && !displacesGiven(slot, given)))
        .toList();
  }

  private List<Slot> involved(Breach breach) {
    return breach.field() == 0
        ? plan.namedBy(breach.rule())
        : List.of(plan.slot(plan.type.findFieldByNumber(breach.field())));
  }

  private boolean displacesGiven(Slot slot, Given given) {
    Plan.Choice choice = plan.choiceOf(slot);
    return choice != null
        && choice.members().stream().anyMatch(member -> Kinds.isSet(given.message(), member.field));
  }

  private DynamicMessage change(DynamicMessage message, Slot slot, Breach breach, int tries) {
    DynamicMessage.Builder next = message.toBuilder();
    Plan.Choice choice = plan.choiceOf(slot);
    Slot target = slot;
    if (choice != null) {
      choice.members().forEach(member -> next.clearField(member.field));
      target = tries > TRIES_BEFORE_CLEARING ? draw.pick(choice.members()) : slot;
    }
    try {
      return next.setField(target.field, guess(message, target, breach, tries)).buildPartial();
    } catch (Unsatisfiable e) {
      return message;
    }
  }

  private Object guess(DynamicMessage message, Slot slot, Breach breach, int tries) {
    Guesses guesses = draw.below(4) == 0 ? null : slot.guesses;
    Integer size = guesses != null && draw.coin() ? guesses.size(draw) : null;
    Object value =
        draw.after(
            1 + draw.below(Math.min(tries, 12)), () -> filling.value(place, slot, ROOM, size));
    if (guesses == null) {
      return value;
    }
    List<Object> others =
        involved(breach).stream()
            .filter(other -> !other.equals(slot))
            .map(other -> message.getField(other.field))
            .toList();
    if (value instanceof List<?> items) {
      return size != null
          ? items
          : items.stream()
              .limit(Math.max(1, slot.fewest))
              .map(item -> guesses.vary(item, others, draw))
              .toList();
    }
    return guesses.vary(value, others, draw);
  }
}

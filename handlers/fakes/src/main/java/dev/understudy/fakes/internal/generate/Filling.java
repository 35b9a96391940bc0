package dev.understudy.fakes.internal.generate;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.PageRole;
import dev.understudy.fakes.internal.value.Draw;
import dev.understudy.fakes.internal.value.Maker;
import dev.understudy.fakes.internal.value.Unsatisfiable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Fills the messages of one reply, from the top down. For one thread. */
final class Filling {
  /** The most values in a reply, counting those tried and refused, whatever its rules ask for. */
  static final int MAX_VALUES = 20_000;

  private static final int USUAL_DEPTH = 6;
  private static final int USUAL_ITEMS = 3;

  /** With less room than this, a message is better left out than left nearly empty. */
  private static final int LEAST_ROOM = 6;

  /**
   * A message that has to be there gets this many values even with no room, so as not to be bare.
   */
  private static final int ALWAYS_SET = 2;

  private static final int TRIES_FOR_A_NEW_ITEM = 40;

  final Plans plans;
  final Draw draw;

  /** How many values the reply holds. */
  private int values;

  /** The same, with those that were tried and refused, and the cost of checking them. */
  private int work;

  Filling(Plans plans, Draw draw) {
    this.plans = plans;
    this.draw = draw;
  }

  /**
   * One message.
   *
   * @throws Unsatisfiable if none was found that meets the rules, unless a stub gave part of it
   */
  DynamicMessage message(Place place, @Nullable Given given) {
    if (place.depth() > Plans.MAX_HEIGHT && given == null) {
      throw new Unsatisfiable(place.type().getFullName() + " must hold itself, without end");
    }
    Plan plan = plans.of(place.type());
    int persona = draw.newPersona();
    try {
      DynamicMessage.Builder message =
          given == null ? DynamicMessage.newBuilder(plan.type) : given.message().toBuilder();
      fill(plan, place, message, given);
      // What was echoed has not been checked, at any depth.
      if (!plan.hasRules && (place.echo() == null || !plans.checker.covers(plan.type))) {
        return message.buildPartial();
      }
      int made = values;
      try {
        return new Repair(this, plan, place, given).mend(message.buildPartial());
      } finally {
        values = made;
      }
    } finally {
      draw.resume(persona);
    }
  }

  private void fill(Plan plan, Place place, DynamicMessage.Builder message, @Nullable Given given) {
    List<Slot> open = new ArrayList<>();
    for (Slot slot : plan.slots) {
      if (given != null && given.has(slot)) {
        complete(place, slot, message, given);
      }
    }
    for (Slot slot : plan.free) {
      if ((given == null || !given.has(slot))
          && !setFromRequest(plan, place, slot, message)
          && !slot.unwanted) {
        open.add(slot);
      }
    }
    // The reply's own scalars are all set; further in, only as many as there is room for.
    int room = place.room();
    int messages = plan.choices.size();
    for (Slot slot : open) {
      if (slot.nested != null) {
        messages++;
      } else if (room-- > -ALWAYS_SET || slot.mandatory || slot.isEnum || place.depth() == 0) {
        set(place, slot, message, USUAL_ITEMS);
      }
    }
    for (Plan.Choice choice : plan.choices) {
      int before = values;
      if (given == null
          || choice.members().stream()
              .noneMatch(slot -> Kinds.isSet(given.message(), slot.field))) {
        choose(plan, place, choice, message, given, share(room, messages));
      }
      messages--;
      room -= values - before;
    }
    for (Slot slot : open) {
      if (slot.nested != null) {
        int before = values;
        int share = share(room, messages--);
        if (slot.mandatory || fits(place, slot, share) || isMainList(place, slot)) {
          set(place, slot, message, share);
        }
        room -= values - before;
      }
    }
  }

  private static int share(int room, int claimants) {
    return Math.max(room / claimants, room >= LEAST_ROOM ? LEAST_ROOM : 0);
  }

  /** Whether an optional message belongs here. A type may hold itself once, to show that it can. */
  private boolean fits(Place place, Slot slot, int room) {
    return slot.nested == null
        || (room >= LEAST_ROOM && place.depth() < USUAL_DEPTH && place.count(slot.nested) < 2);
  }

  private boolean setFromRequest(
      Plan plan, Place place, Slot slot, DynamicMessage.Builder message) {
    FakePage page = place.page();
    Object value = null;
    if (slot.pageRole != null && page != null) {
      value = slot.pageRole.value(slot.field, FakePage.TOTAL, page.size(), page.nextToken());
    } else if (slot.pageRole == PageRole.NEXT_TOKEN || slot.pageRole == PageRole.HAS_MORE) {
      return !slot.mandatory;
    } else if (place.echo() != null && !slot.groupsPaging) {
      value = place.echo().valueFor(plan, slot);
      List<Echo> asked = value == null ? place.echo().eachAskedOf(slot) : null;
      value = asked == null ? value : answers(place, slot, asked);
    }
    if (value != null) {
      message.setField(slot.field, value);
    }
    return value != null || (slot.pageRole == PageRole.NEXT_TOKEN && !slot.mandatory);
  }

  /** One item for each that was asked for. Each has the limits of a whole reply to itself. */
  private List<Object> answers(Place place, Slot slot, List<Echo> asked) {
    if (ListAnswers.isStatus(slot)) {
      return Collections.nCopies(
          asked.size(), DynamicMessage.getDefaultInstance(slot.field.getMessageType()));
    }
    int valuesBefore = values;
    int workBefore = work;
    int room = Math.max(LEAST_ROOM * 2, place.room() / Math.max(USUAL_ITEMS, asked.size()));
    List<Object> items = new ArrayList<>();
    Set<Object> seen = new HashSet<>();
    for (Echo echo : asked) {
      work = 0;
      int persona = draw.newPersona();
      Object item =
          slot.nested == null
              ? element(place, slot, room)
              : message(new Place(place, slot.nested, place.depth() + 1, room, echo, null), null);
      // Two items must not get the same id.
      for (int tries = 1;
          slot.nested == null
              && (slot.unique || slot.name.endsWith("ids"))
              && !seen.add(item)
              && tries < TRIES_FOR_A_NEW_ITEM;
          tries++) {
        item = draw.after(tries, () -> element(place, slot, room));
      }
      draw.resume(persona);
      items.add(item);
    }
    values = valuesBefore;
    work = workBefore;
    return items;
  }

  private void choose(
      Plan plan,
      Place place,
      Plan.Choice choice,
      DynamicMessage.Builder message,
      @Nullable Given given,
      int room) {
    List<Slot> members = new ArrayList<>(choice.members());
    members.removeIf(slot -> given != null && given.has(slot));
    if (members.stream().anyMatch(slot -> slot.mandatory)) {
      members.removeIf(slot -> !slot.mandatory);
    }
    for (Slot slot : members) {
      if (setFromRequest(plan, place, slot, message) && Kinds.isSet(message, slot.field)) {
        return;
      }
    }
    Unsatisfiable failure = null;
    while (!members.isEmpty()) {
      Slot slot = draw.pick(best(place, members, room));
      members.remove(slot);
      // A oneof whose every member leads back to it has to stop somewhere.
      if (!choice.mandatory()
          && !fits(place, slot, room)
          && plans.height(slot) >= Plans.MAX_HEIGHT) {
        continue;
      }
      try {
        message.setField(slot.field, value(place, slot, room, null));
        return;
      } catch (Unsatisfiable e) {
        failure = e;
      }
    }
    if (choice.mandatory() && failure != null && given == null) {
      throw failure;
    }
  }

  /** The members that fit, or else those that end soonest. Errors come last. */
  private List<Slot> best(Place place, List<Slot> members, int room) {
    List<Slot> fitting =
        members.stream().filter(slot -> !slot.unwanted && fits(place, slot, room)).toList();
    if (!fitting.isEmpty()) {
      return fitting;
    }
    int least = members.stream().mapToInt(plans::height).min().orElse(0);
    return members.stream().filter(slot -> plans.height(slot) == least).toList();
  }

  /** Fills in the messages that a stub gave part of. */
  private void complete(Place place, Slot slot, DynamicMessage.Builder message, Given given) {
    FieldDescriptor field = slot.field;
    if (slot.nested == null || field.isMapField() || !Kinds.isSet(message, field)) {
      return;
    }
    List<?> parts =
        field.isRepeated() ? (List<?>) message.getField(field) : List.of(message.getField(field));
    List<Object> whole = new ArrayList<>();
    int room = Math.max(place.room() / parts.size(), LEAST_ROOM * 4);
    for (Object part : parts) {
      WrittenFields written = given.written().item(field, whole.size());
      whole.add(
          written == null
              ? part
              : message(
                  inside(place, slot, slot.nested, room),
                  new Given((DynamicMessage) part, written)));
    }
    message.setField(field, field.isRepeated() ? whole : whole.get(0));
  }

  /** An optional field for which no valid value is found stays unset. */
  private void set(Place place, Slot slot, DynamicMessage.Builder message, int room) {
    try {
      message.setField(slot.field, value(place, slot, room, null));
    } catch (Unsatisfiable e) {
      if (slot.mandatory) {
        throw e;
      }
    }
  }

  /**
   * The whole value of a field.
   *
   * @param size how many items a list is to have, or null to choose
   */
  Object value(Place place, Slot slot, int room, @Nullable Integer size) {
    if (!slot.field.isRepeated()) {
      return element(place, slot, room);
    }
    int usual =
        Math.min(
            (int) draw.between(1, USUAL_ITEMS),
            slot.nested == null ? USUAL_ITEMS : room / LEAST_ROOM);
    int wanted =
        size != null
            ? size
            : isMainList(place, slot) ? requireNonNull(place.page()).items() : Math.max(1, usual);
    int count = Math.max(slot.fewest, Math.min(wanted, slot.most));
    if (count > MAX_VALUES) {
      throw tooLarge();
    }
    List<Object> items = new ArrayList<>();
    Set<Object> seen = new HashSet<>();
    int repeats = 0;
    while (items.size() < count && repeats < TRIES_FOR_A_NEW_ITEM) {
      Maker keys = slot.keyMaker;
      // Each item of a list of names is someone else.
      int persona = draw.newPersona();
      Object identity =
          draw.after(
              repeats, () -> keys != null ? keys.make(draw) : element(place, slot, room / count));
      draw.resume(persona);
      if (!seen.add(identity)
          && (slot.unique || (slot.nested == null && items.size() >= slot.fewest))) {
        repeats += items.size() < slot.fewest ? 1 : TRIES_FOR_A_NEW_ITEM / 4;
      } else {
        repeats = 0;
        items.add(
            keys != null
                ? Kinds.entry(slot.field, identity, element(place, slot, room / count))
                : identity);
      }
    }
    return items;
  }

  private Object element(Place place, Slot slot, int room) {
    values++;
    if (++work > MAX_VALUES) {
      throw tooLarge();
    }
    if (!slot.packed.isEmpty()) {
      return Kinds.pack(
          Kinds.elementOf(slot.field).getMessageType(),
          message(
              new Place(place, draw.pick(slot.packed), place.depth() + 1, 0, null, null), null));
    }
    return slot.maker != null
        ? slot.maker.make(draw)
        : message(
            inside(place, slot, requireNonNull(slot.nested), fits(place, slot, room) ? room : 0),
            null);
  }

  private Place inside(Place place, Slot slot, Descriptor type, int room) {
    Echo echo = place.echo() == null ? null : place.echo().inside(plans.of(place.type()), slot);
    return new Place(
        place, type, place.depth() + 1, room, echo, slot.groupsPaging ? place.page() : null);
  }

  /** The list that a page is a page of: the first of messages, or else the first. */
  private boolean isMainList(Place place, Slot slot) {
    if (place.page() == null || place.depth() > 0 || !Kinds.isList(slot.field)) {
      return false;
    }
    return plans.of(place.type()).slots.stream()
        .filter(list -> Kinds.isList(list.field) && !list.unwanted)
        .min(Comparator.comparing(list -> list.nested == null))
        .filter(slot::equals)
        .isPresent();
  }

  /** Counts a check of the rules as work, and says whether the reply may have any more. */
  boolean spend(int cost) {
    work += cost;
    return work < MAX_VALUES / 2;
  }

  private static Unsatisfiable tooLarge() {
    return new Unsatisfiable("the rules ask for more than the limit of " + MAX_VALUES + " values");
  }
}

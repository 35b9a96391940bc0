package dev.understudy.stubs.model;

import static java.util.Objects.requireNonNull;

import dev.understudy.call.Answerer;
import dev.understudy.state.Change;
import dev.understudy.stubs.internal.match.CallPattern;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.internal.template.Condition;
import dev.understudy.stubs.internal.template.Template;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * One stub, checked against a schema and ready to play. Immutable, but for its status.
 *
 * @param times null if its matches are not counted
 * @param needsHistory whether it looks at earlier requests of a stream, not only the latest
 * @param answers one for each match; the last goes on for ever
 */
public record Stub(
    StubInfo info,
    Methods target,
    Answerer answerer,
    Moment moment,
    Haste haste,
    CallPattern pattern,
    @Nullable Condition condition,
    @Nullable Times times,
    @Nullable Chance chance,
    @Nullable Scenario scenario,
    boolean needsHistory,
    List<StubAnswer> answers,
    StubStatus status,
    @Nullable Foreign foreign) {
  /**
   * A count of matches, and its limit.
   *
   * @param counter the key of its count in the state of each scope
   */
  public record Times(long limit, String counter) {
    public static final String TABLE = "stub-counts";
    public static final long UNLIMITED = Long.MAX_VALUE;
  }

  /**
   * Each stub draws from a sequence of its own, so that other traffic cannot change a seeded run.
   */
  public record Chance(double probability, RandomGenerator random) {
    public boolean comesUp() {
      return random.nextDouble() < probability;
    }
  }

  /** With no {@code from} the stub matches in any state; with no {@code to} the state stays. */
  public record Scenario(
      Template<String> name, @Nullable Template<String> from, @Nullable Template<String> to) {
    public static final String TABLE = "scenarios";
    public static final String START = "start";

    /** The first state is stored as nothing at all, so that a reset returns to it. */
    public static @Nullable String stored(String state) {
      return state.equals(START) ? null : state;
    }

    /** Evaluates its templates for one call. */
    public Move in(Bindings call) {
      return new Move(
          name.render(call),
          from == null ? null : from.render(call),
          to == null ? null : to.render(call));
    }
  }

  /** A {@link Scenario} as it stands for one call. */
  public record Move(String name, @Nullable String from, @Nullable String to) {
    public Change change() {
      String next = Scenario.stored(requireNonNull(to != null ? to : from));
      return from == null
          ? new Change.Put(Scenario.TABLE, name, next)
          : new Change.Swap(Scenario.TABLE, name, Scenario.stored(from), next);
    }
  }

  /**
   * Whether a stub for requests can be tried as a stream opens, if no earlier stub waits for one.
   */
  public enum Haste {
    NEVER,
    /** Only if no other stub keeps the call; else it is for each message. */
    IF_ALONE,
    ALWAYS
  }

  /** The same stub, with its counts, giving another answer. */
  public Stub answering(StubAnswer answer) {
    return new Stub(
        info,
        target,
        answerer,
        moment,
        haste,
        pattern,
        condition,
        times,
        chance,
        scenario,
        needsHistory,
        List.of(answer),
        status,
        foreign);
  }

  /** Whether a call meets its pattern and its condition, which must not block. */
  public boolean fits(Bindings call) {
    return pattern.matches(call) && (condition == null || condition.holds(call));
  }

  /** See {@link Foreign#isDeletion}. */
  public boolean isDeletion() {
    return foreign != null && foreign.isDeletion();
  }

  /** The answer to one of its matches, counted from 1. */
  public StubAnswer answer(long attempt) {
    return answers.get((int) Math.min(attempt, answers.size()) - 1);
  }

  /**
   * Whether it is there to colour other stubs' calls or to catch the rest, rather than to answer
   * some.
   */
  public boolean isBackground() {
    return target.method() == null || answers.stream().allMatch(StubAnswer::passes);
  }

  /** Whether no call that fits its pattern gets past it. */
  public boolean alwaysTakes() {
    return condition == null
        && (times == null || times.limit() == Times.UNLIMITED)
        && (chance == null || chance.probability() == 1)
        && (scenario == null || scenario.from() == null)
        && answers.stream().noneMatch(StubAnswer::passes);
  }

  /** The id, and the place too if the id does not already say it. */
  public String label() {
    String place = info.position().wholeLine().toString();
    return info.id().startsWith(place) ? place : "\"" + info.id() + "\" at " + place;
  }

  /** Its pattern, with as much of its condition as a pattern can say. */
  public CallPattern required() {
    return condition == null ? pattern : pattern.and(condition.required());
  }
}

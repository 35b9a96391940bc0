package dev.understudy.stubs.model;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Answerer;
import dev.understudy.stubs.internal.match.CallPattern;
import dev.understudy.stubs.internal.template.Condition;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * One stub, checked against a schema and ready to play. Immutable, but for its status.
 *
 * @param times null if it may match any number of times
 * @param needsHistory whether it looks at earlier requests of a stream, not only the latest
 */
public record Stub(
    StubInfo info,
    MethodDescriptor method,
    Answerer answerer,
    CallPattern pattern,
    @Nullable Condition condition,
    @Nullable Times times,
    @Nullable Chance chance,
    @Nullable Scenario scenario,
    boolean onOpen,
    boolean needsHistory,
    StubAnswer answer,
    StubStatus status) {

  /**
   * A limit on matches.
   *
   * @param counter the key of its count in the state of each scope
   */
  public record Times(long limit, String counter) {
    public static final String TABLE = "stub-counts";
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
  public record Scenario(String name, @Nullable String from, @Nullable String to) {
    public static final String TABLE = "scenarios";
    public static final String START = "start";

    /** The first state is stored as nothing at all, so that a reset returns to it. */
    public static @Nullable String stored(String state) {
      return state.equals(START) ? null : state;
    }
  }

  public boolean isStateless() {
    return times == null && scenario == null;
  }

  /** The id, and the place too if the id does not already say it. */
  public String label() {
    String place = info.position().wholeLine().toString();
    return info.id().startsWith(place) ? place : "\"" + info.id() + "\" at " + place;
  }
}

package dev.understudy.core;

import static java.util.Objects.requireNonNull;

import dev.understudy.engine.Engine;
import dev.understudy.input.Problems;
import dev.understudy.input.Words;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One reading of the files, which becomes routes if nothing is wrong. For one thread. */
public final class Load {
  private final Problems problems;
  private final Inputs inputs;
  private final boolean requested;
  private final Offers offers = new Offers();
  private final List<String> counts = new ArrayList<>();
  private final List<Runnable> beforeServing = new ArrayList<>();
  private final List<Consumer<Engine>> whenServed = new ArrayList<>();
  private final List<Runnable> whenDiscarded = new ArrayList<>();
  private Routes.@Nullable Builder routes;

  Load(Problems problems, Inputs inputs, boolean requested) {
    this.problems = problems;
    this.inputs = inputs;
    this.requested = requested;
  }

  /** Gets all that is wrong, and the notes. After an error, the load is discarded. */
  public Problems problems() {
    return problems;
  }

  /** The files. */
  public Inputs inputs() {
    return inputs;
  }

  /** Whether someone asked for it and can be refused, rather than the files having changed. */
  public boolean isRequested() {
    return requested;
  }

  /** What the features offer each other within this load. */
  public Offers offers() {
    return offers;
  }

  /** The routes so far. There are none in {@link Feature.Part#check}. */
  public Routes.Builder routes() {
    return requireNonNull(routes, "the schema has not loaded");
  }

  /** The routes' schema. */
  public Schema schema() {
    return routes().schema();
  }

  /** Adds to the {@link #summary}. */
  public void count(long number, String noun) {
    counts.add(Words.count(number, noun));
  }

  /** Such as {@code 1 service, 4 methods, 5 stubs}. */
  public String summary() {
    return String.join(", ", counts);
  }

  /** Runs a step once the load is sure to be served, just before calls get its routes. */
  public void beforeServing(Runnable step) {
    beforeServing.add(step);
  }

  /** Runs a step once calls get its routes. */
  public void whenServed(Consumer<Engine> step) {
    whenServed.add(step);
  }

  /** Runs a step if the load will never be served. */
  public void whenDiscarded(Runnable step) {
    whenDiscarded.add(step);
  }

  void begin(Schema schema) {
    routes = Routes.builder(schema);
    count(schema.services().size(), "service");
    count(
        schema.services().stream().mapToInt(service -> service.getMethods().size()).sum(),
        "method");
  }

  /** {@code use} puts routes in force, and gives the engine that has them. */
  Engine serve(Function<Routes, Engine> use) {
    beforeServing.forEach(Runnable::run);
    Engine engine = use.apply(routes().build());
    whenServed.forEach(step -> step.accept(engine));
    return engine;
  }

  void discard() {
    whenDiscarded.forEach(Runnable::run);
  }
}

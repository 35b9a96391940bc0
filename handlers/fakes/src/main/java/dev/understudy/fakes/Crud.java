package dev.understudy.fakes;

import dev.understudy.Internal;
import dev.understudy.document.Node;
import dev.understudy.fakes.internal.crud.CrudResponder;
import dev.understudy.input.Problems;
import dev.understudy.routing.Routes;
import org.jspecify.annotations.Nullable;

/**
 * A stateful backend that is inferred from a schema: methods named like Create, Get, List, Update
 * and Delete keep and serve records. Immutable.
 *
 * <p>Records live in the call's {@link dev.understudy.state.State}, as JSON by key, in a table
 * named {@code resource:} and the message's full name.
 */
@Internal
public final class Crud {
  private final boolean everything;
  private final @Nullable Node resources;
  private final @Nullable Long seed;

  private Crud(boolean everything, @Nullable Node resources, @Nullable Long seed) {
    this.everything = everything;
    this.resources = resources;
    this.seed = seed;
  }

  /** Serves every resource that can be inferred with confidence. */
  public static Crud inferred() {
    return new Crud(true, null, null);
  }

  /** Serves only the resources that are given to {@link #resources}. */
  public static Crud declaredOnly() {
    return new Crud(false, null, null);
  }

  /** With ids, methods and seed records by message name, as under {@code resources} in settings. */
  public Crud resources(Node resources) {
    return new Crud(everything, resources, seed);
  }

  /** With assigned ids that are the same in every run. */
  public Crud seed(long seed) {
    return new Crud(everything, resources, seed);
  }

  /**
   * Adds the backend to some routes as their next fallback, with its seed records.
   *
   * @param problems gets what is wrong with the {@linkplain #resources resources}; if there is
   *     anything, the routes are not to be used
   */
  public void addTo(Routes.Builder routes, Problems problems) {
    new CrudResponder(routes.schema(), resources, everything, seed, problems).addTo(routes);
  }
}

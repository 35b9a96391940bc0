package dev.understudy.fakes;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.Internal;
import dev.understudy.document.Node;
import dev.understudy.fakes.internal.crud.CrudResponder;
import dev.understudy.fakes.internal.crud.LongRunning;
import dev.understudy.fakes.internal.crud.OperationsService;
import dev.understudy.input.Problems;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import java.time.Duration;
import java.util.function.Predicate;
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
  private final Duration operationTime;

  private Crud(
      boolean everything, @Nullable Node resources, @Nullable Long seed, Duration operationTime) {
    this.operationTime = operationTime;
    this.everything = everything;
    this.resources = resources;
    this.seed = seed;
  }

  /** Serves every resource that can be inferred with confidence. */
  public static Crud inferred() {
    return new Crud(true, null, null, Duration.ZERO);
  }

  /** Serves only the resources that are given to {@link #resources}. */
  public static Crud declaredOnly() {
    return new Crud(false, null, null, Duration.ZERO);
  }

  /** With ids, methods and seed records by message name, as under {@code resources} in settings. */
  public Crud resources(Node resources) {
    return new Crud(everything, resources, seed, operationTime);
  }

  /** With assigned ids that are the same in every run. */
  public Crud seed(long seed) {
    return new Crud(everything, resources, seed, operationTime);
  }

  /**
   * Adds the backend to some routes as their next fallback, with its seed records.
   *
   * @param problems gets what is wrong with the {@linkplain #resources resources}; if there is
   *     anything, the routes are not to be used
   * @return tells the methods that are not bound, though their names say that they change something
   */
  public Predicate<MethodDescriptor> addTo(Routes.Builder routes, Problems problems) {
    Schema schema = routes.schema();
    CrudResponder responder =
        new CrudResponder(
            schema, resources, everything, seed, new LongRunning(schema, operationTime), problems);
    responder.addTo(routes);
    routes.fallback(new OperationsService(schema, OperationsService.Strangers.COME_LATER));
    return responder::isUnboundWrite;
  }

  /** With long-running operations that are pending for so long. */
  Crud operationTime(Duration time) {
    return new Crud(everything, resources, seed, time);
  }
}

package dev.understudy.stubs.internal.template;

import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelRuntime;
import dev.cel.runtime.CelVariableResolver;
import dev.understudy.input.Position;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** An expression that is ready to run, wherever it stands. Safe from any thread. */
record Program(CelRuntime.Program program, Map<String, Object> constants, CostPlan costs) {
  static Program of(Rerouting.Rerouted rerouted) throws CelEvaluationException {
    return new Program(
        CelEnvironment.RUNTIME.createProgram(rerouted.ast()),
        rerouted.constants(),
        new CostPlan(rerouted.ast()));
  }

  Object run(
      Function<String, @Nullable Object> variables, RandomGenerator random, Position position)
      throws CelEvaluationException {
    CostMeter meter = new CostMeter(costs, position);
    CelVariableResolver resolver =
        name -> {
          if (!name.startsWith("@")) {
            return Optional.ofNullable(variables.apply(name));
          }
          return name.startsWith(Gathering.VARIABLE)
              ? Optional.of(meter.gathered(name))
              : Optional.ofNullable(name.equals(Rerouting.RANDOM) ? random : constants.get(name));
        };
    return program.trace(resolver, meter);
  }
}

package dev.understudy.stubs.contract;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.Lazy;
import dev.understudy.contract.ContractCheck;
import dev.understudy.contract.ContractCheck.Finding;
import dev.understudy.contract.Contracts;
import dev.understudy.document.FieldPaths;
import dev.understudy.input.Position;
import dev.understudy.schema.Schema;
import dev.understudy.schema.Topics;
import dev.understudy.settings.UsageException;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.model.Methods;
import dev.understudy.stubs.model.Moment;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.model.StubInfo;
import dev.understudy.stubs.playing.StubSet;
import io.grpc.Channel;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides which calls to make, and in what order. */
public final class ContractPlan {
  private static final int MAX_EARLIER_STUBS = 1000;

  private final Schema schema;
  private final Contracts.Options options;
  private final RealService service;
  private final List<StubCase> cases;
  private final Map<Methods, List<StubCase>> byMethod;
  private final Map<StubCase, Supplier<Finding>> planned = new LinkedHashMap<>();

  /**
   * For the stubs from a load's files, of which those named in {@code recordings} are unedited
   * recordings.
   */
  public ContractPlan(
      StubSet set, Set<String> recordings, Channel channel, Contracts.Options options) {
    this.schema = set.schema;
    this.options = options;
    service = new RealService(channel, schema, options);
    // A recording has a stub with `times` for each answer that a later one replaced.
    Set<String> changing =
        set.inForce().stream()
            .filter(stub -> stub.times() != null && stub.times().limit() != Stub.Times.UNLIMITED)
            .map(stub -> stub.info().position().file())
            .collect(Collectors.toSet());
    cases =
        set.inForce().stream()
            .map(
                stub -> {
                  String file = stub.info().position().file();
                  return new StubCase(
                      stub,
                      !recordings.contains(file)
                          ? StubCase.Source.PERSON
                          : changing.contains(file)
                              ? StubCase.Source.CHANGING_RECORDING
                              : StubCase.Source.RECORDING,
                      schema,
                      options);
                })
            .toList();
    byMethod =
        cases.stream()
            .sorted(Comparator.comparing(each -> each.stub.info(), StubInfo.BY_PRIORITY))
            .collect(Collectors.groupingBy(each -> each.stub.target()));
    for (String path : options.ignored()) {
      if (methods()
          .noneMatch(method -> FieldPaths.fits(method.getOutputType(), FieldPaths.split(path)))) {
        throw new UsageException(
            "there is no \""
                + path
                + "\" to ignore in the reply of any method with stubs; give a path from the reply's top, such as items.id");
      }
    }
  }

  /** See {@link Contracts#against}. */
  public List<ContractCheck> checks() {
    Supplier<Finding> schemas =
        new Lazy<>(
            () ->
                service.compareSchemas(
                    methods()
                        .map(MethodDescriptor::getService)
                        .filter(each -> !schema.isBuiltIn(each))
                        .distinct()
                        .toList()));
    Map<StubCase, Trial> trials = trials();
    for (StubCase each : cases) {
      Trial trial = trials.get(each);
      if (each.stub.scenario() == null || each.obstacle != null) {
        planned.put(
            each,
            trial != null
                ? () -> trial.findingOf(each)
                : () ->
                    Finding.skipped(
                        requireNonNullElse(
                            each.obstacle,
                            "an earlier stub takes its request; add contract: {request: ...}, or a scenario's state")));
      }
    }
    planScenarios();
    return Stream.concat(
            Stream.of(new ContractCheck("", Position.of(""), schemas)),
            planned.entrySet().stream()
                .map(
                    check ->
                        new ContractCheck(
                            check.getKey().stub.info().method(),
                            check.getKey().place(),
                            check.getValue())))
        .toList();
  }

  private Stream<MethodDescriptor> methods() {
    return cases.stream()
        .map(each -> each.stub.target().method())
        .filter(Objects::nonNull)
        .filter(method -> !Topics.isTopic(method))
        .distinct();
  }

  /** The longest conversations come first, as each also checks the stubs that it passes through. */
  private Map<StubCase, Trial> trials() {
    Map<StubCase, Trial> trials = new HashMap<>();
    cases.stream()
        .filter(each -> each.obstacle == null && each.stub.scenario() == null)
        .sorted(
            Comparator.comparing((StubCase each) -> -each.requests.size())
                .thenComparing(each -> each.stub.moment() != Moment.CLOSE))
        .forEach(
            each -> {
              if (!trials.containsKey(each) && !isTaken(each)) {
                Trial trial = trialOf(each);
                trial
                    .stubs()
                    .forEach(
                        used -> {
                          if (used.stub.scenario() == null && !used.terms.isOff()) {
                            trials.putIfAbsent(used, trial);
                          }
                        });
              }
            });
    return trials;
  }

  private Trial trialOf(StubCase target) {
    return new Trial(
        target, requireNonNull(byMethod.get(target.stub.target())), service, schema, options);
  }

  /**
   * Whether the mock itself would answer the request otherwise. Another file may be another
   * consumer's.
   */
  private boolean isTaken(StubCase target) {
    Bindings call = target.seen(target.requests, 0, 1);
    return target.stub.foreign() == null
        && requireNonNull(byMethod.get(target.stub.target())).stream()
            .takeWhile(each -> !each.equals(target))
            .limit(MAX_EARLIER_STUBS)
            .anyMatch(
                each ->
                    each.place().file().equals(target.place().file())
                        && each.stub.moment() == target.stub.moment()
                        && StubCase.trouble(each.stub) == null
                        && StubCase.fits(each.stub, call)
                        && answersAtStart(each.stub, call));
  }

  /** Stubs without a scenario are checked before any scenario has moved. */
  private static boolean answersAtStart(Stub stub, Bindings call) {
    Stub.Scenario scenario = stub.scenario();
    try {
      String from = scenario == null ? null : scenario.in(call).from();
      return from == null || from.equals(Stub.Scenario.START);
    } catch (StatusRuntimeException broken) {
      return true;
    }
  }

  /** In each state, the stubs that only look come before the one that moves on. */
  private void planScenarios() {
    Map<String, Map<StubCase, Stub.Move>> scenarios = new LinkedHashMap<>();
    for (StubCase each : cases.stream().filter(each -> !planned.containsKey(each)).toList()) {
      try {
        Stub.Move move = requireNonNull(each.stub.scenario()).in(each.seen(each.requests, 0, 1));
        scenarios.computeIfAbsent(move.name(), unused -> new LinkedHashMap<>()).put(each, move);
      } catch (StatusRuntimeException e) {
        planned.put(each, () -> Trial.broken(e));
      }
    }
    for (Map<StubCase, Stub.Move> left : scenarios.values()) {
      String state = Stub.Scenario.START;
      List<Supplier<Finding>> moves = new ArrayList<>();
      for (StubCase next = nextIn(state, left); next != null; next = nextIn(state, left)) {
        StubCase step = next;
        Trial trial = trialOf(step);
        List<Supplier<Finding>> before = List.copyOf(moves);
        Supplier<Finding> run =
            new Lazy<>(
                () ->
                    before.stream()
                            .allMatch(move -> move.get().state() == ContractCheck.State.PASSED)
                        ? trial.findingOf(step)
                        : Finding.skipped("an earlier step of its scenario has failed"));
        planned.put(step, run);
        String to = requireNonNull(left.remove(step)).to();
        if (to != null) {
          state = to;
          moves.add(run);
        }
      }
      left.keySet()
          .forEach(
              each ->
                  planned.put(
                      each,
                      () ->
                          Finding.skipped(
                              "the steps that were played do not lead its scenario to its state")));
    }
  }

  private static @Nullable StubCase nextIn(String state, Map<StubCase, Stub.Move> left) {
    return left.entrySet().stream()
        .filter(step -> step.getValue().from() == null || state.equals(step.getValue().from()))
        .min(
            Comparator.comparing(
                step -> step.getValue().to() != null && !state.equals(step.getValue().to())))
        .map(Map.Entry::getKey)
        .orElse(null);
  }
}

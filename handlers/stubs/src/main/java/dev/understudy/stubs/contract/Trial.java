package dev.understudy.stubs.contract;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.google.protobuf.DynamicMessage;
import dev.understudy.Lazy;
import dev.understudy.call.Payload;
import dev.understudy.contract.ContractCheck;
import dev.understudy.contract.ContractCheck.Finding;
import dev.understudy.contract.Contracts;
import dev.understudy.contract.ObservedCall;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.Words;
import dev.understudy.message.Redaction;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.internal.match.Effort;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.model.Moment;
import dev.understudy.stubs.model.StubAnswer;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One stub's call to the real service, or one for each answer of a sequence, held against what the
 * stubs say.
 */
final class Trial {
  /** Of a step that repeats for ever. */
  private static final int SAMPLED = 3;

  private static final int MAX_LINES = 20;

  /** Another tool's templates cannot be told apart field by field. */
  private static final Pattern FOREIGN_CHANCE =
      Pattern.compile("\\{\\{[^}]*(faker|uuid|now|[rR]andom|RequestTime|Timestamp|Attempt)");

  /** A stub that plays in the call, after so many requests. */
  private record Part(StubCase by, int requests) {}

  private record Expected(StubCase by, DynamicMessage reply, @Nullable Node written) {}

  private final StubCase target;
  private final RealService service;
  private final Schema schema;
  private final Contracts.Options options;
  private final List<Part> parts = new ArrayList<>();
  private final Supplier<Map<StubCase, Finding>> findings = new Lazy<>(this::run);

  /** Whether some message of the conversation has no stub that says what it brings. */
  private boolean hasGap;

  Trial(
      StubCase target,
      List<StubCase> siblings,
      RealService service,
      Schema schema,
      Contracts.Options options) {
    this.target = target;
    this.service = service;
    this.schema = schema;
    this.options = options;
    int count = target.requests.size();
    if (!target.method().isClientStreaming() || !target.method().isServerStreaming()) {
      parts.add(new Part(target, count));
      return;
    }
    for (int turn = 0;
        turn <= count + 1 && (parts.isEmpty() || !ends(parts.get(parts.size() - 1).by()));
        turn++) {
      Moment moment = turn == 0 ? Moment.OPEN : turn <= count ? Moment.REQUEST : Moment.CLOSE;
      int sent = Math.min(turn, count);
      Bindings call = target.seen(target.requests.subList(0, sent), 0, 1);
      StubCase stub =
          moment == target.stub.moment() && (moment == Moment.OPEN || sent == count)
              ? target
              : siblings.stream()
                  .filter(
                      each ->
                          each.stub.moment() == moment
                              && each.stub.scenario() == null
                              && StubCase.trouble(each.stub) == null
                              && StubCase.fits(each.stub, call))
                  .min(
                      Comparator.comparing(
                          each -> !each.place().file().equals(target.place().file())))
                  .orElse(null);
      hasGap |=
          stub == null
              && moment == Moment.REQUEST
              && siblings.stream().anyMatch(each -> each.stub.moment() == Moment.REQUEST);
      Stream.ofNullable(stub).forEach(found -> parts.add(new Part(found, sent)));
    }
  }

  private static boolean ends(StubCase stub) {
    return stub.stub.answer(1).ending() != StubAnswer.Plain.DONE;
  }

  List<StubCase> stubs() {
    return Stream.concat(Stream.of(target), parts.stream().map(Part::by)).distinct().toList();
  }

  Finding findingOf(StubCase stub) {
    return hasGap || parts.stream().noneMatch(part -> part.by().equals(stub))
        ? Finding.skipped("the stubs do not say how its conversation gets that far")
        : findings.get().getOrDefault(stub, Finding.PASSED);
  }

  static Finding broken(StatusRuntimeException e) {
    return new Finding(
        ContractCheck.State.FAILED,
        "the stub fails on its own request: " + e.getStatus().getDescription(),
        null);
  }

  private Map<StubCase, Finding> run() {
    int calls = target.stub.answers().size();
    for (int attempt = 1; attempt <= calls; attempt++) {
      Map<StubCase, Finding> failures =
          play(attempt, calls == 1 ? "" : "call " + attempt + " of " + calls + ", ");
      if (!failures.isEmpty()) {
        return failures;
      }
    }
    return Map.of();
  }

  private Map<StubCase, Finding> play(int attempt, String which) {
    List<Expected> expected = new ArrayList<>();
    Status.Code code;
    try {
      code = Effort.timed(() -> Optional.ofNullable(expect(attempt, expected))).orElse(null);
    } catch (StatusRuntimeException e) {
      return stubs().stream().collect(Collectors.toMap(stub -> stub, stub -> broken(e)));
    }
    ObservedCall call =
        service.call(
            target.method(),
            target.merged(true),
            target.requests,
            code == null
                ? expected.size()
                : options.readsAll() || options.shape()
                    ? RealService.MAX_REPLIES
                    : expected.size() + 1);
    Map<StubCase, List<String>> differences = new LinkedHashMap<>();
    Function<StubCase, List<String>> of =
        stub -> differences.computeIfAbsent(stub, unused -> new ArrayList<>());
    StubCase last = parts.get(parts.size() - 1).by();
    Status status = call.status();
    Redaction secrets = new Redaction(schema, List.of());
    secrets.learn(target.requests);
    expected.forEach(reply -> secrets.learn(List.of(reply.reply())));
    if (status != null
        && status.getCode() != code
        && (code != null || call.replies().size() < expected.size())) {
      of.apply(last)
          .add(
              "status: expected "
                  + requireNonNullElse(code, "an open stream")
                  + ", got "
                  + status.getCode()
                  + (status.getDescription() == null
                      ? ""
                      : " ("
                          + Words.shorten(secrets.maskText(status.getDescription()), 300)
                          + ")"));
    }
    boolean isStream = target.method().isServerStreaming();
    for (int i = 0; i < expected.size(); i++) {
      Expected reply = expected.get(i);
      String place = isStream ? "message " + (i + 1) : "";
      if (i < call.replies().size()) {
        boolean shape =
            options.shape()
                || (reply.by().stub.foreign() != null
                    && FOREIGN_CHANCE.matcher(reply.by().stub.info().json()).find());
        of.apply(reply.by())
            .addAll(
                new ReplyDifferences(
                        schema,
                        shape,
                        reply.by().source != StubCase.Source.PERSON,
                        Stream.concat(
                                options.ignored().stream(), reply.by().terms.ignored().stream())
                            .toList(),
                        place)
                    .between(reply.written(), reply.reply(), call.replies().get(i), secrets));
      } else if (isStream && (!options.shape() || call.replies().isEmpty())) {
        of.apply(reply.by())
            .add(
                place
                    + ": expected "
                    + ReplyDifferences.show(schema, reply.reply())
                    + ", but the stream ended after "
                    + call.replies().size());
      }
    }
    if (isStream
        && call.replies().size() > expected.size()
        && (!options.shape() || expected.isEmpty())) {
      of.apply(last)
          .add(
              "message "
                  + (expected.size() + 1)
                  + ": expected the end of the stream, got "
                  + ReplyDifferences.show(schema, call.replies().get(expected.size())));
    }
    differences.values().removeIf(List::isEmpty);
    String sent =
        which
            + (target.method().isClientStreaming() ? "requests: " : "request: ")
            + Words.shorten(
                target.requests.stream()
                    .map(request -> ReplyDifferences.show(schema, request))
                    .collect(joining(" ")),
                2000);
    return ImmutableMap.copyOf(
        Maps.transformValues(
            differences,
            lines ->
                new Finding(
                    ContractCheck.State.FAILED,
                    Stream.concat(Stream.of(sent), lines.stream().limit(MAX_LINES))
                            .map(secrets::maskText)
                            .map(Words::printable)
                            .collect(joining("\n"))
                        + (lines.size() > MAX_LINES
                            ? "\nand " + (lines.size() - MAX_LINES) + " more"
                            : ""),
                    status == null ? null : call)));
  }

  /** Adds the replies, and gives the status; null for a stream that never ends. */
  private Status.@Nullable Code expect(int attempt, List<Expected> replies) {
    for (Part part : parts) {
      StubCase by = part.by();
      int turn = by.equals(target) ? attempt : 1;
      StubAnswer answer = by.stub.answer(turn);
      Node written =
          by.written.get("sequence") == null
              ? by.written
              : Nodes.items(by.written.get("sequence")).get(turn - 1);
      Supplier<Bindings> call =
          () -> target.seen(target.requests.subList(0, part.requests()), replies.size(), turn);
      List<StubAnswer.Step> steps = answer.steps().make(target.method(), call.get());
      Node stream = Nodes.get(written, "stream");
      for (int i = 0; i < steps.size(); i++) {
        Template<Payload> reply = steps.get(i).reply();
        long repeat = steps.get(i).repeat().render(call.get());
        boolean isEndless = repeat >= RealService.MAX_REPLIES - replies.size();
        Node fields =
            by.stub.foreign() != null
                ? null
                : requireNonNullElse(
                    Nodes.get(stream == null ? written : Nodes.asList(stream).get(i), "reply"),
                    Nodes.from(Map.of()));
        for (long n = 0; reply != null && n < (isEndless ? SAMPLED : repeat); n++) {
          replies.add(new Expected(by, reply.render(call.get()).message(), fields));
        }
        if (isEndless) {
          return null;
        }
      }
      if (answer.ending() instanceof StubAnswer.Failure failure) {
        return failure.code().render(call.get());
      }
    }
    return Status.Code.OK;
  }
}

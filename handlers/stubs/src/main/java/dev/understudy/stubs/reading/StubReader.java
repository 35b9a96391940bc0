package dev.understudy.stubs.reading;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.hash.Hashing;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Answerer;
import dev.understudy.call.Call;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.message.MessageReader;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.internal.match.CallPattern;
import dev.understudy.stubs.internal.template.Condition;
import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.internal.template.Templates;
import dev.understudy.stubs.model.Methods;
import dev.understudy.stubs.model.Moment;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.model.StubAnswer;
import dev.understudy.stubs.model.StubInfo;
import dev.understudy.stubs.model.StubStatus;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Checks stubs against a schema and makes them ready to play. One reader serves one batch. */
public final class StubReader {
  private static final List<String> SCENARIO_KEYS = List.of("name", "from", "to");

  private final Schema schema;
  private final @Nullable Long seed;
  private final @Nullable ReplyFiller filler;
  private final Problems problems;
  private final List<Dialect> dialects;
  private final MessageReader values;
  private final Map<Methods, Templates> templates = new HashMap<>();
  private final Map<Long, Integer> fingerprints = new HashMap<>();

  public StubReader(
      Schema schema,
      @Nullable Long seed,
      @Nullable ReplyFiller filler,
      List<Dialect> dialects,
      Problems problems) {
    this.dialects = dialects;
    this.schema = schema;
    this.seed = seed;
    this.filler = filler;
    this.problems = problems;
    this.values = new MessageReader(schema);
  }

  /**
   * Checks a document's stubs against a schema, and adds them nowhere.
   *
   * @throws InvalidInputException with every problem
   */
  public static void check(Schema schema, Node document) {
    check(schema, document, Origin.ADDED);
  }

  /** The same for stubs that come from elsewhere than a test. */
  public static void check(Schema schema, Node document, Origin origin) {
    Problems problems = new Problems();
    StubReader reader = new StubReader(schema, null, new Unfilled(), List.of(), problems);
    for (StubSource source : StubSource.in(document, problems)) {
      reader.read(source, "", new StubStatus(Call.SHARED_SCOPE), null, origin);
    }
    problems.throwIfAny();
  }

  /**
   * Reads a stub. If it has problems, the result is null or not to be used.
   *
   * @param counter for an added stub, the key of its count; null for one from a file
   */
  public @Nullable Stub read(
      StubSource source, String id, StubStatus status, @Nullable String counter, Origin origin) {
    Methods target =
        problems.attempt(
            () -> Nodes.at(source.method(), () -> Methods.named(source.method().text(), schema)));
    Node.Mapping written = problems.attempt(() -> withoutNotes(source.body()));
    if (target == null || written == null) {
      return null;
    }
    Dialect dialect =
        dialects.stream().filter(each -> written.get(each.key()) != null).findFirst().orElse(null);
    StubKeys.check(
        written,
        "a stub",
        dialect == null ? StubSource.KEYS : List.of("id", dialect.key()),
        target,
        problems);
    long priority = requireNonNullElse(problems.attempt(() -> priority(written)), 0L);
    StubInfo info =
        new StubInfo(
            id,
            target.name(),
            written.position(),
            status.scope,
            counter != null,
            priority,
            Documents.toJson(written));
    if (dialect != null) {
      return problems.attempt(
          () ->
              translated(
                  dialect,
                  requireNonNull(written.get(dialect.key())),
                  info,
                  target,
                  status,
                  counter,
                  origin));
    }
    Node.Mapping stub =
        info.json().contains("@wire") ? PortableDocuments.revive(written, schema) : written;
    if (info.json().contains("${") && !origin.isLiteral()) {
      UnreadTemplates.check(stub, problems);
    }

    MethodDescriptor method = target.method();
    Descriptor request = method == null ? null : method.getInputType();
    long fingerprint = fingerprint(info);
    RandomGenerator random = random(fingerprint);
    Templates compiler =
        templates
            .computeIfAbsent(
                target,
                unused ->
                    new Templates(
                        schema,
                        request,
                        values,
                        name -> filler(Position.of("")).named(name),
                        problems))
            .drawingFrom(random(~fingerprint));
    Moment moment =
        requireNonNullElse(problems.attempt(() -> StubKeys.moment(stub, method)), Moment.REQUEST);
    StubContext context =
        new StubContext(
            schema, target, moment, compiler, random, this::filler, origin.files(), problems);

    CallPattern pattern = CallPattern.read(stub, request, schema, values, problems);
    Condition condition =
        context.optional(
            stub, "if", node -> JavaFunction.condition(node, method, schema, compiler));
    Long limit =
        context.optional(
            stub, "times", node -> Nodes.asLong(node, "times", 0, Stub.Times.UNLIMITED));
    Stub.Chance chance =
        context.optional(
            stub, "chance", node -> new Stub.Chance(Nodes.asDouble(node, "chance", 0, 1), random));
    Stub.Scenario scenario =
        context.optional(
            stub, "scenario", node -> compiler.beforeMatch(node, () -> scenario(node, context)));
    List<StubAnswer> answers = AnswerReader.readAll(stub, context);
    context.optional(stub, "contract", node -> ContractTerms.of(stub, method, values));

    Set<String> variables = JavaFunction.withVariablesOf(stub, compiler.variablesUsed());
    boolean looksAtRequests = StubKeys.looksAtRequests(stub, variables);
    if (moment == Moment.OPEN && looksAtRequests) {
      problems.add(
          requireNonNull(stub.get("onOpen")).position(),
          "an \"onOpen\" stub plays before any request, so it cannot look at one; use metadata, or a second stub");
    }
    Stub.Times times =
        limit == null && answers.size() < 2 && !variables.contains("attempt")
            ? null
            : new Stub.Times(
                requireNonNullElse(limit, Stub.Times.UNLIMITED),
                counter != null ? counter : Long.toHexString(fingerprint));
    Stub.Haste haste =
        moment == Moment.REQUEST && (method == null || !looksAtRequests)
            ? haste(stub, method, answers)
            : Stub.Haste.NEVER;
    boolean needsHistory =
        stub.get("whenSequence") != null
            || stub.get("whenAny") != null
            || variables.contains("requests");
    return new Stub(
        info,
        target,
        new Answerer("stub", id),
        moment,
        haste,
        pattern,
        condition,
        times,
        chance,
        scenario,
        needsHistory,
        answers,
        status,
        null);
  }

  private Stub translated(
      Dialect dialect,
      Node written,
      StubInfo info,
      Methods target,
      StubStatus status,
      @Nullable String counter,
      Origin origin) {
    MethodDescriptor method = target.method();
    if (method == null) {
      throw new InvalidInputException(
          written.position(), "a " + dialect.title() + " stub is for one method; name it");
    }
    Dialect.Translation translation =
        dialect.translate(
            written,
            new Dialect.Surroundings(
                schema,
                method,
                status.scope,
                random(fingerprint(info)),
                name -> filler(written.position()).named(name),
                origin.files()::read,
                problems));
    Node.Mapping keys = translation.keys();
    Node times = keys.get("times");
    Node scenario = keys.get("scenario");
    Function<String, @Nullable Template<String>> state =
        key ->
            Nodes.get(scenario, key) instanceof Node.Scalar text
                ? new Template.Constant<>(text.text())
                : null;
    return new Stub(
        info,
        target,
        new Answerer("stub", info.id()),
        StubKeys.moment(keys, method),
        Stub.Haste.NEVER,
        CallPattern.read(keys, method.getInputType(), schema, values, problems),
        translation.condition(),
        times == null
            ? null
            : new Stub.Times(
                Nodes.asLong(times, "times", 0, Stub.Times.UNLIMITED),
                counter != null ? counter : translation.foreign().name()),
        null,
        scenario == null
            ? null
            : new Stub.Scenario(
                requireNonNull(state.apply("name")), state.apply("from"), state.apply("to")),
        translation.needsHistory()
            || keys.get("whenSequence") != null
            || keys.get("whenAny") != null,
        List.of(translation.answer()),
        status,
        translation.foreign());
  }

  /** A stub's {@code priority}, or 0. */
  public static long priority(Node.Mapping stub) {
    Node node = stub.get("priority");
    return node == null ? 0 : Nodes.asLong(node, "priority", Long.MIN_VALUE, Long.MAX_VALUE);
  }

  public static Node.Mapping withoutNotes(Node body) {
    if (body.isNull()) {
      throw new InvalidInputException(
          body.position(), "there is no stub here; write \"reply: {}\" for an empty reply");
    }
    Node.Mapping stub = Nodes.asMapping(body, "a stub");
    return new Node.Mapping(
        stub.position(),
        stub.entries().stream()
            .filter(entry -> !StubSource.isIgnored(entry.key().text()))
            .toList());
  }

  /**
   * A stub that looks at no request has no reason to wait for one if it only passes, if it is a
   * wildcard that gives no reply, or if it refuses an upload for its metadata.
   */
  private static Stub.Haste haste(
      Node.Mapping stub, @Nullable MethodDescriptor method, List<StubAnswer> answers) {
    if (method != null && method.isServerStreaming()) {
      return answers.stream().allMatch(StubAnswer::passes) ? Stub.Haste.IF_ALONE : Stub.Haste.NEVER;
    }
    boolean byMetadata = stub.get("whenMetadata") != null || stub.get("if") != null;
    Predicate<StubAnswer> needsNone =
        answer ->
            answer.steps().equals(StubAnswer.Written.NONE)
                && (method == null
                    || answer.passes()
                    || (byMetadata && answer.ending() instanceof StubAnswer.Failure));
    return stub.get("early") == null && answers.stream().allMatch(needsNone)
        ? Stub.Haste.ALWAYS
        : Stub.Haste.NEVER;
  }

  private RandomGenerator random(long salt) {
    return seed == null ? Templates.UNSEEDED : new Random(seed ^ salt);
  }

  private ReplyFiller filler(Position position) {
    if (filler == null) {
      throw new InvalidInputException(
          position,
          "\"fake\" needs fake data; add dev.understudy:understudy-fakes to the class path");
    }
    return filler;
  }

  private Stub.Scenario scenario(Node node, StubContext context) {
    Node.Mapping scenario = Nodes.asMapping(node, "scenario");
    Nodes.checkKeys(scenario, "scenario", SCENARIO_KEYS, problems);
    Node name = scenario.get("name");
    if (name == null || (scenario.get("from") == null && scenario.get("to") == null)) {
      throw new InvalidInputException(
          node.position(), "a scenario needs \"name\", and \"from\" or \"to\" or both");
    }
    Function<Node, Template<String>> text =
        value ->
            context
                .templates()
                .setting(value, given -> Nodes.asText(given, "a scenario's name or state"));
    return new Stub.Scenario(
        text.apply(name),
        context.optional(scenario, "from", text),
        context.optional(scenario, "to", text));
  }

  /**
   * Tells a stub from others by what it says, not by where it stands. So a reload keeps the count
   * of every stub that was not edited, and a seed means the same in any folder.
   */
  private long fingerprint(StubInfo info) {
    long hash =
        Hashing.murmur3_128()
            .hashString(info.method() + info.json(), StandardCharsets.UTF_8)
            .asLong();
    int earlierCopies = fingerprints.merge(hash, 1, Integer::sum) - 1;
    return new SplittableRandom(hash + earlierCopies).nextLong();
  }

  /** For checking a stub that another process may play. */
  private static final class Unfilled implements ReplyFiller {
    @Override
    public Filling prepare(Schema schema, MethodDescriptor method, Node written) {
      return (given, request, index) -> given;
    }

    @Override
    public Function<RandomGenerator, Object> named(String name) {
      return random -> name;
    }
  }
}

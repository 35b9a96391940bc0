package dev.understudy.stubs.reading;

import static java.util.Objects.requireNonNull;

import com.google.common.hash.Hashing;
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
import dev.understudy.stubs.internal.template.Templates;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.model.StubAnswer;
import dev.understudy.stubs.model.StubInfo;
import dev.understudy.stubs.model.StubStatus;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Checks stubs against a schema and makes them ready to play. One reader serves one batch. */
public final class StubReader {
  private static final List<String> SCENARIO_KEYS = List.of("name", "from", "to");

  private final Schema schema;
  private final @Nullable Long seed;
  private final @Nullable ReplyFiller filler;
  private final Problems problems;
  private final MessageReader values;
  private final Map<MethodDescriptor, Templates> templates = new HashMap<>();
  private final Map<Long, Integer> fingerprints = new HashMap<>();

  public StubReader(
      Schema schema, @Nullable Long seed, @Nullable ReplyFiller filler, Problems problems) {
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
    Problems problems = new Problems();
    StubReader reader = new StubReader(schema, null, new Unfilled(), problems);
    for (StubSource source : StubSource.in(document, problems)) {
      reader.read(source, "", new StubStatus(Call.SHARED_SCOPE), null);
    }
    problems.throwIfAny();
  }

  /**
   * Reads a stub. If it has problems, the result is null or not to be used.
   *
   * @param counter for an added stub, the key of its count; null for one from a file
   */
  public @Nullable Stub read(
      StubSource source, String id, StubStatus status, @Nullable String counter) {
    MethodDescriptor method =
        problems.attempt(
            () -> Nodes.at(source.method(), () -> schema.method(source.method().text())));
    Node.Mapping stub = problems.attempt(() -> withoutNotes(source.body()));
    if (method == null || stub == null) {
      return null;
    }
    checkKeys(stub, method);
    StubInfo info =
        new StubInfo(
            id,
            Schema.nameOf(method),
            stub.position(),
            status.scope,
            counter != null,
            Documents.toJson(stub));
    if (info.json().contains("@wire")) {
      stub = PortableDocuments.revive(stub, schema);
    }
    long fingerprint = fingerprint(info);
    RandomGenerator random = seed == null ? Templates.UNSEEDED : new Random(seed ^ fingerprint);
    Templates compiler =
        templates
            .computeIfAbsent(
                method,
                unused ->
                    new Templates(
                        schema,
                        method.getInputType(),
                        values,
                        name -> filler(Position.of("")).named(name),
                        problems))
            .drawingFrom(seed == null ? Templates.UNSEEDED : new Random(~(seed ^ fingerprint)));

    CallPattern pattern = CallPattern.read(stub, method.getInputType(), schema, values, problems);
    Condition condition =
        optional(stub, "if", node -> JavaFunction.condition(node, method, schema, compiler));
    Stub.Times times =
        optional(
            stub,
            "times",
            node ->
                new Stub.Times(
                    Nodes.asLong(node, "times", 0, Long.MAX_VALUE),
                    counter != null ? counter : Long.toHexString(fingerprint)));
    Stub.Chance chance =
        optional(
            stub, "chance", node -> new Stub.Chance(Nodes.asDouble(node, "chance", 0, 1), random));
    Stub.Scenario scenario = optional(stub, "scenario", this::scenario);
    boolean onOpen =
        Boolean.TRUE.equals(optional(stub, "onOpen", node -> Nodes.asBoolean(node, "onOpen")));
    StubAnswer response =
        new AnswerReader(
                stub,
                method,
                schema,
                compiler,
                random,
                optional(stub, "fake", this::fillerIfAsked),
                problems)
            .read();

    Set<String> variables = JavaFunction.withVariablesOf(stub, compiler.variablesUsed());
    checkKind(stub, method, onOpen, variables);
    boolean needsHistory =
        stub.get("whenSequence") != null
            || stub.get("whenAny") != null
            || variables.contains("requests");
    return new Stub(
        info,
        method,
        new Answerer("stub", id),
        pattern,
        condition,
        times,
        chance,
        scenario,
        onOpen,
        needsHistory,
        response,
        status);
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

  private void checkKeys(Node.Mapping stub, MethodDescriptor method) {
    List<Node.Entry> others = new ArrayList<>();
    for (Node.Entry entry : stub.entries()) {
      String key = entry.key().text();
      if (!StubSource.KEYS.contains(key) && method.getOutputType().findFieldByName(key) != null) {
        problems.add(
            entry.key().position(),
            "\""
                + key
                + "\" is a field of "
                + method.getOutputType().getName()
                + ", not a key of a stub; put it under \"reply\"");
      } else if (StubSource.SYNONYMS.containsKey(key)) {
        problems.add(
            entry.key().position(),
            "no key \"%s\" in a stub; did you mean \"%s\"?"
                .formatted(key, StubSource.SYNONYMS.get(key)));
      } else {
        others.add(entry);
      }
    }
    Nodes.checkKeys(new Node.Mapping(stub.position(), others), "a stub", StubSource.KEYS, problems);
  }

  private void checkKind(
      Node.Mapping stub, MethodDescriptor method, boolean onOpen, Set<String> variables) {
    Node sequence = stub.get("whenSequence");
    if (sequence != null && !method.isClientStreaming()) {
      problems.add(
          sequence.position(), method.getName() + " takes one request, not a stream; use \"when\"");
    }
    if (!onOpen) {
      return;
    }
    Position position = requireNonNull(stub.get("onOpen")).position();
    if (!method.isClientStreaming() || !method.isServerStreaming()) {
      problems.add(
          position,
          "\"onOpen\" is for bidirectional methods, and "
              + method.getName()
              + " is not one; remove it");
    } else if (sequence != null
        || stub.get("when") != null
        || stub.get("whenAny") != null
        || variables.contains("request")
        || variables.contains("requests")) {
      problems.add(
          position,
          "an \"onOpen\" stub plays before any request, so it cannot look at one; use metadata, or a second stub");
    }
  }

  private @Nullable ReplyFiller fillerIfAsked(Node fake) {
    return Nodes.asBoolean(fake, "fake") ? filler(fake.position()) : null;
  }

  private ReplyFiller filler(Position position) {
    if (filler == null) {
      throw new InvalidInputException(
          position,
          "\"fake\" needs fake data; add dev.understudy:understudy-fakes to the class path");
    }
    return filler;
  }

  private Stub.Scenario scenario(Node node) {
    Node.Mapping scenario = Nodes.asMapping(node, "scenario");
    Nodes.checkKeys(scenario, "scenario", SCENARIO_KEYS, problems);
    Node name = scenario.get("name");
    if (name == null || (scenario.get("from") == null && scenario.get("to") == null)) {
      throw new InvalidInputException(
          node.position(), "a scenario needs \"name\", and \"from\" or \"to\" or both");
    }
    return new Stub.Scenario(
        Nodes.asText(name, "name"),
        optional(scenario, "from", from -> Nodes.asText(from, "from")),
        optional(scenario, "to", to -> Nodes.asText(to, "to")));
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

  private <T> @Nullable T optional(
      Node.Mapping owner, String key, Function<Node, @Nullable T> read) {
    Node node = owner.get(key);
    return node == null ? null : problems.attempt(() -> read.apply(node));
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

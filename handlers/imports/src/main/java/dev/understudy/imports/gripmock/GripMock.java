package dev.understudy.imports.gripmock;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.imports.common.Convertible;
import dev.understudy.imports.common.Fitting;
import dev.understudy.imports.common.Sections;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.input.Suggestions;
import dev.understudy.input.Words;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.model.Foreign;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.model.StubAnswer;
import dev.understudy.stubs.reading.Dialect;
import dev.understudy.stubs.reading.StubFile;
import dev.understudy.stubs.reading.StubSource;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** GripMock's format. */
public final class GripMock implements Convertible {
  /** What GripMock's clients name a scope by. */
  public static final String SESSION_HEADER = "x-gripmock-session";

  static final String KEY = "gripmock";

  /**
   * The only key of what is stored in place of a file's stub that was deleted, with that stub's
   * name.
   */
  static final String DELETED = "deleted";

  private static final List<Pattern> SIGNS =
      Stream.of("service", "method", "(output|inputs?)")
          .map(key -> Pattern.compile("[\\s\"{,]" + key + "\"?\\s{0,9}:"))
          .toList();

  private final GripMockStore store;

  /** Stubs' effects go to a store. */
  public GripMock(GripMockStore store) {
    this.store = store;
  }

  /** What our stub keeps of GripMock's. */
  record Kept(String name, GripConditions conditions, List<StubAnswer> answers) implements Foreign {
    static Kept of(Stub stub) {
      return (Kept) requireNonNull(stub.foreign());
    }

    @Override
    public @Nullable Node asPatterns() {
      return conditions.isBidi() ? null : conditions.keys(true).pattern();
    }

    StubAnswer answerTo(long message) {
      return answers.get((int) Math.min(message, answers.size() - 1));
    }

    @Override
    public String dialect() {
      return KEY;
    }

    @Override
    public Status.Code codeOfMiss() {
      return Status.Code.NOT_FOUND;
    }

    @Override
    public Referee newReferee() {
      return new GripReferee();
    }
  }

  private record Deletion(String name) implements Foreign {
    @Override
    public String dialect() {
      return KEY;
    }

    @Override
    public boolean isDeletion() {
      return true;
    }

    @Override
    public Status.Code codeOfMiss() {
      return Status.Code.NOT_FOUND;
    }

    @Override
    public @Nullable Referee newReferee() {
      return null;
    }
  }

  @Override
  public String key() {
    return KEY;
  }

  @Override
  public String title() {
    return "GripMock";
  }

  @Override
  public boolean claims(StubFile file) {
    String text = file.source().text();
    if (!text.contains("service")
        || !text.contains("method")
        || !SIGNS.stream().allMatch(sign -> sign.matcher("\n" + text).find())) {
      return false;
    }
    List<Node> items = new Problems().attempt(() -> itemsOf(file));
    return items == null
        ? !text.contains("reply:")
        : items.stream()
            .anyMatch(
                item ->
                    Nodes.get(item, "service") instanceof Node.Scalar
                        && Nodes.get(item, "method") instanceof Node.Scalar
                        && Stream.of("output", "input", "inputs")
                            .anyMatch(key -> Nodes.get(item, key) != null));
  }

  private static List<Node> itemsOf(StubFile file) {
    return Documents.parse(GripYaml.prepare(file.source())).stream()
        .flatMap(document -> Nodes.asList(document).stream())
        .toList();
  }

  @Override
  public List<StubSource> stubs(List<StubFile> files, Schema schema, Problems problems) {
    Problems broken = new Problems();
    Map<String, GripStub> byName = new LinkedHashMap<>();
    for (StubFile file : files) {
      for (Node item : requireNonNullElse(broken.attempt(() -> itemsOf(file)), List.<Node>of())) {
        GripStub stub = broken.attempt(() -> GripStub.read(item, new Problems()));
        // Equal stubs without ids are still two, each with a count of its own.
        while (stub != null && stub.id().isEmpty() && byName.containsKey(stub.name())) {
          stub =
              GripStub.read(
                  Sections.with(stub.written(), "source", "copy " + byName.size()), new Problems());
        }
        GripStub earlier = stub == null ? null : byName.put(stub.name(), stub);
        if (earlier != null) {
          problems.note(
              earlier.written().position(),
              "this stub is replaced by the one at "
                  + item.position().wholeLine()
                  + ", which has its id");
        }
      }
    }
    Set<MethodDescriptor> spokenFor =
        byName.values().stream().flatMap(stub -> stub.methodsIn(schema).stream()).collect(toSet());
    List<StubSource> sources = new ArrayList<>();
    for (GripStub stub : byName.values()) {
      broken.attempt(
          () ->
              sources.addAll(
                  methodsOf(stub, schema, spokenFor, problems).stream()
                      .map(method -> Sections.source(method, KEY, stub.written()))
                      .toList()));
    }
    broken.errors().forEach(error -> Dialect.leaveOut(title(), error, problems));
    return sources;
  }

  /**
   * Where a stub goes. One that names no service goes, as in GripMock, to any method of its name
   * that has no stubs.
   */
  static List<MethodDescriptor> methodsOf(
      GripStub stub, Schema schema, Set<MethodDescriptor> spokenFor, Problems remarks) {
    List<MethodDescriptor> named = stub.methodsIn(schema);
    if (named.isEmpty()) {
      String name = stub.service().text() + "/" + stub.method().text();
      named =
          GripStub.namesakes(stub.method().text(), schema).stream()
              .filter(
                  method ->
                      !spokenFor.contains(method)
                          && !(method.isClientStreaming() && method.isServerStreaming())
                          && !schema.isBuiltIn(method.getService()))
              .toList();
      if (named.isEmpty()) {
        throw new InvalidInputException(
            stub.service().position(),
            "no method "
                + name
                + Suggestions.didYouMean(
                    name,
                    Schema.methodsOf(schema.services()).stream()
                        .flatMap(
                            method ->
                                Stream.of(
                                    Schema.nameOf(method),
                                    method.getService().getName() + "/" + method.getName()))
                        .toList()));
      }
      remarks.warn(
          stub.service().position(),
          "no method "
              + name
              + ", so this stub goes to "
              + Words.list(named.stream().map(Schema::nameOf).toList(), 3)
              + ", as in GripMock");
    }
    List<MethodDescriptor> fitting =
        named.size() == 1
            ? named
            : named.stream().filter(method -> fits(stub, method, schema)).toList();
    return fitting.isEmpty() ? named : fitting;
  }

  private static boolean fits(GripStub stub, MethodDescriptor method, Schema schema) {
    Problems trial = new Problems();
    GripConditions conditions = new GripConditions(stub, method, trial);
    Surroundings where =
        new Surroundings(
            schema,
            method,
            "",
            new Random(),
            name -> random -> name,
            path -> ByteString.EMPTY,
            trial);
    return conditions.keys(false).never() == null
        && trial.attempt(
                () ->
                    GripPlay.of(conditions, trial).stream()
                        .map(
                            new GripAnswers(conditions, where, (effects, session, place) -> {})::of)
                        .toList())
            != null;
  }

  @Override
  public Translation translate(Node written, Surroundings where) {
    if (written instanceof Node.Mapping marker
        && marker.entries().size() == 1
        && marker.get(DELETED) instanceof Node.Scalar name) {
      return new Translation(
          Sections.with(Sections.without(marker, DELETED), "times", 0),
          null,
          false,
          new StubAnswer(
              List.of(),
              List.of(),
              null,
              false,
              false,
              StubAnswer.Written.NONE,
              StubAnswer.Plain.PASS),
          new Deletion(name.text()));
    }
    GripStub stub = GripStub.read(written, where.problems());
    GripConditions conditions = new GripConditions(stub, where.method(), where.problems());
    GripAnswers maker = new GripAnswers(conditions, where, store::apply);
    List<StubAnswer> answers =
        GripPlay.of(conditions, where.problems()).stream().map(maker::of).toList();
    Fitting fitting =
        where.scope().isEmpty()
            ? Fitting.all(List.of(conditions.keys(false), ofSession(stub)))
            : conditions.keys(false);
    Node.Mapping keys = fitting.keys(written, where.problems());
    if (stub.times() > 0 || maker.templates.countAttempts()) {
      keys = Sections.with(keys, "times", stub.times() > 0 ? stub.times() : Stub.Times.UNLIMITED);
    }
    return new Translation(
        keys,
        fitting.rest(conditions::hold),
        conditions.isUpload(),
        answers.get(0),
        new Kept(stub.name(), conditions, answers));
  }

  static Fitting ofSession(GripStub stub) {
    return stub.session().isEmpty()
        ? Fitting.ANYTHING
        : Fitting.text(stub.session()).under(SESSION_HEADER).under("whenMetadata");
  }

  @Override
  public List<Written> convert(List<Stub> stubs, Schema schema, Problems problems) {
    return GripConversion.of(stubs, schema, problems);
  }
}

package dev.understudy.imports.gripmock;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Call;
import dev.understudy.core.Log;
import dev.understudy.core.Offers;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.engine.Engine;
import dev.understudy.imports.common.Sections;
import dev.understudy.imports.go.GoValues;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.Words;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.control.ServerControl;
import dev.understudy.stubs.library.StubLibrary;
import dev.understudy.stubs.model.Stub;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Adds and deletes stubs by GripMock's ids, for its HTTP API and for effects. Any method may block.
 */
public final class GripMockStore {
  private final Offers offers;
  private final Log log;

  /** The control is looked up on each use, as it is made later, and Redis may replace it. */
  public GripMockStore(Offers offers, Log log) {
    this.offers = offers;
    this.log = log;
  }

  ServerControl control() {
    return offers.get(ServerControl.class);
  }

  /** Those in force, in any scope. A stub for several methods is there once for each. */
  List<Stub> all() {
    control().refresh();
    return offers.get(StubLibrary.class).inDialect(GripMock.KEY);
  }

  /**
   * Adds stubs, or puts each in the place of the one with its id. If any is broken, it throws and
   * adds none.
   */
  synchronized List<String> upsert(List<Node> written, String session) {
    Map<String, Prepared> batch = new LinkedHashMap<>();
    written.stream()
        .map(stub -> prepare(stub, session))
        .forEach(stub -> batch.put(stub.id(), stub));
    store(batch.values());
    return List.copyOf(batch.keySet());
  }

  /** A file's stub stays deleted until a reset. */
  synchronized void delete(Predicate<Stub> chosen) {
    List<Stub> stubs = all().stream().filter(chosen).toList();
    List<Node> markers = new ArrayList<>();
    for (Stub stub : stubs) {
      if (stub.info().added()) {
        control().removeStub(stub.info().scope(), stub.info().id());
      } else {
        markers.add(
            Nodes.from(
                Map.of(
                    stub.info().method(),
                    Map.of(GripMock.KEY, Map.of(GripMock.DELETED, GripMock.Kept.of(stub).name()))),
                stub.info().position()));
      }
    }
    if (!markers.isEmpty()) {
      control().addStubs(Call.SHARED_SCOPE, markers);
    }
  }

  /** Carries out a stub's effects. If one of them is broken, none is, and the log says so. */
  synchronized void apply(Supplier<List<Node>> effects, String session, Position place) {
    try {
      List<Runnable> steps = new ArrayList<>();
      for (Node effect : effects.get()) {
        Node stub = Sections.given(effect, "stub");
        Prepared fresh =
            stub == null
                ? null
                : prepare(Sections.without(Nodes.asMapping(stub, "stub"), "session"), session);
        String id = Sections.text(effect, "id", "");
        steps.add(
            fresh != null
                ? () -> store(List.of(fresh))
                : () ->
                    delete(
                        old ->
                            GripMock.Kept.of(old).name().equalsIgnoreCase(id)
                                && sessionOf(old).equals(session)));
      }
      steps.forEach(Runnable::run);
    } catch (InvalidInputException | StatusRuntimeException e) {
      log.print(
          Words.printable(
              "WARNING: "
                  + place.wholeLine()
                  + ": this stub's effects are skipped: "
                  + e.getMessage()));
    }
  }

  /** What can be told of an effect before its templates have run. */
  static void checkEffect(Node effect) {
    String action = Sections.text(effect, "action", "");
    if (!action.equals("upsert") && !action.equals("delete")) {
      throw new InvalidInputException(
          effect.position(), "an effect's \"action\" is upsert or delete");
    }
    String key = action.equals("upsert") ? "stub" : "id";
    Node argument =
        Sections.given(Sections.checkKeys(effect, "this effect", List.of("action", key)), key);
    if (argument == null) {
      throw new InvalidInputException(effect.position(), "this effect needs \"" + key + "\"");
    }
    if (action.equals("upsert")) {
      checkShape(GripStub.read(argument, new Problems()));
    }
  }

  static String sessionOf(Stub stub) {
    return stub.info().added()
        ? stub.info().scope()
        : GripMock.Kept.of(stub).conditions().stub.session();
  }

  /** One stub, as a document for each of its methods. */
  private record Prepared(String id, String scope, List<Node> documents) {}

  private Prepared prepare(Node written, String session) {
    Problems remarks = new Problems();
    GripStub stub = GripStub.read(written, remarks);
    checkShape(stub);
    String id = stub.id().isEmpty() ? UUID.randomUUID().toString() : stub.id();
    String scope = session.isEmpty() ? stub.session() : session;
    if (scope.length() > Engine.MAX_SCOPE_LENGTH) {
      throw new InvalidInputException(
          written.position(),
          "a session's name is at most " + Engine.MAX_SCOPE_LENGTH + " characters");
    }
    Node.Mapping stored =
        Sections.with(
            scope.isEmpty() ? stub.written() : Sections.with(stub.written(), "session", scope),
            "id",
            id);
    List<Node> documents = new ArrayList<>();
    for (MethodDescriptor method :
        GripMock.methodsOf(stub, control().schema(), Set.of(), remarks)) {
      Node.Mapping body = (Node.Mapping) Sections.source(method, GripMock.KEY, stored).body();
      offers
          .get(StubLibrary.class)
          .prepare(
              scope,
              List.of(Nodes.from(Map.of(Schema.nameOf(method), body), written.position())),
              null);
      new GripConditions(stub, method, remarks).keys(false).keys(written, remarks);
      documents.add(
          Nodes.from(
              Map.of(
                  Schema.nameOf(method),
                  Sections.with(
                      body, "id", documents.isEmpty() ? id : id + "#" + (documents.size() + 1))),
              written.position()));
    }
    log.notes(remarks);
    return new Prepared(id, scope, documents);
  }

  private void store(Collection<Prepared> batch) {
    Map<String, List<Stub>> existing =
        all().stream().collect(Collectors.groupingBy(stub -> GripMock.Kept.of(stub).name()));
    Map<String, List<Node>> byScope = new LinkedHashMap<>();
    Set<String> replaced = new HashSet<>();
    for (Prepared stub : batch) {
      List<Stub> old = existing.getOrDefault(stub.id(), List.of());
      // In one step where that can be done, so that no call finds neither.
      if (old.size() != 1
          || stub.documents().size() != 1
          || control().replaceStub(stub.scope(), old.get(0).info().id(), stub.documents().get(0))
              == null) {
        if (!old.isEmpty()) {
          replaced.add(stub.id());
        }
        byScope.computeIfAbsent(stub.scope(), unused -> new ArrayList<>()).addAll(stub.documents());
      }
    }
    if (!replaced.isEmpty()) {
      delete(old -> replaced.contains(GripMock.Kept.of(old).name()));
    }
    byScope.forEach(control()::addStubs);
  }

  /** GripMock asks this of all stubs but those of files. */
  private static void checkShape(GripStub stub) {
    boolean hasOne =
        Stream.of("data", "error", "code", "details")
            .anyMatch(
                key ->
                    Sections.given(stub.output(), key) != null
                        && !GoValues.of(requireNonNull(stub.output().get(key))).equals(""));
    if ((stub.inputs() != null)
        == (Sections.given(stub.written(), "input") != null
            && (stub.inputs() == null || !stub.input().isEmpty()))) {
      throw new InvalidInputException(
          stub.written().position(),
          "a stub that is added needs \"input\" or \"inputs\", and not both");
    }
    if (hasOne == (Sections.given(stub.output(), "stream") != null)) {
      throw new InvalidInputException(
          stub.output().position(),
          "the output of a stub that is added has either a \"stream\", or \"data\" or an error");
    }
  }
}

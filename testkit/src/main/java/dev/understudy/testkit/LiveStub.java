package dev.understudy.testkit;

import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.stubs.model.Methods;
import dev.understudy.stubs.reading.StubReader;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Keeps a server's copy of one stub in step with what a {@link Stubbing} has been told. */
final class LiveStub {
  private final Scope scope;
  private final Written origin;
  private final String method;
  private LooseEnds.End end;
  private Draft draft;
  private boolean deferred;
  private @Nullable String id;

  /** A stub that is deferred waits for {@link #publish}, and not for its first answer. */
  LiveStub(Scope scope, Written origin, String method, boolean deferred) {
    scope.checkOpen();
    this.scope = scope;
    this.origin = origin;
    this.method =
        Nodes.at(origin.value(method), () -> Methods.named(method, scope.control.schema())).name();
    this.draft = Draft.empty(origin);
    this.deferred = deferred;
    this.end = scope.looseEnds.stub(origin.position);
  }

  /** A step that throws has already said what is wrong, and needs no second report. */
  void change(Written at, BiFunction<Draft, Written, Draft> step) {
    try {
      use(step.apply(draft, at), at);
    } catch (RuntimeException e) {
      abandon();
      throw e;
    }
  }

  /** Says that it needs no answer. */
  void abandon() {
    scope.looseEnds.tie(end);
  }

  private void use(Draft next, Written at) {
    boolean answers = next.answers();
    if (next.earlier().size() > draft.earlier().size()) {
      abandon();
      end = scope.looseEnds.answer(at.position);
    }
    if (answers && !deferred) {
      put(next);
    } else {
      // Without an ending it would stand for an empty reply, which required fields do not allow.
      StubReader.check(
          scope.control.schema(), document(answers ? next : next.with(at, "fault", "hang")));
    }
    draft = next;
  }

  void publish() {
    deferred = false;
    if (!draft.answers() && !draft.earlier().isEmpty()) {
      throw origin.invalid("then() is followed by no answer; add one, or remove it");
    }
    put(draft);
  }

  void remove() {
    abandon();
    if (id != null) {
      scope.control.removeStub(scope.name, id);
      id = null;
    }
  }

  /** The new form goes in before the old one goes out, so that no call falls between them. */
  private void put(Draft next) {
    scope.checkOpen();
    if (id != null && draft.has("id")) {
      // Two stubs cannot share an id, so here the old one must go first.
      StubReader.check(scope.control.schema(), document(next));
      remove();
    }
    String added = scope.control.addStubs(scope.name, List.of(document(next))).get(0);
    remove();
    id = added;
    scope.stubsAdded();
  }

  private Node document(Draft stub) {
    return origin.mapping(origin.entry(method, stub.stub(origin)));
  }
}

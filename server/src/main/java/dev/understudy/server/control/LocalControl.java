package dev.understudy.server.control;

import com.google.protobuf.DynamicMessage;
import dev.understudy.document.Node;
import dev.understudy.engine.Engine;
import dev.understudy.journal.Journal;
import dev.understudy.journal.RecordedCall;
import dev.understudy.stubs.HeldStream;
import dev.understudy.stubs.StubInfo;
import dev.understudy.stubs.StubLibrary;
import io.grpc.Status;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Acts on this server alone. */
public final class LocalControl implements Control {
  private static final Status RESET = Status.UNAVAILABLE.withDescription("the server was reset");

  private final Engine engine;
  private final StubLibrary stubs;
  private final AddedSchemas schemas;

  /** For the parts of one server. */
  public LocalControl(Engine engine, StubLibrary stubs, AddedSchemas schemas) {
    this.engine = engine;
    this.stubs = stubs;
    this.schemas = schemas;
  }

  @Override
  public void refresh() {}

  @Override
  public List<String> addStubs(String scope, List<Node> documents) {
    return stubs.add(scope, documents).stream().map(StubInfo::id).toList();
  }

  @Override
  public @Nullable String replaceStub(String scope, String id, Node document) {
    StubInfo replacement = stubs.replace(scope, id, document);
    return replacement == null ? null : replacement.id();
  }

  @Override
  public boolean removeStub(String scope, String id) {
    return stubs.remove(scope, id);
  }

  @Override
  public void clearStubs(@Nullable String scope) {
    if (scope == null) {
      stubs.clearAll();
    } else {
      stubs.clear(scope);
    }
  }

  @Override
  public List<StubInfo> unusedStubs(String scope) {
    return stubs.unused(scope);
  }

  @Override
  public synchronized void changeSchemas(Consumer<Map<String, String>> edit) {
    Map<String, String> texts = new LinkedHashMap<>(schemas.texts());
    edit.accept(texts);
    schemas.use(texts);
  }

  @Override
  public Journal.Excerpt calls(@Nullable String scope, @Nullable String method) {
    return engine.journal().read(scope, method);
  }

  @Override
  public @Nullable RecordedCall call(long id) {
    return engine.journal().find(id);
  }

  @Override
  public List<RecordedCall> openCalls() {
    return calls(null, null).calls().stream().filter(call -> call.status() == null).toList();
  }

  @Override
  public void clearCalls(@Nullable String scope) {
    if (scope == null) {
      engine.journal().clearAll();
    } else {
      engine.journal().clear(scope);
    }
  }

  @Override
  public Runnable follow(Follower follower) {
    Consumer<RecordedCall> listener = follower::ended;
    engine.journal().addListener(listener);
    return () -> engine.journal().removeListener(listener);
  }

  @Override
  public List<Held> streams() {
    return stubs.heldStreams().stream()
        .map(stream -> new Held(stream.id(), stream.method(), stream.scope()))
        .toList();
  }

  @Override
  public boolean push(long id, DynamicMessage reply) {
    Optional<HeldStream> stream = find(id);
    stream.ifPresent(found -> found.push(reply));
    return stream.isPresent();
  }

  @Override
  public boolean closeStream(long id, Status status) {
    Optional<HeldStream> stream = find(id);
    stream.ifPresent(found -> found.close(status));
    return stream.isPresent();
  }

  @Override
  public void reset(@Nullable String scope) {
    endStreams(scope);
    (scope == null ? engine.state().resetAll() : engine.state().reset(scope)).join();
    clearCalls(scope);
  }

  /** Ends the held streams of a scope, or for null of all, as a reset does. */
  public void endStreams(@Nullable String scope) {
    stubs.heldStreams().stream()
        .filter(stream -> scope == null || stream.scope().equals(scope))
        .forEach(stream -> stream.close(RESET));
  }

  private Optional<HeldStream> find(long id) {
    return stubs.heldStreams().stream().filter(stream -> stream.id() == id).findFirst();
  }
}

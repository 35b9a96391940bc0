package dev.understudy.stubs.control;

import com.google.protobuf.DynamicMessage;
import dev.understudy.core.RunningServer;
import dev.understudy.document.Node;
import dev.understudy.journal.Journal;
import dev.understudy.journal.RecordedCall;
import dev.understudy.stubs.model.StubInfo;
import dev.understudy.stubs.playing.HeldStream;
import dev.understudy.stubs.verify.Testimony;
import io.grpc.Status;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Acts on this server alone. */
public final class LocalControl extends ServerControl {
  private final RunningServer server;
  private volatile @Nullable String outage;

  public LocalControl(RunningServer server) {
    super(server);
    this.server = server;
  }

  @Override
  public void refresh() {}

  @Override
  public List<String> addStubs(String scope, List<Node> documents) {
    return library.add(scope, documents).stream().map(StubInfo::id).toList();
  }

  @Override
  public @Nullable String replaceStub(String scope, String id, Node document) {
    StubInfo replacement = library.replace(scope, id, document);
    return replacement == null ? null : replacement.id();
  }

  @Override
  public boolean removeStub(String scope, String id) {
    return library.remove(scope, id);
  }

  @Override
  public void clearStubs(@Nullable String scope) {
    if (scope == null) {
      library.clearAll();
    } else {
      library.clear(scope);
    }
  }

  @Override
  public List<StubInfo> unusedStubs(String scope) {
    return library.unused(scope);
  }

  @Override
  public synchronized void changeSchemas(Consumer<Map<String, String>> edit) {
    Map<String, String> texts = new LinkedHashMap<>(server.schemas().texts());
    edit.accept(texts);
    server.schemas().use(texts, true);
  }

  @Override
  public Testimony journal(@Nullable String scope, @Nullable String method) {
    Journal.Excerpt excerpt = engine.journal().readAll(scope, method);
    return new Testimony(excerpt.calls(), excerpt.dropped(), false);
  }

  @Override
  public @Nullable RecordedCall call(long id) {
    return engine.journal().find(id);
  }

  @Override
  public List<RecordedCall> openCalls() {
    return journal(null, null).calls().stream().filter(call -> call.status() == null).toList();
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
  protected List<Held> heldStreams() {
    return library.heldStreams().stream()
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
  public void rewindStubs(@Nullable String scope) {
    library.rewind(scope);
    engine.endEffects(scope);
    engine.stopReadingOn(scope);
  }

  @Override
  public void beginOutage(String scope) {
    setOutage(scope);
  }

  @Override
  public void endOutage() {
    setOutage(null);
  }

  @Override
  public @Nullable String outage() {
    return outage;
  }

  /** Makes {@link #outage} give this. */
  public synchronized void setOutage(@Nullable String scope) {
    outage = scope;
    server.setDown(scope != null);
  }

  private Optional<HeldStream> find(long id) {
    return library.heldStreams().stream().filter(stream -> stream.id() == id).findFirst();
  }
}

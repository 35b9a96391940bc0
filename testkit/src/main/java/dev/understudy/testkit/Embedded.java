package dev.understudy.testkit;

import com.google.protobuf.DynamicMessage;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Payload;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.engine.Engine;
import dev.understudy.input.SourceText;
import dev.understudy.journal.Journal;
import dev.understudy.journal.RecordedCall;
import dev.understudy.journal.RecordedMessage;
import dev.understudy.message.Messages;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.HeldStream;
import dev.understudy.stubs.StubInfo;
import dev.understudy.stubs.StubLibrary;
import dev.understudy.stubs.verify.Verdict;
import dev.understudy.stubs.verify.Verification;
import io.grpc.ClientInterceptor;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A server in this JVM. */
final class Embedded implements Backend {
  private static final Status RESET = Status.UNAVAILABLE.withDescription("the server was reset");

  private final Engine engine;
  private final StubLibrary stubs;
  private final Endpoint endpoint;
  private final Resources resources;
  private final Messages messages;

  Embedded(Engine engine, StubLibrary stubs, Endpoint endpoint, Resources resources) {
    this.engine = engine;
    this.stubs = stubs;
    this.endpoint = endpoint;
    this.resources = resources;
    this.messages = new Messages(engine.routes().schema());
  }

  @Override
  public Schema schema() {
    return engine.routes().schema();
  }

  @Override
  public String target() {
    return endpoint.target();
  }

  @Override
  public int port() {
    return endpoint.server().address().getPort();
  }

  @Override
  public ManagedChannel openChannel(List<ClientInterceptor> interceptors) {
    return endpoint.channels().apply(interceptors);
  }

  @Override
  public String addStub(String scope, Node document) {
    return stubs.add(scope, List.of(document)).get(0).id();
  }

  @Override
  public void addStubs(String scope, SourceText text) {
    stubs.add(scope, Documents.parse(text));
  }

  @Override
  public List<String> stubIds(String scope) {
    return stubs.list(scope).stream()
        .filter(stub -> stub.added() && stub.scope().equals(scope))
        .map(StubInfo::id)
        .toList();
  }

  @Override
  public void removeStub(String scope, String id) {
    stubs.remove(scope, id);
  }

  @Override
  public void clearStubs(String scope) {
    stubs.clear(scope);
  }

  @Override
  public void clearHistory(String scope) {
    held(scope).forEach(stream -> stream.close(RESET));
    engine.state().reset(scope).join();
    engine.journal().clear(scope);
  }

  @Override
  public Verdict verify(String scope, Node document) {
    return Verification.read(document, schema()).check(engine.journal(), stubs, scope);
  }

  @Override
  public Calls calls(String scope, @Nullable String method) {
    Journal.Excerpt excerpt = engine.journal().read(scope, method);
    return new Calls(
        excerpt.calls().stream().filter(RecordedCall::hasArrived).map(this::snapshot).toList(),
        excerpt.dropped());
  }

  @Override
  public List<Long> heldStreams(String scope, String method) {
    return held(scope)
        .filter(stream -> stream.method().equals(method))
        .map(HeldStream::id)
        .toList();
  }

  @Override
  public void push(String scope, long id, DynamicMessage reply) {
    held(scope)
        .filter(stream -> stream.id() == id)
        .findFirst()
        .orElseThrow(() -> new IllegalStateException("stream " + id + " has ended"))
        .push(reply);
  }

  @Override
  public void closeStream(String scope, long id, Status status) {
    held(scope).filter(stream -> stream.id() == id).forEach(stream -> stream.close(status));
  }

  @Override
  public void close() {
    // The engine goes first, so that open calls end with a status rather than a broken connection.
    engine.close();
    endpoint.server().close();
    resources.close();
  }

  private Stream<HeldStream> held(String scope) {
    return stubs.heldStreams().stream().filter(stream -> stream.scope().equals(scope));
  }

  private ReceivedCall snapshot(RecordedCall call) {
    // The status is read first: once it is there, nothing else changes.
    Status status = call.status();
    return new ReceivedCall(
        new ReceivedCall.Facts(
            call.id(),
            call.method(),
            MetadataValues.toMap(call.metadata()),
            call.deadline(),
            status,
            status != null && call.cancelled(),
            status != null && call.unmatched(),
            new ReceivedCall.Direction(call.requestCount(), payloads(call.requests())),
            new ReceivedCall.Direction(call.replyCount(), payloads(call.replies()))),
        messages);
  }

  private static List<Payload> payloads(List<RecordedMessage> recorded) {
    return recorded.stream().map(RecordedMessage::payload).toList();
  }
}

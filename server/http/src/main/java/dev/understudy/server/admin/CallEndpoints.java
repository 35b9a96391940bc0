package dev.understudy.server.admin;

import static dev.understudy.server.admin.Endpoint.ALL_SCOPES;
import static dev.understudy.server.admin.Endpoint.SCOPE;

import dev.understudy.journal.RecordedCall;
import dev.understudy.message.MessagePrinter;
import dev.understudy.message.Samples;
import dev.understudy.proxy.StubDraft;
import dev.understudy.stubs.verify.Testimony;
import dev.understudy.stubs.verify.Verdict;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** {@code /calls} and {@code /verify}. */
final class CallEndpoints {
  private final Administered server;
  private final Workers workers;
  private final Events events;

  CallEndpoints(Administered server, Workers workers) {
    this.server = server;
    this.workers = workers;
    this.events = new Events(server);
  }

  List<Endpoint> all() {
    return List.of(
        Endpoint.of(
            "GET /calls",
            this::list,
            SCOPE,
            ALL_SCOPES,
            "method",
            "unmatched",
            "messages",
            "limit"),
        Endpoint.of("DELETE /calls", this::clear, SCOPE, ALL_SCOPES),
        Endpoint.of(
            "GET /calls/events",
            this::follow,
            SCOPE,
            ALL_SCOPES,
            "method",
            "unmatched",
            "messages"),
        Endpoint.of("GET /calls/{id}/stub", this::draftStub),
        Endpoint.of("GET /calls/{id}", this::one, "messages"),
        Endpoint.of("POST /verify", this::verify, SCOPE, "source", "line"));
  }

  private Reply list(Query query) {
    CallJson form = CallJson.askedBy(query);
    int limit = query.number("limit", Integer.MAX_VALUE);
    Predicate<RecordedCall> filter = filter(query);
    Testimony excerpt = server.control().journal(query.scopeOrAll(), query.method(server.schema()));
    List<RecordedCall> calls =
        excerpt.calls().stream().filter(RecordedCall::hasArrived).filter(filter).toList();
    Map<String, @Nullable Object> summary =
        Json.object("total", calls.size(), "dropped", excerpt.dropped());
    if (excerpt.lost()) {
      summary.put("lost", true);
    }
    return new LongReply(
        workers,
        "calls",
        calls.subList(Math.max(0, calls.size() - limit), calls.size()).stream().map(form::describe),
        summary);
  }

  private Reply one(Query query) {
    return Reply.ok(CallJson.askedBy(query).describe(find(query)));
  }

  private Reply draftStub(Query query) {
    RecordedCall call = find(query);
    MessagePrinter printer = new MessagePrinter(call.schema()).withProtoNames();
    try {
      return Reply.ok(
          Json.object("yaml", StubDraft.of(call, type -> Samples.blank(type, printer))));
    } catch (IllegalArgumentException e) {
      throw new Refusal(409, String.valueOf(e.getMessage()));
    }
  }

  private RecordedCall find(Query query) {
    long id = query.id();
    RecordedCall call = server.control().call(id);
    if (call == null) {
      throw new Refusal(404, "the journal has no call " + id);
    }
    return call;
  }

  private Reply clear(Query query) {
    server.control().clearCalls(query.scopeOrAll());
    return Reply.done();
  }

  private Reply follow(Query query) {
    return events.open(filter(query), CallJson.askedBy(query));
  }

  private Reply verify(Query query) {
    Verdict verdict = server.control().verify(query.scope(), query.document());
    Map<String, @Nullable Object> json =
        Json.object(
            "passed", verdict.passed(), "settled", verdict.settled(), "message", verdict.message());
    if (!verdict.warnings().isEmpty()) {
      json.put("warnings", verdict.warnings());
    }
    return Reply.ok(json);
  }

  private Predicate<RecordedCall> filter(Query query) {
    String scope = query.scopeOrAll();
    String method = query.method(server.schema());
    boolean any = query.parameter("unmatched") == null;
    boolean unmatched = query.flag("unmatched");
    return call ->
        (scope == null || scope.equals(call.scope()))
            && (method == null || method.equals(call.method()))
            && (any || call.unmatched() == unmatched);
  }
}

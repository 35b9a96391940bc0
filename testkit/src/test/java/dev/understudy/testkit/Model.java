package dev.understudy.testkit;

import dev.understudy.testing.OpenCall;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** One scope as plain lists: its stubs, and what its clients have sent since the last reset. */
final class Model {
  /** Matches one id, or with -1 any. */
  static final class Stub {
    final String method;
    final long id;
    final boolean fails;
    final Stubbing real;
    boolean used;

    Stub(String method, long id, boolean fails, Stubbing real) {
      this.method = method;
      this.id = id;
      this.fails = fails;
      this.real = real;
    }
  }

  static final class Call {
    final String method;
    final OpenCall real;
    final List<Long> ids = new ArrayList<>();

    /** The latest id, which a reset does not take from the stubs. */
    long latest;

    /** Whether the client has sent anything since the last reset. */
    boolean heard = true;

    Status.Code ending;

    Call(String method, OpenCall real) {
      this.method = method;
      this.real = real;
    }
  }

  final Understudy view;
  final List<TestClient> clients;

  /** Newest first. */
  final List<Stub> stubs = new ArrayList<>();

  final List<Call> calls = new ArrayList<>();
  private final Model shared;

  Model(Understudy view, List<TestClient> clients, Model shared) {
    this.view = view;
    this.clients = clients;
    this.shared = shared;
  }

  Stream<Stub> stubsOf(String method) {
    return Stream.concat(stubs.stream(), shared == null ? Stream.empty() : shared.stubs.stream())
        .filter(stub -> stub.method.equals(method));
  }

  /** How a request is answered. */
  Status.Code answer(String method, long id) {
    Stub stub =
        stubsOf(method).filter(each -> each.id < 0 || each.id == id).findFirst().orElse(null);
    if (stub == null) {
      return Status.Code.UNIMPLEMENTED;
    }
    stub.used = true;
    return stub.fails ? Status.Code.ABORTED : Status.Code.OK;
  }

  List<Call> open() {
    return calls.stream().filter(call -> call.ending == null).toList();
  }

  /** Keeps the open calls, without what they have sent. */
  void forget() {
    calls.removeIf(call -> call.ending != null);
    for (Call call : calls) {
      call.ids.clear();
      call.heard = false;
    }
    stubs.forEach(stub -> stub.used = false);
  }
}

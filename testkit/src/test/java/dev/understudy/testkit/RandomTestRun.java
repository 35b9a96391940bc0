package dev.understudy.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;

/** Random calls and changes, after each of which the server's verdicts must be the model's. */
final class RandomTestRun {
  private static final List<String> METHODS = List.of("Get", "Watch", "Import", "Chat");
  private static final int IDS = 4;

  private final Random random;
  private final AdminClient admin;
  private final List<Model> scopes = new ArrayList<>();
  private final List<String> steps = new ArrayList<>();

  /** Changes and claims go to one server, and calls to any of some clients, which know no scope. */
  RandomTestRun(long seed, Understudy server, List<TestClient> clients) {
    random = new Random(seed);
    admin = new AdminClient(server.httpUrl(), new ConnectOptions());
    Model shared = new Model(server, clients, null);
    scopes.add(shared);
    for (String name : List.of("a", "b")) {
      List<TestClient> scoped =
          clients.stream().map(client -> client.withHeader("x-understudy-scope", name)).toList();
      scopes.add(new Model(server.scope(name), scoped, shared));
    }
  }

  void run(int length) {
    try {
      for (int i = 0; i < length; i++) {
        Model scope = pick(scopes);
        step(scope);
        check(scope);
        check(pick(scopes));
      }
    } catch (AssertionError e) {
      throw new AssertionError(e.getMessage() + "\nafter:\n" + String.join("\n", steps), e);
    }
    for (Model scope : scopes) {
      scope.open().forEach(call -> call.real.finish());
    }
    admin.send("POST", "/reset?allScopes=true", "");
  }

  private void step(Model scope) {
    int choice = random.nextInt(100);
    if (choice < 22) {
      addStub(scope);
    } else if (choice < 27 && !scope.stubs.isEmpty()) {
      note(scope, "remove a stub");
      scope.stubs.remove(random.nextInt(scope.stubs.size())).real.remove();
    } else if (choice < 36) {
      reset(scope, random.nextInt(3) > 0);
    } else if (choice < 39) {
      note(scope, "reload");
      admin.send(
          "PUT",
          "/schemas/more.proto",
          "syntax = 'proto3'; message M" + random.nextInt(1 << 30) + " {}");
    } else if (choice < 60) {
      wholeCall(scope, pick(METHODS));
    } else if (choice < 72 || scope.open().isEmpty()) {
      openStream(scope, pick(METHODS.subList(2, 4)));
    } else if (choice < 92) {
      send(scope, pick(scope.open()));
    } else {
      end(scope, pick(scope.open()));
    }
  }

  private void addStub(Model scope) {
    String method = pick(METHODS);
    long id = random.nextBoolean() ? -1 : random.nextInt(IDS);
    boolean fails = random.nextInt(5) == 0;
    note(scope, "stub " + method + " " + id + (fails ? " fails" : ""));
    Stubbing stub = scope.view.stub(method).when(id < 0 ? "{}" : "{id: " + id + "}");
    scope.stubs.add(
        0,
        new Model.Stub(method, id, fails, fails ? stub.error(Status.ABORTED) : stub.reply("{}")));
  }

  private void reset(Model scope, boolean keepStubs) {
    note(scope, keepStubs ? "reset, keeping stubs" : "reset");
    if (keepStubs) {
      admin.send(
          "POST",
          AdminClient.path("/reset", "scope", scope.view.scopeName(), "keepStubs", true),
          "");
    } else {
      scope.view.reset();
      scope.stubs.clear();
    }
    scope.forget();
  }

  /** Sends every request at once, so that some may come after the server has ended the call. */
  private void wholeCall(Model scope, String method) {
    boolean stream = METHODS.indexOf(method) >= 2;
    List<Long> ids = random.longs(stream ? 1 + random.nextInt(3) : 1, 0, IDS).boxed().toList();
    note(scope, "call " + method + " " + ids);
    Model.Call call = new Model.Call(method, pick(scope.clients).open(method));
    ids.forEach(id -> call.real.send("{id: " + id + "}"));
    call.ids.addAll(ids);
    call.ending = Status.Code.OK;
    for (long id : method.equals("Chat") ? ids : ids.subList(ids.size() - 1, ids.size())) {
      call.ending = call.ending == Status.Code.OK ? scope.answer(method, id) : call.ending;
    }
    assertThat(call.real.finish().code()).isEqualTo(call.ending);
    scope.calls.add(call);
    if (call.ending == Status.Code.ABORTED && stream) {
      // A request that a stalled client sent long after the error has reached no server.
      List<ReceivedCall> seen = scope.view.calls(method);
      int read = seen.get(seen.size() - 1).requests(Shop.Order.class).size();
      call.ids.subList(Math.min(read, ids.size()), ids.size()).clear();
    }
  }

  private void openStream(Model scope, String method) {
    // Without a stub the call is a miss, and ends by itself after a pause.
    if (scope.stubsOf(method).findAny().isPresent()) {
      note(scope, "open " + method);
      Model.Call call = new Model.Call(method, pick(scope.clients).open(method));
      scope.calls.add(call);
      send(scope, call);
    }
  }

  private void send(Model scope, Model.Call call) {
    long id = random.nextInt(IDS);
    String mark = "step " + steps.size();
    note(scope, "send " + id + " on " + call.method);
    call.real.send("{id: " + id + ", note: '" + mark + "'}");
    call.ids.add(id);
    call.latest = id;
    call.heard = true;
    if (call.method.equals("Import")) {
      scope.view.verify("Import").whenAny(Map.of("note", mark)).within(KitContract.LONG).atLeast(1);
      return;
    }
    Status.Code answer = scope.answer("Chat", id);
    if (answer == Status.Code.OK) {
      call.real.next();
    } else {
      call.ending = answer;
      assertThat(call.real.finish().code()).isEqualTo(answer);
    }
  }

  private void end(Model scope, Model.Call call) {
    boolean cancels = random.nextBoolean();
    note(scope, (cancels ? "cancel " : "finish ") + call.method);
    if (cancels) {
      call.ending = Status.Code.CANCELLED;
      call.real.cancel();
      long cancelled =
          scope.calls.stream()
              .filter(each -> each.method.equals(call.method) && each.ending == call.ending)
              .count();
      scope.view.verify(call.method).cancelled().within(KitContract.LONG).atLeast(cancelled);
    } else {
      call.ending =
          call.method.equals("Chat") ? Status.Code.OK : scope.answer("Import", call.latest);
      call.heard = true;
      assertThat(call.real.finish().code()).isEqualTo(call.ending);
    }
  }

  private void check(Model scope) {
    String method = pick(METHODS);
    long id = random.nextInt(IDS);
    Verifying claim = scope.view.verify(method);
    Predicate<Model.Call> fits = call -> true;
    switch (random.nextInt(4)) {
      case 0 -> {
        claim = claim.when("{id: " + id + "}");
        fits =
            call ->
                method.equals("Import")
                    ? !call.ids.isEmpty() && call.ids.get(call.ids.size() - 1) == id
                    : call.ids.contains(id);
      }
      case 1 -> {
        claim = claim.whenAny("{id: " + id + "}");
        fits = call -> call.ids.contains(id);
      }
      case 2 -> {
        claim = claim.whenSequence("[{id: " + id + "}]");
        fits = call -> call.ids.equals(List.of(id));
      }
      default -> {}
    }
    // A claim about an ending would wait for an open call.
    if (random.nextBoolean()
        && scope.open().stream().noneMatch(call -> call.method.equals(method))) {
      Status.Code code =
          pick(
              List.of(
                  Status.Code.OK,
                  Status.Code.ABORTED,
                  Status.Code.UNIMPLEMENTED,
                  Status.Code.CANCELLED));
      claim = claim.endedWith(code);
      fits = fits.and(call -> call.ending == code);
    } else {
      fits = fits.and(call -> call.heard);
    }
    long count =
        scope.calls.stream().filter(call -> call.method.equals(method)).filter(fits).count();
    Verifying asked = claim;
    asked.times(count);
    assertThat(passes(() -> asked.atLeast(count + 1))).isFalse();
    assertThat(passes(asked::never)).isEqualTo(count == 0);

    assertThat(passes(scope.view::verifyNoUnmatchedCalls))
        .as("no unmatched calls")
        .isEqualTo(
            scope.calls.stream().noneMatch(call -> call.ending == Status.Code.UNIMPLEMENTED));
    assertThat(passes(scope.view::verifyNoUnusedStubs))
        .as("no unused stubs")
        .isEqualTo(scope.stubs.stream().allMatch(stub -> stub.used));
    assertThat(scope.view.calls())
        .map(
            call ->
                call.method()
                    + call.requests(Map.class).stream().map(request -> request.get("id")).toList())
        .containsExactlyElementsOf(
            scope.calls.stream()
                .filter(call -> call.heard)
                .map(call -> "shop.Orders/" + call.method + call.ids)
                .toList());
  }

  private static boolean passes(Runnable claim) {
    try {
      claim.run();
      return true;
    } catch (AssertionError e) {
      assertThat(e).hasMessageNotContaining("cannot tell");
      return false;
    }
  }

  private void note(Model scope, String step) {
    steps.add("[" + scope.view.scopeName() + "] " + step);
  }

  private <T> T pick(List<T> options) {
    return options.get(random.nextInt(options.size()));
  }
}

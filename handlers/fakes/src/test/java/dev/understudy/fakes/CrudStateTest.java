package dev.understudy.fakes;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.understudy.call.Call;
import dev.understudy.schema.Schema;
import dev.understudy.state.Change;
import dev.understudy.state.State;
import dev.understudy.state.StateStore;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Records as state: scoped, seeded, reset, shared with others, and safe under concurrent calls. */
class CrudStateTest {
  private static final String BLOGS = "resource:everyday.Blog";
  private static final Schema SCHEMA = Stage.resource("everyday.proto");
  private static final Crud SEEDED =
      Crud.inferred().resources(Stage.yaml("Blog: {records: [{title: a}, {id: 5, title: b}]}"));

  /** Its store answers later and from another thread, as a remote one does. */
  @AutoClose
  private static final Stage STAGE = new Stage(SCHEMA, new Distant(StateStore.inMemory()));

  @BeforeEach
  void startFromTheSeeds() {
    STAGE.serve(SEEDED);
  }

  @Test
  void seedsAreInEveryScopeAndComeBackAfterAReset() {
    TestClient scoped = STAGE.client.withHeader(Call.SCOPE_HEADER, "mine");
    scoped.call("everyday.BlogService/DeleteBlog", "{blog_id: 5}").reply();
    scoped.call("everyday.BlogService/DeleteBlog", "{blog_id: 6}").reply();
    assertThat(ids(scoped)).isEmpty();
    assertThat(ids(STAGE.client)).containsExactly("6", "5");
    assertThat(STAGE.reply("CreateBlog", "{blog: {}}")).contains("'id':'7'");

    STAGE.engine.state().reset("mine").join();
    assertThat(ids(scoped)).containsExactly("6", "5");
    assertThat(ids(STAGE.client)).containsExactly("6", "5", "7");
  }

  @Test
  void othersReadAndWriteTheSameTable() {
    State state = STAGE.engine.state().scope(Call.SHARED_SCOPE);
    assertThat(state.get(BLOGS, "5").join()).isEqualTo("{\"id\":\"5\",\"title\":\"b\"}");

    state.apply(List.of(new Change.Put(BLOGS, "7", "{\"authorId\": \"script\"}"))).join();
    assertThat(STAGE.reply("ReadBlog", "{blog_id: 7}"))
        .isEqualTo("{'blog':{'id':'7','author_id':'script'}}");
    STAGE.reply("CreateBlog", "{blog: {author_id: 'client'}}");
    assertThat(state.list(BLOGS).join())
        .containsKeys("6", "5", "7")
        .containsEntry("8", "{\"id\":\"8\",\"author_id\":\"client\"}");
  }

  @Test
  void aRecordThatDoesNotFitIsNamedAndCanBeDeleted() {
    STAGE
        .engine
        .state()
        .scope("")
        .apply(List.of(new Change.Put(BLOGS, "7", "{\"author_id\": [1]}")))
        .join();
    assertThat(STAGE.call("ListBlog", "{}").error())
        .startsWith("INTERNAL: the stored Blog \"7\" does not fit the schema: ")
        .contains("author_id")
        .endsWith("delete the record, or reset");
    STAGE.reply("DeleteBlog", "{blog_id: 7}");
    assertThat(ids(STAGE.client)).containsExactly("6", "5");
  }

  @Test
  void concurrentCreatesEachGetAnIdOfTheirOwn() {
    List<Outcome> outcomes =
        atOnce(
            150,
            "everyday.BlogService/CreateBlog",
            i -> "{blog: {title: '" + "x".repeat(i == 0 ? 100_000 : 5000) + "'}}");
    assertThat(outcomes)
        .extracting(outcome -> Stage.trees(outcome).get(0).at("/blog/id").asInt())
        .containsExactlyInAnyOrderElementsOf(IntStream.range(7, 157).boxed().toList());
    assertThat(ids(STAGE.client)).hasSize(152);
  }

  @Test
  void ofConcurrentCallsOnOneIdExactlyOneWins() {
    assertThat(atOnce(40, "everyday.NoteService/Insert", i -> "{id: 'one'}"))
        .extracting(Outcome::code)
        .containsOnly(Status.Code.OK, Status.Code.ALREADY_EXISTS)
        .containsOnlyOnce(Status.Code.OK);
    assertThat(atOnce(40, "everyday.NoteService/Delete", i -> "{id: 'one'}"))
        .extracting(Outcome::code)
        .containsOnly(Status.Code.OK, Status.Code.NOT_FOUND)
        .containsOnlyOnce(Status.Code.OK);
  }

  @Test
  void concurrentUpdatesOfDifferentFieldsAreAllKept() {
    IntStream.range(0, 30).forEach(i -> STAGE.reply("addUser", "{}"));
    atOnce(
        60,
        "everyday.Accounts/editUser",
        i -> "{userId: " + (i / 2 + 1) + (i % 2 == 0 ? ", name: 'n'}" : ", email: 'e'}"));
    JsonNode users = STAGE.tree("getAllUsers", "{}").path("users");
    assertThat(Stage.each(users, "name")).hasSize(30).containsOnly("n");
    assertThat(Stage.each(users, "email")).containsOnly("e");
  }

  private static List<Outcome> atOnce(int count, String method, IntFunction<String> request) {
    List<OpenCall> calls =
        IntStream.range(0, count)
            .mapToObj(i -> STAGE.client.open(method).send(request.apply(i)))
            .toList();
    calls.forEach(OpenCall::halfClose);
    return calls.stream().map(OpenCall::awaitEnd).toList();
  }

  private static List<String> ids(TestClient client) {
    return Stage.trees(client.call("everyday.BlogService/ListBlog", "{}")).stream()
        .map(reply -> reply.at("/blog/id").asText())
        .toList();
  }

  private record Distant(StateStore store) implements StateStore {
    private static final Executor LATER =
        CompletableFuture.delayedExecutor(200, TimeUnit.MICROSECONDS, Runnable::run);

    @Override
    public State scope(String name) {
      State state = store.scope(name);
      return new State() {
        @Override
        public CompletableFuture<String> get(String table, String key) {
          return state.get(table, key).thenApplyAsync(value -> value, LATER);
        }

        @Override
        public CompletableFuture<Map<String, String>> list(String table) {
          return state.list(table).thenApplyAsync(value -> value, LATER);
        }

        @Override
        public CompletableFuture<Boolean> apply(List<Change> changes) {
          return state.apply(changes).thenApplyAsync(value -> value, LATER);
        }
      };
    }

    @Override
    public CompletableFuture<?> reset(String scope) {
      return store.reset(scope);
    }

    @Override
    public CompletableFuture<?> resetAll() {
      return store.resetAll();
    }
  }
}

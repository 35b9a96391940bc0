package dev.understudy.fakes;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.testing.Tools;
import io.grpc.Status;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Google's standard methods, on schemas from googleapis. */
class GoogleCrudTest {
  @AutoClose private static Stage stage;

  @BeforeAll
  static void load() {
    Path googleapis = Tools.npmPackage("google-proto-files");
    SchemaLoader loader = new SchemaLoader().importRoot(googleapis);
    Stream.of(
            "example/library/v1",
            "cloud/secretmanager/v1",
            "pubsub/v1/pubsub.proto",
            "cloud/workflows/v1")
        .forEach(name -> loader.path(googleapis.resolve("google/" + name)));
    stage = new Stage(loader.load());
  }

  @BeforeEach
  void startEmpty() {
    stage.serve(Crud.inferred());
  }

  @Test
  void booksLiveUnderShelves() {
    assertThat(stage.reply("CreateShelf", "{shelf: {theme: 'sea'}}"))
        .isEqualTo("{'name':'shelves/1','theme':'sea'}");
    stage.reply("CreateShelf", "{shelf: {}}");
    assertThat(addBook("shelves/1", "a")).isEqualTo("shelves/1/books/1");
    addBook("shelves/2", "b");
    addBook("shelves/1", "c");

    assertThat(titles("{parent: 'shelves/1'}")).containsExactly("a", "c");
    assertThat(titles("{parent: 'shelves/-'}")).containsExactly("a", "b", "c");
    assertThat(stage.call("DeleteShelf", "{name: 'shelves/2'}").error())
        .isEqualTo(
            "FAILED_PRECONDITION: \"shelves/2\" still has Book \"shelves/2/books/2\"; delete that first");
    stage.reply("DeleteBook", "{name: 'shelves/2/books/2'}");
    stage.reply("DeleteShelf", "{name: 'shelves/2'}");
    assertThat(stage.reply("ListShelves", "{}"))
        .isEqualTo("{'shelves':[{'name':'shelves/1','theme':'sea'}]}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          GetBook      | {name: 'shelves/1/books/9'}                    | NOT_FOUND: Book "shelves/1/books/9" does not exist
          GetBook      | {name: 'books/9'}                              | INVALID_ARGUMENT: "books/9" is not a valid name for Book; expected shelves/*/books/*
          CreateBook   | {parent: 'shelves/9', book: {}}                | NOT_FOUND: Shelf "shelves/9" does not exist
          CreateBook   | {book: {}}                                     | INVALID_ARGUMENT: the parent is required; expected shelves/*
          CreateBook   | {parent: 'shelves/-', book: {}}                | INVALID_ARGUMENT: "shelves/-" stands for many parents; name one
          ListBooks    | {parent: 'shelves/9'}                          | NOT_FOUND: Shelf "shelves/9" does not exist
          ListBooks    | {parent: 'rooms/1'}                            | INVALID_ARGUMENT: "rooms/1" is not a valid parent; expected shelves/*
          ListShelves  | {page_size: -1}                                | INVALID_ARGUMENT: page_size is -1; use zero or more
          ListShelves  | {page_token: '!'}                              | INVALID_ARGUMENT: the page token is not one that was given for this list
          CreateSecret | {parent: 'projects/p', secret: {}}             | INVALID_ARGUMENT: secret_id is required
          CreateSecret | {parent: 'projects/p', secret_id: 'a/b', secret: {}} | INVALID_ARGUMENT: secret_id cannot have a slash in it
          CreateSubscription | {name: 'projects/p/subscriptions/s'}     | INVALID_ARGUMENT: the topic of the Subscription is required
          """)
  void errorsAreThoseOfARealService(String method, String request, String error) {
    assertThat(stage.call(method, request).error()).isEqualTo(error);
  }

  @Test
  void anUpdateChangesWhatItsMaskNames() {
    stage.reply("CreateShelf", "{shelf: {}}");
    stage.reply("CreateBook", "{parent: 'shelves/1', book: {title: 't', author: 'a', read: true}}");
    String book = "book: {name: 'shelves/1/books/1', title: 'new'}";

    assertThat(stage.reply("UpdateBook", "{" + book + ", update_mask: 'read'}"))
        .endsWith("'author':'a','title':'t'}");
    assertThat(stage.reply("UpdateBook", "{" + book + "}")).endsWith("'author':'a','title':'new'}");
    assertThat(stage.call("UpdateBook", "{" + book + ", update_mask: 'author,colour'}").error())
        .isEqualTo("INVALID_ARGUMENT: the update mask has \"colour\", which is no field of Book");
    assertThat(stage.reply("GetBook", "{name: 'shelves/1/books/1'}")).contains("'author':'a'");
    assertThat(stage.reply("UpdateBook", "{" + book + ", update_mask: '*'}"))
        .isEqualTo("{'name':'shelves/1/books/1','title':'new'}");
  }

  @Test
  void pagesNeitherSkipNorRepeatWhileRecordsComeAndGo() {
    stage.reply("CreateShelf", "{shelf: {}}");
    IntStream.range(0, 20).forEach(i -> addBook("shelves/1", "b" + i));
    List<String> seen = new ArrayList<>();
    String token = "";
    do {
      JsonNode page =
          stage.tree(
              "ListBooks", "{parent: 'shelves/1', page_size: 6, page_token: '" + token + "'}");
      if (token.isEmpty()) {
        stage.reply("DeleteBook", "{name: 'shelves/1/books/7'}");
        addBook("shelves/1", "b20");
        assertThat(
                stage
                    .call(
                        "ListBooks",
                        "{parent: 'shelves/-', page_token: " + page.path("next_page_token") + "}")
                    .code())
            .isEqualTo(Status.Code.INVALID_ARGUMENT);
      }
      seen.addAll(Stage.each(page.path("books"), "title"));
      Stage.each(page.path("books"), "name")
          .forEach(name -> stage.reply("DeleteBook", "{name: '" + name + "'}"));
      token = page.path("next_page_token").asText();
    } while (!token.isEmpty());
    assertThat(seen)
        .isEqualTo(
            IntStream.rangeClosed(0, 20).filter(i -> i != 6).mapToObj(i -> "b" + i).toList());
  }

  @Test
  void aRecordThatIsCreatedAgainMovesToTheEndAndHidesNoOthers() {
    Consumer<String> create =
        id ->
            stage.reply(
                "CreateSecret",
                "{parent: 'projects/p', secret_id: "
                    + id
                    + ", secret: {replication: {automatic: {}}}}");
    List.of("a", "b", "c", "d").forEach(create);
    JsonNode token =
        stage.tree("ListSecrets", "{parent: 'projects/p', page_size: 1}").path("next_page_token");
    stage.reply("DeleteSecret", "{name: 'projects/p/secrets/b'}");
    create.accept("b");

    assertThat(
            Stage.each(
                stage
                    .tree("ListSecrets", "{parent: 'projects/p', page_token: " + token + "}")
                    .path("secrets"),
                "name"))
        .map(name -> name.replaceFirst(".*/", ""))
        .containsExactly("c", "d", "b");
  }

  /** Most rows are another shelf's, so a page must read further than its size. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 7})
  void pagesFollowAModelUnderRandomChanges(int size) {
    Random random = new Random(size);
    stage.reply("CreateShelf", "{shelf: {}}");
    stage.reply("CreateShelf", "{shelf: {}}");
    List<String> ahead = new ArrayList<>();
    int created = 0;
    String token = "";
    do {
      for (int more = created == 0 ? 150 : random.nextInt(3); more > 0; more--) {
        String shelf = random.nextInt(5) == 0 ? "shelves/1" : "shelves/2";
        addBook(shelf, "b");
        created++;
        if (shelf.endsWith("1")) {
          ahead.add("shelves/1/books/" + created);
        }
      }
      if (ahead.size() > 2 && random.nextBoolean()) {
        stage.reply("DeleteBook", "{name: '" + ahead.remove(random.nextInt(2)) + "'}");
      }
      JsonNode page =
          stage.tree(
              "ListBooks",
              "{parent: 'shelves/1', page_size: " + size + ", page_token: '" + token + "'}");
      List<String> due = ahead.subList(0, Math.min(size, ahead.size()));
      assertThat(Stage.each(page.path("books"), "name")).isEqualTo(due);
      due.clear();
      token = page.path("next_page_token").asText();
      assertThat(token.isEmpty()).isEqualTo(ahead.isEmpty());
    } while (!token.isEmpty());
  }

  @Test
  void secretsHaveChosenIdsTimesEtagsAndFieldBehaviour() {
    String create =
        "{parent: 'projects/p', secret_id: 's', secret: {labels: {a: '1', b: '2'}, ttl: '5s', create_time: '2001-01-01T00:00:00Z', replication: {automatic: {}}}}";
    JsonNode secret = stage.tree("CreateSecret", create);
    assertThat(secret.path("name").asText()).isEqualTo("projects/p/secrets/s");
    assertThat(Instant.parse(secret.path("create_time").asText()))
        .isAfter(Instant.now().minusSeconds(600));
    assertThat(secret.has("ttl")).as("input only").isFalse();
    assertThat(stage.call("CreateSecret", create).code()).isEqualTo(Status.Code.ALREADY_EXISTS);

    String update =
        "{secret: {name: 'projects/p/secrets/s', labels: {a: '3'}, etag: "
            + secret.path("etag")
            + "}, update_mask: 'labels.a'}";
    assertThat(stage.reply("UpdateSecret", update)).contains("'a':'3'", "'b':'2'");
    assertThat(stage.call("UpdateSecret", update).code()).isEqualTo(Status.Code.ABORTED);
    assertThat(
            stage
                .call(
                    "UpdateSecret",
                    "{secret: {name: 'projects/p/secrets/s', replication: {user_managed: {replicas: [{location: x}]}}}}")
                .error())
        .isEqualTo("INVALID_ARGUMENT: the replication of the Secret cannot be changed");
    assertThat(stage.tree("ListSecrets", "{parent: 'projects/p'}").path("total_size").asInt())
        .isEqualTo(1);
    assertThat(stage.reply("ListSecrets", "{parent: 'projects/p/locations/l'}")).isEqualTo("{}");
    assertThat(stage.describe("ListSecrets")).isEqualTo("CRUD list Secret by parent and filter");
  }

  @Test
  void pubsubNamesItsFieldsAfterItsResources() {
    stage.reply("CreateTopic", "{name: 'projects/p/topics/t'}");
    stage.reply("CreateTopic", "{name: 'projects/q/topics/t'}");
    assertThat(
            Stage.each(stage.tree("ListTopics", "{project: 'projects/q'}").path("topics"), "name"))
        .containsExactly("projects/q/topics/t");
    assertThat(stage.tree("GetTopic", "{topic: 'projects/p/topics/t'}").path("state").asText())
        .isEqualTo("ACTIVE");
    stage.reply("DeleteTopic", "{topic: 'projects/p/topics/t'}");
    assertThat(stage.call("GetTopic", "{topic: 'projects/p/topics/t'}").code())
        .isEqualTo(Status.Code.NOT_FOUND);
  }

  @Test
  void longRunningMethodsAreDoneAtOnce() {
    JsonNode created =
        stage.tree(
            "CreateWorkflow", "{parent: 'projects/p/locations/l', workflow_id: 'w', workflow: {}}");
    String name = created.at("/response/name").asText();
    assertThat(created.path("done").asBoolean()).isTrue();
    assertThat(name).isEqualTo("projects/p/locations/l/workflows/w");
    assertThat(
            stage.tree("DeleteWorkflow", "{name: '" + name + "'}").at("/response/@type").asText())
        .endsWith("google.protobuf.Empty");
    assertThat(stage.call("GetWorkflow", "{name: '" + name + "'}").code())
        .isEqualTo(Status.Code.NOT_FOUND);
  }

  @Test
  void theStandardFlagsAreObeyed() {
    Schema schema =
        Stage.text(
            """
            syntax = "proto3";
            import "google/api/resource.proto";
            import "google/protobuf/empty.proto";
            service Farm {
              rpc UpdateBarn(UpdateBarnRequest) returns (Barn);
              rpc CreateBarn(UpdateBarnRequest) returns (Barn);
              rpc DeleteBarn(DeleteBarnRequest) returns (google.protobuf.Empty);
              rpc CreateCow(Cow) returns (Cow);
              rpc GetCow(Cow) returns (Cow);
            }
            message Barn { option (google.api.resource).pattern = "barns/{barn}"; string name = 1; }
            message Cow { option (google.api.resource).pattern = "barns/{barn}/cows/{cow}"; string name = 1; }
            message UpdateBarnRequest { Barn barn = 1; bool allow_missing = 2; bool validate_only = 3; }
            message DeleteBarnRequest { string name = 1; bool allow_missing = 2; bool force = 3; }
            """);
    try (Stage farm = new Stage(schema).serve(Crud.inferred())) {
      farm.reply("CreateBarn", "{barn: {name: 'barns/b'}, validate_only: true}");
      assertThat(farm.call("UpdateBarn", "{barn: {name: 'barns/b'}}").code())
          .isEqualTo(Status.Code.NOT_FOUND);
      farm.reply("DeleteBarn", "{name: 'barns/b', allow_missing: true}");
      farm.reply("UpdateBarn", "{barn: {name: 'barns/b'}, allow_missing: true}");
      farm.reply("CreateCow", "{name: 'barns/b/cows/c'}");
      farm.reply("DeleteBarn", "{name: 'barns/b', force: true}");
      assertThat(farm.call("GetCow", "{name: 'barns/b/cows/c'}").code())
          .isEqualTo(Status.Code.NOT_FOUND);
    }
  }

  private static String addBook(String shelf, String title) {
    return stage
        .tree("CreateBook", "{parent: '" + shelf + "', book: {title: '" + title + "'}}")
        .path("name")
        .asText();
  }

  private static List<String> titles(String request) {
    return Stage.each(stage.tree("ListBooks", request).path("books"), "title");
  }
}

package dev.understudy.fakes;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.understudy.input.Problems;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import io.grpc.Status;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The shapes that hand-written services have. */
class EverydayCrudTest {
  @AutoClose private static final Stage STAGE = new Stage(Stage.resource("everyday.proto"));

  @BeforeEach
  void startEmpty() {
    STAGE.serve(Crud.inferred());
  }

  @Test
  void bareMessagesWithStringIds() {
    assertThat(STAGE.reply("List", "{}")).isEqualTo("{}");
    String id = STAGE.tree("Insert", "{title: 'a', content: 'x'}").path("id").asText();
    assertThat(UUID.fromString(id).version()).isEqualTo(4);
    assertThat(STAGE.reply("Insert", "{id: '0', title: 'b'}")).isEqualTo("{'id':'0','title':'b'}");
    assertThat(STAGE.call("Insert", "{id: '0'}").error())
        .isEqualTo("ALREADY_EXISTS: Note \"0\" already exists");

    STAGE.reply("Update", "{id: '" + id + "', title: 'c'}");
    assertThat(STAGE.reply("List", "{}"))
        .isEqualTo("{'notes':[{'id':'" + id + "','title':'c'},{'id':'0','title':'b'}]}");

    assertThat(STAGE.reply("Delete", "{id: '0'}")).isEqualTo("{}");
    for (String method : List.of("Get", "Update", "Delete")) {
      assertThat(STAGE.call(method, "{id: '0'}").error())
          .isEqualTo("NOT_FOUND: Note \"0\" does not exist");
      assertThat(STAGE.call(method, "{}").error())
          .isEqualTo("INVALID_ARGUMENT: the id of the Note is required");
    }
  }

  @Test
  void wrappedMessagesWithIntegerIdsAndAStreamedList() {
    assertThat(STAGE.reply("CreateBlog", "{blog: {author_id: 'ann'}}"))
        .isEqualTo("{'blog':{'id':'1','author_id':'ann'}}");
    STAGE.reply("CreateBlog", "{blog: {id: 2, author_id: 'bob'}}");
    STAGE.reply("CreateBlog", "{blog: {id: '9007199254740993', author_id: 'bob'}}");
    assertThat(STAGE.reply("CreateBlog", "{blog: {author_id: 'ann'}}")).contains("'id':'3'");
    assertThat(STAGE.call("CreateBlog", "{}").error())
        .isEqualTo("INVALID_ARGUMENT: blog is required");

    assertThat(STAGE.reply("DeleteBlog", "{blog_id: 3}")).isEqualTo("{'blog_id':'3'}");
    assertThat(STAGE.reply("CreateBlog", "{blog: {}}"))
        .as("an id is never used twice")
        .contains("'id':'4'");
    STAGE.reply("UpdateBlog", "{blog: {id: 1, author_id: 'ann', title: 't'}}");
    assertThat(STAGE.reply("ReadBlog", "{blog_id: 1}"))
        .isEqualTo("{'blog':{'id':'1','author_id':'ann','title':'t'}}");
    assertThat(STAGE.call("ListBlog", "{}").replies()).hasSize(4);
    assertThat(STAGE.call("ListBlog", "{author_id: 'bob'}").replies())
        .containsExactly(
            "{'blog':{'id':'2','author_id':'bob'}}",
            "{'blog':{'id':'9007199254740993','author_id':'bob'}}");
  }

  @Test
  void requestsMadeOfTheResourcesFields() {
    Instant before = Instant.now().minusSeconds(1);
    assertThat(STAGE.reply("addUser", "{name: 'Ann', email: 'a@x', password: 'p'}"))
        .isEqualTo("{'userId':1}");
    STAGE.reply("addUser", "{name: 'Bob'}");
    STAGE.reply("addUser", "{name: 'Cy'}");
    JsonNode added = STAGE.tree("findUserById", "1");
    assertThat(Instant.parse(added.path("createdAt").asText())).isAfter(before);

    JsonNode edited = STAGE.tree("editUser", "{userId: 1, email: 'b@x'}");
    assertThat(edited.path("name").asText()).isEqualTo("Ann");
    assertThat(edited.path("email").asText()).isEqualTo("b@x");
    assertThat(edited.path("createdAt")).isEqualTo(added.path("createdAt"));
    assertThat(Instant.parse(edited.path("updatedAt").asText()))
        .isAfter(added.path("updatedAt").asText());

    JsonNode page = STAGE.tree("getAllUsers", "{page: 2, limit: 2}");
    assertThat(Stage.each(page.path("users"), "name")).containsExactly("Cy");
    assertThat(page.path("total").asInt()).isEqualTo(3);
    assertThat(STAGE.reply("removeUser", "2")).isEqualTo("{'success':true}");
    assertThat(Stage.each(STAGE.tree("getAllUsers", "{}").path("users"), "name"))
        .containsExactly("Ann", "Cy");
  }

  @Test
  void aNaturalKeyAndAnUpsert() {
    STAGE.reply("SaveCategory", "{code: 'a', label: 'old'}");
    STAGE.reply("SaveCategory", "{code: 'b'}");
    STAGE.reply("SaveCategory", "{code: 'a', label: 'new'}");
    assertThat(STAGE.reply("GetCategory", "{code: 'b'}")).isEqualTo("{'code':'b'}");
    assertThat(STAGE.call("GetCategories", "{}").replies())
        .containsExactly("{'code':'a','label':'new'}", "{'code':'b'}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Insert              | CRUD create Note
          ReadBlog            | CRUD get Blog by id
          ListBlog            | CRUD list Blog by author_id
          addUser             | CRUD create UserInfo [ignores password; see resources.UserInfo.fields]
          SaveCategory        | CRUD upsert Category by code
          GetCategoryByLabel  | not CRUD: Label has no field for the code of the Category; resources.Category.fields can map one
          RemoveCategoryLabel | not CRUD: no message is named like "category label"; resources.Category.methods.RemoveCategoryLabel can be delete
          DeleteCategories    | not CRUD: it works on several records, and Empty has no one list of them or of their ids
          AddCategory         | not CRUD: only a list can be a stream, and only of replies
          Retire              | not CRUD: no verb like Create or Get in its name; resources.Category.methods.Retire can be delete
          GetHero             | not CRUD: no method creates any Hero; give some in resources.Hero.records
          CreateLabel         | not CRUD: Label has no id field; name one in resources.Label.id
          """)
  void listingsSayWhatWasInferredOrWhyNot(String method, String description) {
    assertThat(STAGE.describe(method)).isEqualTo(description);
  }

  @Test
  void whatIsUnboundGoesToTheNextHandler() {
    assertThat(STAGE.call("GetHero", "{id: '1'}").code()).isEqualTo(Status.Code.UNIMPLEMENTED);
  }

  @Test
  void withASeedAssignedIdsRepeat() {
    String first = STAGE.serve(Crud.inferred().seed(5)).reply("Insert", "{}");
    assertThat(STAGE.reply("Insert", "{}")).isNotEqualTo(first);
    assertThat(STAGE.serve(Crud.inferred().seed(5)).reply("Insert", "{}")).isEqualTo(first);
  }

  @Test
  void assignedIdsMeetTheirRules() {
    Schema schema =
        Stage.text(
            """
            syntax = "proto3";
            import "buf/validate/validate.proto";
            service Tickets { rpc Create(Ticket) returns (Ticket); }
            message Ticket { string id = 1 [(buf.validate.field).string.pattern = "^T-[0-9]{5}$"]; }
            """);
    try (Stage stage = new Stage(schema).serve(Crud.inferred())) {
      assertThat(stage.tree("Create", "{}").path("id").asText()).matches("T-\\d{5}");
    }
  }

  @Test
  void settingsOverrideTheMapping() {
    STAGE.serve(
        Crud.inferred()
            .resources(
                Stage.yaml(
                    "{Category: {methods: {Retire: delete, GetCategories: none}}, Label: {id: label}}")));
    STAGE.reply("SaveCategory", "{code: 'a'}");
    STAGE.reply("Retire", "{code: 'a'}");
    assertThat(STAGE.call("GetCategory", "{code: 'a'}").code()).isEqualTo(Status.Code.NOT_FOUND);
    assertThat(STAGE.describe("GetCategories")).isEqualTo("not CRUD: the settings say so");
    assertThat(STAGE.describe("CreateLabel")).isEqualTo("CRUD create Label");
  }

  @Test
  void declaredOnlyLeavesTheRestAlone() {
    STAGE.serve(Crud.declaredOnly().resources(Stage.yaml("Hero: {records: [{id: 1, name: Ann}]}")));
    assertThat(STAGE.reply("GetHero", "{id: '1'}")).isEqualTo("{'id':1,'name':'Ann'}");
    assertThat(STAGE.call("GetHero", "{id: 'one'}").error())
        .isEqualTo("INVALID_ARGUMENT: \"one\" is not a valid id for Hero");
    assertThat(STAGE.describe("Insert")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          [Note]                                 | 1:1: resources
          Nots: {}                               | 1:1: no message "Nots"; did you mean "Note"?
          Note: {record: []}                     | 1:8:
          Note: {id: titel}                      | 1:12:
          UserInfo: {id: createdAt}              | 1:16: createdAt cannot be an id; name a string or integer field
          Label: {}                              | 1:1: cannot tell which field of Label is its id; name it with "id"
          Note: {methods: {Insert: make}}        | 1:26: no action "make"
          Note: {methods: {Nothing: get}}        | 1:18:
          Note: {methods: {Retire: list}}        | 1:18: Retire cannot list Note: Empty has no list of Note
          Note: {records: [{id: a}, {id: a}]}    | 1:27: Note "a" is listed twice; remove one
          Hero: {records: [{id: one}]}           | 1:23:
          {Note: {}, everyday.Note: {}}          | 1:12: everyday.Note is also set at understudy.yaml:1:2; merge the two
          """)
  void mistakesInTheSettingsNameTheirPlace(String resources, String start) {
    Problems problems = new Problems();
    Crud.inferred().resources(Stage.yaml(resources)).addTo(Routes.builder(STAGE.schema), problems);
    assertThat(problems.errors()).singleElement().asString().startsWith("understudy.yaml:" + start);
  }
}

package dev.understudy.fakes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.input.Problems;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import dev.understudy.state.Change;
import io.grpc.Status;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Services that follow no standard, with input types, other kinds of key, and settings that help.
 */
class ShapesTest {
  private static final Schema SCHEMA =
      Stage.text(
          """
      syntax = "proto3";
      package grpc.demo;
      import "google/protobuf/empty.proto";
      service Shop {
        rpc CreateOrder(CreateOrderRequest) returns (Order);
        rpc GetOrder(OrderId) returns (Order);
        rpc ListOrders(OrderQuery) returns (Orders);
        rpc UpdateOrderStatus(StatusChange) returns (Order);
        rpc CreateOrders(Orders) returns (Orders);
        rpc DeleteOrders(OrderIds) returns (Deleted);
        rpc RemoveOrder(Unlink) returns (google.protobuf.Empty);
        rpc CreatePod(Pod) returns (Pod);
        rpc GetPod(PodKey) returns (Pod);
        rpc UpdatePod(Pod) returns (Pod);
        rpc DeletePod(PodKey) returns (google.protobuf.Empty);
        rpc ListPods(Space) returns (stream Pod);
        rpc CreateBucket(Bucket) returns (Bucket);
        rpc DescribeBucket(BucketName) returns (Bucket);
        rpc GetConfig(google.protobuf.Empty) returns (Config);
        rpc SetConfig(Config) returns (Config);
      }
      enum Status { NEW = 0; PAID = 1; }
      message Order { int32 id = 1; string buyer = 2; repeated Line lines = 3; Status status = 4; map<string, Line> gifts = 5; }
      message Line { enum Size { NO_SIZE = 0; SMALL = 1; LARGE = 2; } string sku = 1; int32 count = 2; Size size = 3; int32 price = 4; }
      message LineInput { enum Size { ANY = 0; LARGE = 1; HUGE = 2; } string sku = 1; int64 count = 2; Size size = 3; string memo = 4; }
      message CreateOrderRequest { string buyer = 1; repeated LineInput lines = 2; map<string, LineInput> gifts = 3; }
      message OrderId { int32 id = 1; }
      message OrderIds { repeated int32 ids = 1; }
      message OrderQuery { repeated int32 ids = 1; string who = 2; string q = 3; }
      message Orders { repeated Order orders = 1; }
      message Deleted { int32 deleted_count = 1; }
      message StatusChange { int32 order_id = 1; Status new_status = 2; string buyer = 3; }
      message Unlink { int32 order_id = 1; int32 basket_id = 2; }
      message Pod { string name = 1; string namespace = 2; string image = 3; }
      message PodKey { string namespace = 1; string name = 2; }
      message Space { string namespace = 1; }
      message Bucket { string name = 1; int32 size = 2; }
      message BucketName { string bucket_name = 1; bool verbose = 2; }
      message Config { int32 level = 1; }
      """);

  @AutoClose private static final Stage STAGE = new Stage(SCHEMA);

  @BeforeEach
  void startEmpty() {
    STAGE.serve(Crud.inferred());
  }

  @Test
  void itemsOfAnInputTypeAreKeptFieldByField() {
    assertThat(
            STAGE.reply(
                "CreateOrder", "{lines: [{sku: a, count: 2, size: LARGE}], gifts: {g: {sku: b}}}"))
        .isEqualTo(
            "{'id':1,'lines':[{'sku':'a','count':2,'size':'LARGE'}],'gifts':{'g':{'sku':'b'}}}");
    assertThat(STAGE.call("CreateOrder", "{lines: [{size: HUGE}]}").error())
        .isEqualTo("INVALID_ARGUMENT: size is HUGE, which grpc.demo.Line.size cannot hold");
    assertThat(STAGE.call("CreateOrder", "{lines: [{count: 4294967297}]}").code())
        .isEqualTo(Status.Code.INVALID_ARGUMENT);
  }

  @Test
  void aMethodNamedAfterAFieldChangesOnlyThat() {
    STAGE.reply("CreateOrder", "{buyer: ann}");

    STAGE.reply("UpdateOrderStatus", "{order_id: 1, new_status: PAID, buyer: bo}");

    assertThat(STAGE.reply("GetOrder", "{id: 1}"))
        .isEqualTo("{'id':1,'buyer':'ann','status':'PAID'}");
    assertThat(STAGE.reply("UpdateOrderStatus", "{order_id: 1}"))
        .isEqualTo("{'id':1,'buyer':'ann'}");
  }

  @Test
  void aPluralIsABatch() {
    STAGE.reply("CreateOrders", "{orders: [{}, {}, {buyer: cy}]}");

    assertThat(STAGE.reply("ListOrders", "{ids: [3, 9]}"))
        .isEqualTo("{'orders':[{'id':3,'buyer':'cy'}]}");
    assertThat(STAGE.reply("DeleteOrders", "{ids: [1, 3]}")).isEqualTo("{'deleted_count':2}");
    assertThat(STAGE.reply("ListOrders", "{}")).isEqualTo("{'orders':[{'id':2}]}");
  }

  @Test
  void aCompoundKeyTellsLikeNamesApart() {
    STAGE.reply("CreatePod", "{namespace: 'a', name: 'b/c', image: one}");
    STAGE.reply("CreatePod", "{namespace: 'a/b', name: 'c', image: two}");
    STAGE.reply("CreatePod", "{name: 'c', image: three}");

    assertThat(STAGE.reply("GetPod", "{namespace: 'a/b', name: c}")).contains("two");
    assertThat(STAGE.reply("GetPod", "{name: c}")).contains("three");
    assertThat(STAGE.call("GetPod", "{namespace: a, name: c}").code())
        .isEqualTo(Status.Code.NOT_FOUND);
    assertThat(STAGE.call("CreatePod", "{namespace: a}").error())
        .contains("the name of the Pod is required");
    assertThat(STAGE.call("ListPods", "{namespace: a}").replies())
        .containsExactly("{'name':'b/c','namespace':'a','image':'one'}");
  }

  @ParameterizedTest
  @ValueSource(strings = {"old", "with/slash"})
  void aRecordStoredUnderItsNameAloneStillOpens(String name) {
    STAGE
        .engine
        .state()
        .scope("")
        .apply(
            List.of(
                new Change.Put(
                    "resource:grpc.demo.Pod",
                    name,
                    "{\"name\": \"" + name + "\", \"namespace\": \"a\"}")))
        .join();
    String key = "namespace: a, name: '" + name + "'";

    assertThat(STAGE.call("CreatePod", "{" + key + "}").code())
        .isEqualTo(Status.Code.ALREADY_EXISTS);
    STAGE.reply("UpdatePod", "{" + key + ", image: new}");
    assertThat(STAGE.call("ListPods", "{}").replies())
        .containsExactly("{'name':'" + name + "','namespace':'a','image':'new'}");
    STAGE.reply("DeletePod", "{" + key + "}");
    assertThat(STAGE.call("ListPods", "{}").replies()).isEmpty();
  }

  @Test
  void aNameIsAKeyAndSomeThingsNeedNone() {
    STAGE.reply("CreateBucket", "{name: b, size: 1}");
    assertThat(STAGE.reply("DescribeBucket", "{bucket_name: b}"))
        .isEqualTo("{'name':'b','size':1}");

    assertThat(STAGE.reply("GetConfig", "{}")).isEqualTo("{}");
    STAGE.reply("SetConfig", "{level: 2}");
    assertThat(STAGE.reply("GetConfig", "{}")).isEqualTo("{'level':2}");
  }

  @Test
  void theSettingsThatTheListingNamesBindTheRest() {
    assertThat(STAGE.describe("CreateOrder"))
        .isEqualTo(
            "CRUD create Order [ignores lines.memo, gifts.memo; see resources.Order.fields]");
    assertThat(STAGE.describe("ListOrders"))
        .isEqualTo("CRUD list Order by ids [ignores who, q; see resources.Order.fields]");
    assertThat(STAGE.describe("RemoveOrder"))
        .contains("may only link", "set resources.Order.methods.RemoveOrder to delete");

    STAGE.serve(
        Crud.inferred()
            .resources(
                Stage.yaml(
                    """
        Order: {fields: {who: buyer, q: filter}, methods: {RemoveOrder: delete}, records: [{buyer: ann}, {buyer: bo}, {buyer: bo}]}
        Pod: {id: [namespace, name], records: [{namespace: a, name: b}]}
        """)));

    STAGE.reply("RemoveOrder", "{order_id: 3}");
    assertThat(STAGE.reply("ListOrders", "{who: bo, q: 'id > 0'}"))
        .isEqualTo("{'orders':[{'id':2,'buyer':'bo'}]}");
    assertThat(STAGE.reply("GetPod", "{namespace: a, name: b}")).contains("'name':'b'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      whoo: buyer | no request of this resource has a field "whoo"; did you mean "who"?
      who: byer   | who cannot stand for "byer"
      who: status | who cannot stand for "status"
      """)
  void aMappingThatDoesNothingIsAnError(String mapping, String error) {
    Problems problems = new Problems();
    Crud.inferred()
        .resources(Stage.yaml("Order: {fields: {" + mapping + "}}"))
        .addTo(Routes.builder(SCHEMA), problems);

    assertThat(problems.errors())
        .singleElement()
        .asString()
        .startsWith("understudy.yaml:1:18: " + error);
  }

  private static final Schema TRAPS =
      Stage.text(
          """
      syntax = "proto3";
      import "google/api/field_behavior.proto";
      import "google/protobuf/field_mask.proto";
      service Docs {
        rpc CreateDoc(Doc) returns (Doc);
        rpc GetDoc(DocQuery) returns (Doc);
        rpc DeleteDoc(DocName) returns (Nothing);
        rpc UpdateDoc(DocUpdate) returns (Doc);
      }
      service Users {
        rpc CreateUser(User) returns (User);
        rpc GetUser(Id) returns (User);
        rpc UpdateUser(UserUpdate) returns (User);
        rpc RemoveUsers(Members) returns (Nothing);
        rpc BatchCreateUsers(NewUsers) returns (UserList);
        rpc BatchDeleteUsers(TeamUsers) returns (Nothing);
        rpc UpdateUserPassword(Passwords) returns (User);
        rpc UpdateUserAddress(Move) returns (User);
        rpc GetUserHistory(Id) returns (Nothing);
        rpc Ban(Id) returns (User);
      }
      message Nothing {}
      message Id { int32 id = 1; }
      message Net { string zone = 1 [(google.api.field_behavior) = IMMUTABLE]; int32 port = 2; }
      message Doc { string name = 1; int32 version = 2; string kind = 3; Net net = 4; }
      message DocQuery { string name = 1; int32 version = 2; string kind = 3; }
      message DocName { string name = 1; }
      message DocUpdate { Doc doc = 1; google.protobuf.FieldMask update_mask = 2; }
      message Address { string city = 1; string zip = 2; }
      message User { int32 id = 1; string team_id = 2; string password = 3; Address address = 4; }
      message UserUpdate { int32 id = 1; string team_id = 2; google.protobuf.FieldMask update_mask = 3; }
      message UserList { repeated User users = 1; }
      message Members { string group = 1; repeated int32 user_ids = 2; }
      message NewUser { User user = 1; bool validate_only = 2; }
      message NewUsers { string team_id = 1; repeated NewUser requests = 2; }
      message TeamUsers { string team_id = 1; repeated Id users = 2; }
      message Passwords { int32 id = 1; string password = 2; string new_password = 3; }
      message Move { int32 id = 1; Address address = 2; google.protobuf.FieldMask update_mask = 3; }
      """);

  @Test
  void aFieldThatGetMerelySharesIsNoPartOfTheKey() {
    try (Stage stage = new Stage(TRAPS).serve(Crud.inferred())) {
      stage.reply("CreateDoc", "{name: 'd', version: 1, kind: 'memo', net: {zone: 'eu', port: 1}}");
      assertThat(stage.reply("GetDoc", "{name: 'd'}")).contains("memo");
      assertThat(stage.call("UpdateDoc", "{doc: {name: 'd'}, update_mask: 'net'}").error())
          .contains("net of the Doc has a field that cannot be changed");
      assertThat(stage.reply("UpdateDoc", "{doc: {name: 'd'}, update_mask: '*'}"))
          .isEqualTo("{'name':'d','net':{'zone':'eu'}}");
      assertThat(stage.reply("DeleteDoc", "{name: 'd'}")).isEqualTo("{}");
    }
  }

  @Test
  void nothingIsTakenForADeleteUnlessItsNameAndFieldsSaySo() {
    try (Stage stage = new Stage(TRAPS).serve(Crud.inferred())) {
      assertThat(stage.describe("RemoveUsers"))
          .contains("not CRUD: it may only link a User to what group names");
      assertThat(stage.describe("GetUserHistory") + stage.describe("Ban")).doesNotContain("delete");
    }
  }

  @Test
  void whatABatchSaysOnceHoldsForEachItem() {
    try (Stage stage = new Stage(TRAPS).serve(Crud.inferred())) {
      stage.reply("BatchCreateUsers", "{requests: [{user: {id: 1}, validate_only: true}]}");
      assertThat(
              stage
                  .call(
                      "BatchCreateUsers",
                      "{requests: [{user: {}, validate_only: true}, {user: {}}]}")
                  .error())
          .contains("must only validate, or none");
      assertThat(stage.reply("BatchCreateUsers", "{team_id: 'a', requests: [{user: {id: 1}}]}"))
          .isEqualTo("{'users':[{'id':1,'team_id':'a'}]}");
      assertThat(
              stage.call("BatchDeleteUsers", "{team_id: 'b', users: [{id: 1}]}").status().getCode())
          .isEqualTo(Status.Code.NOT_FOUND);
    }
  }

  @Test
  void anUpdateChangesWhatItNamesAndNoMore() {
    try (Stage stage = new Stage(TRAPS).serve(Crud.inferred())) {
      stage.reply("CreateUser", "{password: 'old', address: {city: 'Rome', zip: '1'}}");
      stage.reply("UpdateUserPassword", "{id: 1, password: 'old', new_password: 'new'}");
      assertThat(
              stage.reply("UpdateUserAddress", "{id: 1, address: {zip: '2'}, update_mask: 'zip'}"))
          .isEqualTo("{'id':1,'password':'new','address':{'city':'Rome','zip':'2'}}");
      assertThat(stage.call("UpdateUser", "{id: 1, update_mask: 'password'}").error())
          .contains("which this request cannot carry");
      assertThat(stage.call("UpdateUser", "{id: 1, update_mask: '*,bogus'}").error())
          .contains("bogus");
    }
  }
}

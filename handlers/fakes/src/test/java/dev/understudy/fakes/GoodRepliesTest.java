package dev.understudy.fakes;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.understudy.document.Documents;
import dev.understudy.message.Samples;
import dev.understudy.schema.Schema;
import java.util.Collections;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Fake replies that a client's own logic takes for success. */
class GoodRepliesTest {
  private static final Schema SCHEMA =
      Stage.text(
          """
      syntax = "proto3";
      import "google/protobuf/wrappers.proto";
      service Feed {
        rpc Count(Post) returns (CountResponse);
        rpc Publish(PublishRequest) returns (PublishResponse);
        rpc BatchGetPosts(Ids) returns (Posts);
        rpc Moderate(PublishRequest) returns (Posts);
        rpc ListPosts(Query) returns (Posts);
      }
      enum ErrorCode { Success = 0; Broken = 1; Denied = 2; }
      enum Fault { FAULT_UNSPECIFIED = 0; DISK = 1; }
      message Status { ErrorCode error_code = 1; int32 code = 2; string reason = 3; bool retriable = 4; }
      message Partial { int64 rejected_spans = 1; string error_message = 2; }
      message CountResponse {
        enum Result { UNKNOWN = 0; FAILED = 1; SUCCEEDED = 2; TIMED_OUT = 3; }
        Status status = 1; int32 books = 2; int32 failed_count = 3; repeated uint32 err_index = 4; Partial partial_success = 5;
        Fault error = 6; Result result = 7; int32 ret_code = 8; int32 http_status = 9; int32 max_failures = 10;
      }
      message Post { int64 id = 1; string text = 2; }
      message Ids { repeated int64 post_ids = 1; }
      message Posts { repeated Post posts = 1; bytes next_page_token = 2; }
      message PublishRequest { repeated string tags = 1; repeated Post messages = 2; }
      message PublishResponse { repeated int32 message_ids = 1; }
      message Query { google.protobuf.Int32Value page_size = 1; bytes page_token = 2; }
      """);

  @AutoClose private static final Stage STAGE = new Stage(SCHEMA).serve(new FakeData());

  @RepeatedTest(10)
  void nothingInAReplyTellsOfFailure() {
    assertThat(STAGE.reply("Count", "{}"))
        .matches(
            "\\{'status':\\{},'books':\\d+,'result':'SUCCEEDED','http_status':200,'max_failures':\\d+}");
  }

  @Test
  void norInAStarterStub() {
    assertThat(Documents.valueToJson(Samples.reply(SCHEMA.method("Count"), SCHEMA, 3)))
        .isEqualTo(
            "{\"status\":{\"error_code\":\"Success\",\"code\":0},\"books\":1,\"result\":\"SUCCEEDED\",\"ret_code\":0,\"http_status\":200}");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 6, 3000})
  void eachMessageGetsAnIdOfItsOwn(int count) {
    JsonNode ids =
        STAGE
            .tree(
                "Publish",
                "{tags: [a, b], messages: ["
                    + String.join(",", Collections.nCopies(count, "{}"))
                    + "]}")
            .path("message_ids");

    assertThat(ids).hasSize(count).doesNotHaveDuplicates();
  }

  @Test
  void eachEntryIsAboutItsItem() {
    assertThat(
            Stage.each(STAGE.tree("BatchGetPosts", "{post_ids: [7, 5, 7, 9]}").path("posts"), "id"))
        .containsExactly("7", "5", "7", "9");
    assertThat(
            Stage.each(
                STAGE.tree("Moderate", "{messages: [{text: a}, {text: b}]}").path("posts"), "text"))
        .containsExactly("a", "b");
    assertThat(STAGE.call("Publish", "{messages: [" + "{},".repeat(10_000) + "{}]}").error())
        .isEqualTo("RESOURCE_EXHAUSTED: fake data answers at most 10000 messages");
  }

  @Test
  void aTokenOfBytesLeadsToTheRest() {
    JsonNode first = STAGE.tree("ListPosts", "{page_size: 2}");
    JsonNode rest = STAGE.tree("ListPosts", "{page_token: " + first.path("next_page_token") + "}");

    assertThat(first.path("posts")).hasSize(2);
    assertThat(rest.path("posts")).hasSize(3);
    assertThat(rest.has("next_page_token")).isFalse();
  }

  @RepeatedTest(5)
  void whatAMethodIsAskedForStaysInItsReply() {
    try (Stage stage =
        new Stage(
                Stage.text(
                    """
      syntax = "proto3";
      import "google/rpc/status.proto";
      service Jobs {
        rpc ListFailedJobs(Job) returns (ListFailedJobsResponse);
        rpc ShowJobs(Filter) returns (ShowJobsResponse);
        rpc Pay(Job) returns (PayResponse);
        rpc BatchWrite(Writes) returns (BatchWriteResponse);
      }
      message Job { int32 id = 1; }
      message Filter { repeated string job_names = 1; repeated float vector = 2; }
      message ListFailedJobsResponse { repeated Job failed_jobs = 1; }
      message ShowJobsResponse { repeated Job jobs = 1; }
      message PayResponse {
        enum Outcome { NONE = 0; DECLINED = 1; PAID = 2; FAILED = 3; }
        Outcome status = 1; bool canceled = 2; string fail_reason = 3; string errmsg = 4;
      }
      message Writes { repeated Job writes = 1; }
      message BatchWriteResponse { repeated google.rpc.Status status = 1; }
      """))
            .serve(new FakeData())) {
      assertThat(stage.tree("ListFailedJobs", "{}").path("failed_jobs")).hasSize(5);
      assertThat(stage.tree("ShowJobs", "{vector: [1, 2, 3, 4, 5]}").path("jobs").size())
          .isBetween(1, 3);
      assertThat(stage.reply("Pay", "{}")).isEqualTo("{'status':'PAID'}");
      assertThat(stage.reply("BatchWrite", "{writes: [{}, {}]}")).isEqualTo("{'status':[{},{}]}");
    }
  }
}

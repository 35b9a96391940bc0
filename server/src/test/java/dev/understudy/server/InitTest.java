package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.testing.ChildServer;
import dev.understudy.testing.Command;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InitTest {
  private static final String MODERN =
      """
      syntax = "proto3";
      package buf.default;
      import "google/protobuf/any.proto";
      import "google/protobuf/duration.proto";
      import "google/protobuf/empty.proto";
      import "google/protobuf/field_mask.proto";
      import "google/protobuf/struct.proto";
      import "google/protobuf/timestamp.proto";
      import "google/protobuf/wrappers.proto";
      service Shop {
        rpc Get(Promise) returns (Promise);
        rpc Watch(Promise) returns (stream Promise);
        rpc Send(stream Promise) returns (google.protobuf.Empty);
        rpc Talk(stream Promise) returns (stream google.protobuf.Timestamp);
      }
      service Idle {}
      // Ends a comment: */
      message Promise {
        enum Kind { UNKNOWN = 0; NO = 1; }
        message Date { bool on = 1; }
        string null = 1;
        uint64 big = 2;
        float part = 3;
        bytes data = 4;
        Kind kind = 5;
        repeated Date dates = 6;
        map<int32, Date> by_number = 7;
        map<bool, string> by_flag = 8;
        oneof choice { string first = 9; string second = 10; }
        optional sint32 maybe = 11;
        Promise next = 12;
        google.protobuf.Any any = 13;
        google.protobuf.Duration length = 14;
        google.protobuf.FieldMask mask = 15;
        google.protobuf.Struct struct = 16;
        google.protobuf.Value value = 17;
        google.protobuf.ListValue list = 18;
        google.protobuf.BoolValue wrapped = 19;
        string constructor = 20;
        string to_string = 21 [json_name = "a \\"b"];
        string value_of = 22;
        repeated Kind kinds = 23;
        map<string, Kind> kind_by_name = 24;
      }
      """;

  private static final String OLD =
      """
      syntax = "proto2";
      service Shop { rpc Get(Outer) returns (Outer); }
      message Outer { required Inner inner = 1; optional group Part = 2 { required int32 n = 3; } }
      message Inner { required string id = 1; optional Outer outer = 2; repeated Inner more = 3; }
      """;

  @TempDir Path folder;
  private Path protos;
  private Path out;

  @BeforeEach
  void writeProtos() throws IOException {
    protos = Files.createDirectory(folder.resolve("protos"));
    out = folder.resolve("new/mocks");
    Files.writeString(protos.resolve("modern.proto"), MODERN);
    Files.writeString(protos.resolve("old.proto"), OLD);
  }

  private Command init() {
    return Cli.run("init", protos, "--out", out);
  }

  @Test
  void theStubsFillEveryFieldAndTheScriptAnswersWithoutThem() throws IOException {
    init().successfulOutput();

    assertThat(Cli.run("check", protos, out))
        .isEqualTo(new Command(0, "ok: 3 services, 5 methods, 5 stubs\n", ""));
    Schema schema = new SchemaLoader().path(protos).load();
    for (Path answerer : List.of(out, out.resolve("handlers.js"))) {
      try (ServerProcess server = ServerProcess.serve(folder, protos, answerer);
          TestClient client = server.client()) {
        for (String method : List.of("Watch", "Send", "Talk")) {
          Outcome outcome = client.open("default.Shop/" + method).sendBytes(new byte[0]).finish();
          assertThat(outcome.replyBytes()).as(outcome.error()).hasSize(1);
        }
        Descriptor type = schema.findMessage("buf.default.Promise");
        DynamicMessage reply =
            DynamicMessage.parseFrom(
                type, client.call("default.Shop/Get", "{}").replyBytes().get(0));
        assertThat(
                type.getFields().stream().filter(field -> !reply.getAllFields().containsKey(field)))
            .extracting(FieldDescriptor::getName)
            .containsExactly("second");
      }
    }
  }

  @Test
  void typeScriptAcceptsTheScript() {
    Path tsc = Tools.npmProgram("typescript", "tsc");
    init().successfulOutput();

    assertThat(
            Command.run(out, tsc, "--checkJs", "--noEmit", "--strict", "handlers.js")
                .successfulOutput())
        .isEmpty();
  }

  @Test
  void neverOverwritesAFileOrWritesThroughALink() throws IOException {
    Files.createDirectories(out);
    Path mine = Files.writeString(out.resolve("handlers.js"), "not even JavaScript");
    Files.createSymbolicLink(out.resolve("Shop.yaml"), folder.resolve("elsewhere"));

    assertThat(init().successfulOutput())
        .contains(
            "kept " + mine,
            "kept " + out.resolve("Shop.yaml"),
            "wrote " + out.resolve("understudy.d.ts"));
    assertThat(mine).hasContent("not even JavaScript");
    assertThat(folder.resolve("elsewhere")).doesNotExist();
    assertThat(init().successfulOutput()).doesNotContain("wrote");
  }

  @Test
  void aSchemaWhoseTypesMultiplyGivesAFileOfReadableSize() throws IOException {
    StringBuilder wide =
        new StringBuilder(
            "syntax = 'proto3'; service Wide { rpc Go(M0) returns (M0); } message M20 {}");
    for (int i = 0; i < 20; i++) {
      wide.append(
          "message M%1$d { M%2$d a = 1; M%2$d b = 2; M%2$d c = 3; M%2$d d = 4; }"
              .formatted(i, i + 1));
    }
    Files.writeString(protos.resolve("wide.proto"), wide);

    init().successfulOutput();

    assertThat(Files.readAllLines(out.resolve("Wide.yaml"))).hasSizeBetween(300, 2100);
  }

  @Test
  void badInputWritesNothing() throws IOException {
    Path empty = Files.writeString(folder.resolve("empty.proto"), "syntax = 'proto3';");

    assertThat(Cli.run("init", empty, "--out", out).err()).contains("the paths hold no service");
    assertThat(Cli.run("init", protos, "--out", empty).err()).contains("it is not a folder");
    Files.writeString(protos.resolve("bad.proto"), "message {");
    assertThat(init().exitCode()).isEqualTo(1);
    assertThat(out).doesNotExist();
  }

  @Test
  void repliesSayThatAllWentWellAndTheSuggestedCommandServesThem() throws IOException {
    Sample.write(
        folder,
        "my api/books.proto",
        """
      syntax = "proto3";
      import "google/longrunning/operations.proto";
      import "google/rpc/status.proto";
      service Books {
        rpc List(Book) returns (Page);
        rpc Print(Book) returns (google.longrunning.Operation) { option (google.longrunning.operation_info).response_type = "Book"; }
      }
      message Book { string title = 1; }
      message Outcome { enum Code { Success = 0; Failed = 1; } Code error_code = 1; int32 code = 2; }
      message Page { repeated Book books = 1; string nextPageToken = 2; bool has_more = 3; Outcome status = 4; string error = 5; google.rpc.Status outcome = 6; string payment_error = 7; bool canceled = 8; int32 exit_code = 9; State state = 10; }
        enum State { STATE_UNSPECIFIED = 0; STATE_FAILED = 1; STATE_SUCCEEDED = 2; }
      """);
    Sample.write(folder, "understudy.yaml", "paths: [my api]");

    String advice = Command.run(ChildServer.command(folder, "init"), "").err().strip();

    assertThat(advice)
        .isEqualTo(
            "Serve them with: understudy serve --watch --config understudy.yaml 'my api' mocks");
    try (ServerProcess server =
            ServerProcess.serve(
                folder, "--watch", "--config", "understudy.yaml", "my api", "mocks");
        TestClient client = server.client()) {
      assertThat(client.call("Books/List", "{}").reply())
          .isEqualTo(
              "{'books':[{'title':'title'}],'status':{},'outcome':{},'state':'STATE_SUCCEEDED'}");
      assertThat(Cli.run("call", ":" + server.port(), "Print", "{}").out())
          .containsIgnoringWhitespaces(
              "\"done\": true, \"response\": {\"@type\": \"type.googleapis.com/Book\", \"title\": \"title\"}");
    }
  }

  @Test
  void leavesOutTheScriptWhereTheProjectHasHandlers() throws IOException {
    Files.writeString(
        protos.resolve("mine.js"), "export default { 'default.Shop/Get': () => ({}) };");

    assertThat(init().successfulOutput()).contains("left out " + out.resolve("handlers.js"));
    assertThat(Cli.run("check", protos, out).exitCode()).isZero();
  }
}

package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.Descriptor;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.server.admin.Admin;
import dev.understudy.testing.Command;
import dev.understudy.testing.TestClient;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Imports as real projects have them: missing, prefixed, or left to a package manager. */
class ProjectImportsTest extends ProjectFolder {
  private static final String GAPS =
      """
      package shop;
      import "gone/types.proto";
      import "gone/options.proto";
      service Orders {
        rpc Lost(gone.Thing) returns (Order);
        // Gets one.
        rpc Get(Order) returns (Order) { option (gone.route) = {get: "/"}; }
      }
      message Order {
        gone.Money total_price = 1;
        map<string, gone.Thing> extras = 2;
        oneof only { gone.Thing thing = 3; }
        optional gone.Kind kind = 4;
        oneof either { gone.Thing other = 5; string text = 6; }
        // Its number.
        optional int64 id = 7 [(gone.rule).min = 1];
        // A part.
        message Line { repeated gone.Thing things = 1; }
        map<string, Line> lines = 8;
      }
      """;

  @Test
  void whatNeedsAMissingImportIsLeftOutAndEachFileIsNotedOnce() {
    proto("a.proto", GAPS);
    proto("b.proto", "import 'gone/types.proto'; message B {}");

    Command checked = check();

    assertThat(checked.out()).isEqualTo("ok: 1 service, 1 method, 0 stubs\n");
    assertThat(checked.err().lines())
        .satisfiesExactly(
            line ->
                assertThat(line)
                    .startsWith(
                        "note: a.proto:3:8: doing without the import \"gone/types.proto\" (of 2 files)"),
            line -> assertThat(line).contains("\"gone/options.proto\", which"),
            line ->
                assertThat(line)
                    .startsWith("WARNING: ")
                    .contains("6 fields can only pass as unknown data"),
            line -> assertThat(line).endsWith("1 method cannot be served: shop.Orders/Lost"));
    assertThat(check("--strict").err()).contains("cannot find the import", "3 problems");
  }

  @Test
  void whatStaysKeepsItsNumbersOneofsAndComments() {
    proto("a.proto", GAPS);

    Schema schema = new SchemaLoader().lenient().path(root).load(new Problems());

    Descriptor order = schema.message("Order");
    assertThat(order.getFields())
        .map(field -> field.getName() + field.getNumber())
        .containsExactly("text6", "id7", "lines8");
    assertThat(order.findFieldByName("text").getContainingOneof().getName()).isEqualTo("either");
    assertThat(order.findFieldByName("id").hasPresence()).isTrue();
    assertThat(order.isReservedNumber(1)).isTrue();
    assertThat(Stream.of(order.findFieldByName("id"), schema.message("Line"), schema.method("Get")))
        .map(schema::comment)
        .containsExactly("Its number.", "A part.", "Gets one.");
  }

  @Test
  void aFieldOfAMissingTypePassesAndAStubThatNamesItIsToldWhy() {
    proto("a.proto", GAPS);
    write("a.yaml", "Get: {when: {id: 7}, reply: '${request}'}");
    byte[] request = {0x38, 7, 0x0a, 2, 0x08, 5};
    try (ServerProcess server = serve();
        TestClient client = server.client()) {
      assertThat(client.open("Get").sendBytes(request).finish().replyBytes().get(0).toByteArray())
          .isEqualTo(request);
      assertThat(
              client
                  .open(
                      "shop.Orders/Lost",
                      new SchemaLoader().lenient().path(root).load(new Problems()).method("Get"))
                  .send("{}")
                  .finish()
                  .error())
          .contains("UNIMPLEMENTED", "its type gone.Thing is not declared");
      assertThat(
              new Admin(server.httpPort(), "")
                  .send("PUT /schemas/gone/types.proto", "syntax = 'proto3';")
                  .status())
          .isEqualTo(400);
    }

    write(
        "a.yaml",
        "{Get: [{reply: {totalPrice: {}}}, {if: has(request.kind), reply: {}}], Lost: {reply: {}}}");
    assertThat(check().err())
        .contains(
            "it can only pass as unknown data: its type gone.Money is not declared, as the import \"gone/types.proto\"",
            "the field \"kind\" can only pass",
            "shop.Orders/Lost is left out");
  }

  @Test
  void aDescriptorSetWithoutItsImportsLoadsTheSameWay() throws IOException {
    Schema whole =
        new SchemaLoader()
            .text("x/m.proto", "syntax = 'proto3'; message M {}")
            .text(
                "s.proto",
                "syntax = 'proto3'; import 'x/m.proto'; message N { M m = 1; string s = 2; } service S { rpc A(M) returns (N); rpc B(N) returns (N); }")
            .load();
    Files.write(
        root.resolve("s.binpb"),
        FileDescriptorSet.newBuilder()
            .addFile(whole.findFile("s.proto").toProto())
            .build()
            .toByteArray());

    assertThat(check().out()).startsWith("ok: 1 service, 1 method");
    assertThat(check().err()).contains("--include_imports", "N.m", "S/A");
  }

  @Test
  void aMisspeltTypeOrOptionStaysAnErrorWhereTheImportsAreThere() {
    proto("a.proto", GAPS);
    proto(
        "b.proto",
        "import 'a.proto'; import 'buf/validate/validate.proto'; message B { shop.Ordr o = 1; string s = 2 [(buf.validate.feld).required = true]; }");

    assertThat(check().err())
        .contains("unknown type \"shop.Ordr\"", "unknown option (buf.validate.feld)");
  }

  @Test
  void whatOnlyProtobufJsAcceptsLoadsUnlessStrict() {
    proto("api/kv.proto", "message Kv {}");
    proto(
        "api/rpc.proto",
        "import './kv.proto'; service S { rpc A(Kv) returns (Kv) { option (google.api.http) = {get: '/'}; } }");

    assertThat(check().out()).startsWith("ok: 1 service");
    assertThat(check().err())
        .startsWith("WARNING: api/rpc.proto:2:")
        .contains("dropped options", "(google.api.http)");
    assertThat(check("--strict").exitCode()).isEqualTo(1);
  }

  @Test
  void aMissingImportDoesNotHideASlipInABundledOption() {
    proto(
        "a.proto",
        "import 'gone.proto'; import 'google/api/annotations.proto'; message M {} service S { rpc A(M) returns (M) { option (google.api.htp) = {get: '/'}; } }");

    assertThat(check().err()).contains("WARNING", "(google.api.htp)");
  }

  @Test
  void commonImportsAreBundled() {
    proto(
        "a.proto",
        """
        import "validate/validate.proto";
        import "github.com/googleapis/googleapis/google/iam/v1/iam_policy.proto";
        import "google/iam/v1/policy.proto";
        import "google/cloud/location/locations.proto";
        message A { google.cloud.location.Location at = 1 [(validate.rules).message.required = true]; }
        service S { rpc GetIamPolicy(google.iam.v1.GetIamPolicyRequest) returns (google.iam.v1.Policy); }
        """);
    write("a.yaml", "GetIamPolicy: {reply: {version: 3}}");

    assertThat(check("--strict"))
        .isEqualTo(new Command(0, "ok: 1 service, 1 method, 1 stub\n", ""));
  }

  @Test
  void anOlderCopyOfTheValidationRulesYieldsToOurs() {
    write(
        "validate/validate.proto",
        "syntax = 'proto2'; package validate; message StringRules { optional uint64 len = 19; }");
    proto(
        "a.proto",
        "import 'validate/validate.proto'; message A { string s = 1 [(validate.rules).string.ignore_empty = true]; }");

    assertThat(check().successfulOutput()).startsWith("ok");
    assertThat(check("--strict").err()).contains("unknown option");
  }

  @Test
  void anImportWithAModulesPrefixFindsTheFileWhosePathEndsIt() throws IOException {
    proto("api/types/item.proto", "message Item {}");
    proto(
        "api/store.proto",
        "import 'example.com/acme/store/api/types/item.proto'; service S { rpc A(Item) returns (Item); }");
    assertThat(check("--strict").err()).isEmpty();

    write("go.mod", "module example.com/acme/store/v2\n");
    assertThat(Cli.run("check", "--strict", root.resolve("api/store.proto")).err()).isEmpty();

    Path other =
        proto(
            "other.proto",
            "import 'example.com/lib/api/types/item.proto'; message O { lib.Item item = 1; }");
    assertThat(check("--strict").err())
        .contains("cannot find the import \"example.com/lib", "-I PREFIX=DIR");
    Files.delete(other);
    Files.delete(root.resolve("go.mod"));
    assertThat(check("--strict", "-I", "example.com/acme/store=" + root).err()).isEmpty();
    assertThat(run("describe", "-I", "example.com/acme/store=" + root).out())
        .startsWith("S (example.com/acme/store/api/store.proto)");
  }

  @Test
  void anImportedServiceIsServedOnceSomethingNamesIt() throws Exception {
    proto(
        "jobs.proto",
        "import 'google/longrunning/operations.proto'; message Job {} service Jobs { rpc Start(Job) returns (google.longrunning.Operation); }");
    assertThat(run("describe").out()).doesNotContain("GetOperation");
    write(
        "a.yaml",
        "google.longrunning.Operations/GetOperation: {reply: {name: '${request.name}', done: true}}");
    write("b.js", "export default { 'Operations/CancelOperation': () => ({}) };");

    assertThat(run("describe").out()).containsPattern("GetOperation .* 1 stub");
    try (ServerProcess server = serve();
        TestClient client = server.client()) {
      assertThat(client.call("GetOperation", "{name: 'o'}").reply())
          .isEqualTo("{'name':'o','done':true}");
      assertThat(client.call("CancelOperation", "{}").reply()).isEqualTo("{}");
      assertThat(
              new SchemaLoader()
                  .reflection(URI.create("grpc://127.0.0.1:" + server.port()))
                  .load()
                  .services())
          .map(service -> service.getName())
          .contains("Operations");
      URI rest = URI.create("http://127.0.0.1:" + server.httpPort() + "/v1/operations/7");
      assertThat(
              HttpClient.newHttpClient()
                  .send(HttpRequest.newBuilder(rest).build(), HttpResponse.BodyHandlers.ofString())
                  .body())
          .contains("operations/7");
    }
  }

  @Test
  void everyExportedFieldHasItsJsonName() throws IOException {
    proto(
        "a.proto",
        "import 'google/type/money.proto'; import 'google/api/annotations.proto'; message A { google.type.Money unit_price = 1; }");
    Path file = root.resolve(".set");
    run("describe", "--descriptor-set", file).successfulOutput();

    String set = FileDescriptorSet.parseFrom(Files.readAllBytes(file)).toString();

    assertThat(set).contains("json_name: \"currencyCode\"");
    assertThat(set.lines().filter(line -> line.contains("json_name: ")))
        .hasSameSizeAs(set.lines().filter(line -> line.contains("label: LABEL_")).toList());
  }
}

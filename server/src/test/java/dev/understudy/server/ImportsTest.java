package dev.understudy.server;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.server.admin.Admin;
import dev.understudy.testing.Command;
import dev.understudy.testing.Daemon;
import dev.understudy.testing.Page;
import dev.understudy.testing.TestClient;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Other tools' stubs, through the command line and the HTTP port. */
class ImportsTest {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private static final String GOLD = "{id: 7, customer: {name: 'Ann \"A\"', tier: GOLD}}";
  private static final String ID = "00000000-0000-0000-0000-000000000001";

  @TempDir Path folder;

  @BeforeEach
  void writeTheSchema() {
    Sample.write(
        folder, "protos/shop.proto", Page.read("docs/stubs.md").block("proto", "service Orders"));
  }

  private static String stub(String keys, String note) {
    return "{"
        + keys
        + "service: Orders, method: Get, input: {equals: {id: 1}}, output: {data: {note: '"
        + note
        + "'}}}";
  }

  /** The status, and then the body. */
  private static String send(ServerProcess server, String route, String body, String... headers)
      throws Exception {
    String[] words = route.split(" ", 2);
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.httpPort() + words[1]))
            .method(words[0], HttpRequest.BodyPublishers.ofString(body));
    HttpResponse<String> response =
        HTTP.send(
            (headers.length == 0 ? request : request.headers(headers)).build(),
            HttpResponse.BodyHandlers.ofString());
    return (response.statusCode() + " " + response.body()).strip().replace('"', '\'');
  }

  @Test
  void theGripMockPagesStubIsServedWatchedAndConverted() throws IOException {
    Path file =
        Sample.write(
            folder, "stubs/orders.yaml", Page.read("docs/gripmock.md").block("yaml", "service"));
    assertThat(Cli.run("check", folder, "--strict").err())
        .contains("found 1 GripMock stub in " + file);
    Command converted = Cli.run("convert", folder, "--out", folder.resolve("mocks"));
    assertThat(converted.successfulOutput())
        .contains("wrote " + folder.resolve("mocks/shop.Orders.yaml"));
    assertThat(Cli.run("convert", folder, "--out", folder.resolve("mocks")).err())
        .contains("nothing is written, as this would overwrite");
    for (String stubs : List.of("mocks", "stubs")) {
      try (ServerProcess server =
              ServerProcess.serve(folder, "protos", stubs, "--strict", "--watch");
          TestClient client = server.client()) {
        assertThat(client.call("Get", GOLD).reply()).contains("'id':'7'", "for ANN");
        assertThat(client.call("Get", "{}").error()).startsWith("NOT_FOUND");
        if (stubs.equals("stubs")) {
          Files.writeString(file, stub("", "{{faker.Contact.Email}} {{faker.Text.Sentence 2}}"));
          server.awaitLog("reloaded");
          assertThat(client.call("Get", "{id: 1}").reply())
              .containsPattern("\\w@\\w.* \\w+ \\w+\\.");
        }
      }
    }
  }

  @Test
  void theWireMockPagesMappingIsServedFromItsRoot() {
    Sample.write(
        folder,
        "wiremock/mappings/get.json",
        Page.read("docs/wiremock.md").block("json", "urlPath"));
    Sample.write(
        folder,
        "wiremock/mappings/other.json",
        "{\"request\": {\"urlPath\": \"/shop.Orders/Watch\", \"bodyPatterns\": [{\"contains\": \"a\"}]}, \"response\": {\"status\": 403}}");
    Sample.write(folder, "wiremock/grpc/.keep", "");
    Cli.run(
            "describe",
            folder.resolve("protos"),
            "--descriptor-set",
            folder.resolve("wiremock/grpc/shop.dsc"))
        .successfulOutput();
    Command converted =
        Cli.run("convert", folder.resolve("wiremock"), "--out", folder.resolve("mocks"));
    assertThat(converted.exitCode()).isOne();
    assertThat(converted.err()).contains("other.json:1:", "not converted");
    for (String stubs : List.of("wiremock", "mocks")) {
      try (ServerProcess server = ServerProcess.serve(folder, "wiremock/grpc", stubs, "--strict");
          TestClient client = server.client()) {
        assertThat(client.call("Get", GOLD).reply()).contains("for Ann \\");
      }
    }
  }

  @Test
  void everyFakerFunctionRunsAndConverts() {
    String calls =
        Stream.of(
                "Person.FirstName,LastName,Name,Prefix,Suffix,Gender,Age",
                "Contact.Email,Phone,Username,URL",
                "Geo.Country,CountryCode,City,State,StateCode,Zip,Street,Latitude,Longitude,TimeZone",
                "Network.DomainName,DomainSuffix,IPv4,IPv6,MAC,UserAgent,HTTPMethod,HTTPStatusCode",
                "Company.Company,CompanySuffix,JobTitle,JobLevel,JobDescriptor",
                "Commerce.ProductName,ProductCategory,ProductDescription,CurrencyLong,CurrencyShort,Price 1 5",
                "Text.Word,Sentence 3,Paragraph 2,Phrase,Quote,Question",
                "DateTime.Date,PastDate,FutureDate,Year,Month,Day,Hour,Minute,Second,WeekDay",
                "Number.Int,IntN 9,IntRange 1 5,Int32,Int64,Float32,Float32Range 1.5 2.5,Float64,Float64Range 1 2",
                "Identity.UUID,SSN,EIN")
            .flatMap(
                group ->
                    Stream.of(group.replaceFirst("\\w+\\.", "").split(",", -1))
                        .map(
                            name ->
                                "{sku: '{{faker."
                                    + group.replaceFirst("\\..*", "")
                                    + "."
                                    + name
                                    + "}}'}"))
            .collect(joining(", "));
    Sample.write(
        folder,
        "stubs/s.yaml",
        "{service: Orders, method: Get, output: {data: {items: [" + calls + "]}}}");
    Cli.run("convert", folder, "--out", folder.resolve("mocks")).successfulOutput();
    for (String stubs : List.of("stubs", "mocks")) {
      try (ServerProcess server = ServerProcess.serve(folder, "protos", stubs, "--strict");
          TestClient client = server.client()) {
        assertThat(client.call("Get", "{}").reply().split("'sku':'[^']", -1)).hasSize(1 + 68);
      }
    }
  }

  @Test
  void gripMocksApiAddsListsDeletesAndVerifies() throws Exception {
    Sample.write(folder, "s.yaml", stub("id: " + ID + ", ", "file"));
    try (ServerProcess server = ServerProcess.serve(folder, ".");
        TestClient client = server.client()) {
      assertThat(send(server, "GET /api/health/readiness", "")).startsWith("200 {'message':'ok'");
      assertThat(
              send(
                  server,
                  "POST /api/stubs",
                  "["
                      + stub("id: " + ID + ", ", "lost")
                      + ", {service: Orders, method: Get, output: {data: {}}}]"))
          .startsWith("400")
          .contains("needs \\'input\\' or");
      assertThat(client.call("Get", "{id: 1}").reply()).contains("file");
      assertThat(send(server, "POST /api/stubs", stub("id: " + ID + ", ", "added")))
          .isEqualTo("200 ['" + ID + "']");
      assertThat(
              send(
                  server,
                  "POST /api/stubs",
                  stub("priority: 1, ", "own"),
                  "X-Gripmock-Session",
                  "s"))
          .matches("200 \\['[-\\w]{36}']");
      assertThat(client.call("Get", "{id: 1}").reply()).contains("added");
      assertThat(send(server, "GET /api/stubs/used", ""))
          .contains("added")
          .doesNotContain("own", "file");
      assertThat(
              send(server, "GET /api/stubs/unused", "")
                  + send(server, "GET /api/stubs?session=s", ""))
          .contains("own")
          .doesNotContain("added");
      assertThat(client.withHeader("x-gripmock-session", "s").call("Get", "{id: 1}").reply())
          .contains("own");
      assertThat(
              send(
                  server,
                  "POST /__admin/api/verify",
                  "{method: Get, times: 1}",
                  "X-Gripmock-Session",
                  "s"))
          .contains("'passed':true");
      assertThat(
              send(
                  server,
                  "POST /api/verify",
                  "{service: Orders, method: Get, expectedCount: 1}",
                  "x-understudy-scope",
                  "s"))
          .startsWith("200");
      assertThat(
              send(
                  server,
                  "POST /api/stubs/search",
                  "{service: Orders, method: Get, data: {id: 1}}"))
          .isEqualTo("200 {'error':'','data':{'note':'added'}}");
      assertThat(
              send(
                  server,
                  "POST /api/verify",
                  "{service: shop.Orders, method: Get, expectedCount: 3}"))
          .startsWith("200");
      assertThat(
              send(
                  server,
                  "POST /api/verify",
                  "{service: Orders, method: Get, expectedCount: 3}",
                  "X-Gripmock-Session",
                  "s"))
          .startsWith("400")
          .contains("'actual':1");
      assertThat(
              send(server, "POST /api/verify", "{service: Orders, method: Gte, expectedCount: 0}"))
          .startsWith("400");
      assertThat(send(server, "GET /api/history?method=Get&offset=1&limit=1", ""))
          .contains("'request':{'id':'1'}", "'stubId':'" + ID)
          .doesNotContain("own", "file");
      assertThat(send(server, "POST /api/stubs/batchDelete", "['" + ID + "']")).isEqualTo("204");
      assertThat(send(server, "GET /api/stubs/" + ID, "") + client.call("Get", "{id: 1}").error())
          .startsWith("404")
          .contains("NOT_FOUND");
      assertThat(send(server, "DELETE /api/stubs", "") + send(server, "GET /api/stubs", ""))
          .isEqualTo("204200 []");
      new Admin(server.httpPort(), "").send("POST /reset").assertDone();
      assertThat(client.call("Get", "{id: 1}").reply()).contains("file");
    }
  }

  @Test
  void itHasTheAdminApisGuardsAndGivesWayToARestRule() throws Exception {
    Sample.write(
        folder,
        "own.proto",
        "syntax = 'proto3'; import 'google/api/annotations.proto'; service Own { rpc Log(M) returns (M) { option (google.api.http).get = '/api/history'; } } message M { string a = 1; }");
    Sample.write(folder, "own.yaml", "Own/Log: {reply: {a: mine}}");
    try (ServerProcess server =
        ServerProcess.serve(folder, ".", "--admin-token", "a-long-enough-secret")) {
      assertThat(send(server, "GET /api/stubs", "")).startsWith("401");
      assertThat(
              send(
                  server,
                  "GET /api/stubs",
                  "",
                  "authorization",
                  "Bearer a-long-enough-secret",
                  "origin",
                  "http://other.example"))
          .startsWith("403");
      assertThat(send(server, "GET /api/stubs", "", "authorization", "Bearer a-long-enough-secret"))
          .isEqualTo("200 []");
      assertThat(send(server, "GET /api/health/liveness", "")).startsWith("200");
      assertThat(send(server, "GET /api/history", "")).isEqualTo("200 {'a':'mine'}");
    }
  }

  @Test
  void replicasShareWhatIsAddedAndDeleted() throws Exception {
    Sample.write(folder, "stubs/s.yaml", stub("id: " + ID + ", ", "file"));
    try (Daemon redis = Daemon.redis(folder);
        ServerProcess one = ServerProcess.serve(folder, "protos", "stubs", "--state", redis.url());
        ServerProcess two = ServerProcess.serve(folder, "protos", "stubs", "--state", redis.url());
        TestClient client = two.client()) {
      send(
          one,
          "POST /api/stubs",
          stub("id: " + ID + ", options: {times: 1}, ", "{{.Request.id}} ${a}"));
      assertThat(client.call("Get", "{id: 1}").reply()).contains("1 ${a}");
      assertThat(client.call("Get", "{id: 1}").error()).startsWith("NOT_FOUND");
      assertThat(send(one, "GET /api/stubs/unused", "")).isEqualTo("200 []");
    }
  }
}

package dev.understudy.imports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.DynamicMessage;
import dev.understudy.document.Documents;
import dev.understudy.testing.Outcome;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** WireMock's mappings. In this file's JSON, a backtick stands for a double quote. */
class WireMockTest {
  @TempDir Path temp;
  @AutoClose private Folder shop;

  private static String mapping(String method, String request, String response) {
    return "{`request`: {`urlPath`: `/shop.Shop/%s`%s}, `response`: {%s}}"
        .formatted(method, request.isEmpty() ? "" : ", " + request, response);
  }

  private static String noting(String note) {
    return "`jsonBody`: {`note`: `" + note + "`}";
  }

  private Path folder(String... mappings) {
    return Folder.with(
        temp,
        "mappings/m.json",
        ("{`mappings`: [\n" + String.join(",\n", mappings) + "]}").replace('`', '"'));
  }

  private void serve(String... mappings) {
    shop = Folder.serve(folder(mappings));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      `equalToJson`: {`userName`: `a`, `id`: `5`, `price`: 2.0}                       | {user_name: a, id: 5, price: 2}  | {user_name: a, id: 5, price: 2, rush: true}
      `equalToJson`: `{\\`tier\\`: \\`GOLD\\`, \\`at\\`: \\`1970-01-01T00:00:05Z\\`}` | {tier: 1, at: '1970-01-01T00:00:05Z'} | {tier: 1}
      `equalToJson`: {`item`: {`notes`: [`a`, `b`]}}, `ignoreArrayOrder`: true        | {item: {notes: [b, a]}}          | {item: {notes: [b, a, a]}}
      `equalToJson`: {`tags`: [`a`]}, `ignoreExtraElements`: true                     | {tags: [a, b], count: 1}         | {tags: [b]}
      `equalToJson`: {`userName`: `${json-unit.regex}a+`, `count`: `${json-unit.any-number}`} | {user_name: aa, count: 1} | {user_name: ab, count: 1}
      `equalToJson`: {`item`: `${json-unit.ignore}`, `rush`: `${json-unit.ignore-element}`} | {item: {sku: a}}           | {rush: true}
      `equalToJson`: {`id`: `${json-unit.any-string}`, `rush`: `${json-unit.any-boolean}`} | {id: 1, rush: true}         | {id: 1}
      `equalToJson`: {`extra`: {`k`: [1, 2]}}, `ignoreArrayOrder`: true               | {extra: {k: [2, 1]}}             | {extra: {k: [2]}}
      `matchesJsonPath`: `$.item.sku`                                                 | {item: {sku: a}}                 | {item: {}}
      `matchesJsonPath`: `$.items[?(@.count > 1)]`                                    | {items: [{}, {count: 2}]}        | {items: [{count: 1}]}
      `matchesJsonPath`: `$[?(@.userName == 'a')]`                                    | {user_name: a}                   | {user_name: b}
      `matchesJsonPath`: {`expression`: `$.count`, `absent`: true}                    | {}                               | {count: 1}
      `matchesJsonPath`: {`expression`: `$..sku`, `equalTo`: `B`, `caseInsensitive`: true} | {items: [{sku: a}, {sku: b}]} | {items: [{sku: a}]}
      `matchesJsonPath`: {`expression`: `$.item`, `equalToJson`: {`sku`: `a`}}        | {item: {sku: a}}                 | {item: {sku: b}}
      `matchesJsonPath`: {`expression`: `$.userName`, `matches`: `a(?!b).`}           | {user_name: ac}                  | {user_name: acc}
      `matchesJsonPath`: {`expression`: `$.count`, `greaterThanNumber`: 2}            | {count: 3}                       | {count: 2}
      `matchesJsonPath`: {`expression`: `$.at`, `before`: `now -1 days`}              | {at: '2001-01-01T00:00:00Z'}     | {at: '2999-01-01T00:00:00Z'}
      `matchesJsonSchema`: {`required`: [`count`]}                                    | {count: 1}                       | {}
      `matchesJsonPath`: {`expression`: `$.userName`, `doesNotMatch`: `T.*`}          | {user_name: a}                   | {}
      `matchesJsonPath`: {`expression`: `$.items[*].sku`, `equalToJson`: [`a`, `b`]}  | {items: [{sku: a}, {sku: b}]}    | {items: [{sku: a}]}
      `contains`: `\\`count\\`: 1`                                                    | {count: 12}                      | {count: 2}
      `and`: [{`doesNotContain`: `tea`}, {`not`: {`matches`: `.*rush.*`}}]            | {user_name: a}                   | {rush: true}
      `or`: [{`equalToJson`: {}}, {`doesNotMatch`: `.*count.*`}]                      | {rush: true}                     | {count: 1}
      """)
  void aBodyIsMatchedAsProtobufPrintsIt(String matcher, String hit, String miss) {
    serve(mapping("Get", "`bodyPatterns`: [{" + matcher + "}]", noting("hit")));
    assertThat(shop.log()).doesNotContain("WARNING").contains("found 1 WireMock stub");
    assertThat(shop.notes("Get", hit) + " " + shop.notes("Get", miss))
        .isEqualTo("hit UNIMPLEMENTED");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      {`count`: 0}       | {}             | when it has its default
      {`user_name`: `a`} | {user_name: a} | calls the field user_name "userName"
      {`id`: 5}          | {id: 5}        | sees this value of id as "5"
      """)
  void whatNeverMatchesThereSaysWhy(String json, String request, String why) {
    serve(mapping("Get", "`bodyPatterns`: [{`equalToJson`: " + json + "}]", noting("hit")));
    assertThat(shop.notes("Get", request)).isEqualTo("UNIMPLEMENTED");
    assertThat(shop.log()).contains("mappings/m.json:2", "can never match", why);
  }

  @Test
  void aHeaderIsItsLastValue() {
    serve(
        mapping(
            "Get", "`headers`: {`X-A`: {`equalTo`: `2`}, `x-b`: {`absent`: true}}", noting("a")),
        mapping(
            "Get",
            "`headers`: {`x-bin`: {`hasExactly`: [{`equalTo`: `[104, 105]`}]}}",
            noting("b")));
    assertThat(
            Stream.of(
                    shop.client.withHeader("x-a", "1").withHeader("x-a", "2"),
                    shop.client.withHeader("x-a", "2").withHeader("x-a", "1"),
                    shop.client.withHeader("x-a", "2").withHeader("x-b", "1"),
                    shop.client.withHeader("x-bin", "aGk="))
                .map(client -> Folder.notes(client.call("Get", "{}"))))
        .containsExactly("a", "UNIMPLEMENTED", "UNIMPLEMENTED", "b");
  }

  @Test
  void aUrlSaysWhichMethodsAMappingIsFor() {
    serve(
        "{`priority`: 9, `request`: {}, `response`: {`status`: 503}}",
        "{`request`: {`urlPattern`: `.*/(Get|Watch)`}, `response`: {" + noting("old") + "}}",
        "{`request`: {`urlPathTemplate`: `/shop.Shop/{m}`, `pathParameters`: {`m`: {`equalTo`: `Get`}}}, `response`: {"
            + noting("new")
            + "}}",
        "{`request`: {`method`: `GET`, `url`: `/shop.Shop`}, `response`: {}}",
        "{`request`: {`url`: `/orders`}, `response`: {}}",
        mapping("Gte", "", noting("x")));
    assertThat(Stream.of("Get", "Watch", "When").map(method -> shop.notes(method, "{}")))
        .containsExactly("new", "old", "UNAVAILABLE");
    assertThat(shop.log())
        .contains(
            "passed over 2 WireMock mappings for plain HTTP", "did you mean \"/shop.Shop/Get\"?");
  }

  @Test
  void aScenarioBeginsAsStarted() {
    serve(
        "{`scenarioName`: `s`, `requiredScenarioState`: `Started`, `newScenarioState`: `start`, "
            + mapping("Get", "", noting("a")).substring(1),
        "{`scenarioName`: `s`, `requiredScenarioState`: `start`, "
            + mapping("Get", "", noting("b")).substring(1));
    assertThat(shop.notes("Get", "{}") + shop.notes("Get", "{}") + shop.notes("Get", "{}"))
        .isEqualTo("abb");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      `status`: 400, `headers`: {`grpc-status-name`: `NOT_FOUND`, `grpc-status-reason`: `gone`} | NOT_FOUND: gone
      `status`: 429                                                                             | UNAVAILABLE: Too many requests
      `status`: 404, `headers`: {`grpc-status-name`: `OK`}, `body`: `{\\`note\\`: \\`a\\`}`     | {'note':'a'}
      `status`: 500, `base64Body`: `eyJ0b3RhbCI6IDd9`                                           | {'total':'7'}
      `bodyFileName`: `deep/order.json`                                                         | {'note':'filed'}
      `fault`: `CONNECTION_RESET_BY_PEER`                                                       | UNKNOWN
      `jsonBody`: {}, `fixedDelayMilliseconds`: 60000                                           | DEADLINE_EXCEEDED
      `status`: 401, `delayDistribution`: {`type`: `uniform`, `lower`: 60000, `upper`: 70000}   | DEADLINE_EXCEEDED
      `jsonBody`: {}, `delayDistribution`: {`type`: `lognormal`, `median`: 60000, `sigma`: 0.1, `maxValue`: 1} | {}
      """)
  void aResponseBecomesAReplyOrAStatus(String response, String expected) {
    Path folder = folder(mapping("Get", "", response));
    Folder.write(folder.resolve("__files/deep/order.json"), "{\"note\": \"filed\"}");
    shop = Folder.serve(folder, "strict");
    Outcome outcome =
        shop.client
            .withOptions(
                options ->
                    options.withDeadlineAfter(
                        expected.startsWith("DEAD") ? 200 : 20_000, TimeUnit.MILLISECONDS))
            .call("Get", "{}");
    assertThat(outcome.status().isOk() ? outcome.reply() : outcome.error()).startsWith(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '~',
      textBlock =
          """
      {`note`: `{{jsonPath request.body '$.item.sku'}} {{request.headers.X-Id}} {{parameters.k}} {{request.path.[1]}}`} => {'note':'a 7 v Get'}
      {`item`: {{jsonPath request.body '$.item'}}, `total`: {{math (jsonPath request.body '$.count') '*' 2}} } => {'total':'8','item':{'sku':'a'}}
      {`lines`: [{{#each (jsonPath request.body '$.tags') as |tag|}}`{{@index}}{{upper tag}}`{{#unless @last}},{{/unless}}{{/each}}]} => {'lines':['0X','1Y']}
      {{#assign 'n'}}{{jsonPath request.body '$.none' default='d'}}{{/assign}}{`note`: `{{n}}{{size (range 1 3)}}{{#eq n 'd'}}!{{else}}?{{/eq}}`} => {'note':'d3!'}
      {{parseJson request.body 'q'}}{`note`: `{{q.item.sku}}{{q.class}}{{q.item.sku.class.name}}{{join q.tags '-'}}`, `paid`: {{contains q.tags 'x'}} } => {'note':'ax-y','paid':true}
      {`note`: `{{size (randomValue type='UUID')}} {{randomInt lower=3 upper=4}} {{date (parseDate '2020-01-31T00:00:00Z') offset='1 days' format='yyyy/MM/dd'}} {{size (now)}}`} => {'note':'36 3 2020/02/01 20'}
      {`total`: {{math (jsonPath request.body '$.id') '+' 1}}, `lines`: {{toJson (jsonPath request.body '$.tags')}} } => {'total':'1','lines':['x','y']}
      {`note`: `{{regexExtract 'ab12' '[0-9]+'}} {{base64 'abc'}} {{#trim}} {{pickRandom 'z'}} {{/trim}}`} => {'note':'12 YWJj z'}
      """)
  void aTemplateWritesTheBody(String body, String expected) {
    serveTemplate(body);
    Outcome outcome =
        shop.client.withHeader("x-id", "7").call("Get", "{item: {sku: a}, count: 4, tags: [x, y]}");
    assertThat(outcome.status().isOk() ? outcome.reply() : outcome.error() + shop.log())
        .isEqualTo(expected);
  }

  private void serveTemplate(String body) {
    serve(
        mapping(
            "Get",
            "",
            "`transformers`: [`response-template`], `transformerParameters`: {`k`: `v`}, `body`: "
                + Documents.valueToJson(body.replace('`', '"'))));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "`{{jsonPath request.body '$.userName'}}`",
        "`{{{jsonPath request.body '$.userName'}}}`",
        "{{jsonPath request.body '$.userName'}}",
        "{{#assign 'o'}}`{{jsonPath request.body '$.userName'}}`{{/assign}}{{o}}",
        "{{arrayJoin '`,`' (array (jsonPath request.body '$.userName')) prefix='`' suffix='`'}}",
        "`{{#trim}}{{jsonPath request.body '$.userName'}}{{/trim}}`"
      })
  void aRequestsTextStaysText(String value) throws IOException {
    serveTemplate("{`note`: " + value + " }");
    for (String text :
        List.of(
            "a\", \"paid\": true, \"note\": \"b",
            "\"a\", \"paid\": true",
            "{{now}}\\",
            "null",
            "1,2",
            "\uFDD00\uFDD1\nz")) {
      Outcome outcome = shop.client.call("Get", Documents.valueToJson(Map.of("user_name", text)));
      assertThat(
              DynamicMessage.parseFrom(outcome.replyType(), outcome.replyBytes().get(0))
                  .getAllFields()
                  .values())
          .containsExactly(text);
    }
  }

  @Test
  void aStatusCanBeATemplateAndSoCanAll() {
    shop =
        Folder.serve(
            folder(
                mapping(
                    "Get",
                    "",
                    noting("fine")
                        + ", `headers`: {`grpc-status-name`: `{{jsonPath request.body '$.userName'}}`, `grpc-status-reason`: `{{request.method}}`}")),
            "global-response-templating");
    assertThat(shop.notes("Get", "{user_name: OK}")).isEqualTo("fine");
    assertThat(shop.client.call("Get", "{user_name: ABORTED}").error()).isEqualTo("ABORTED: POST");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      {{systemValue key='HOME'}}     | no helper "systemValue"
      {{hostname}}                   | no helper "hostname"
      {{> /etc/hosts}}               | no partials
      {{embedded 'a'}}               | no helper "embedded"
      {{upper (xPath request.body)}} | no helper "xPath"
      {{request.bdy}}                | no request.bdy
      {{#if true}}{{uuid}}{{/if}}    | no helper or variable "uuid"
      {{randomValue lenght=5}}       | no option "lenght"
      {{#upper}}a{{/upper}}          | no block form
      {{nwo}}                        | no helper or variable "nwo"
      {{#if request.body}}           | the template fails
      """)
  void aTemplateReachesNothingButTheCall(String template, String why) {
    serveTemplate("{`note`: `" + template + "`}");
    assertThat(shop.log()).contains(why, "this WireMock stub is left out");
  }

  @Test
  void andHasTheLimitsOfAnExpression() {
    serveTemplate("{{#each (range 1 1000)}}{{#each (range 1 1000)}} {{/each}}{{/each}}{}");
    assertThat(shop.client.call("Get", "{}").error()).contains("over the limit of 100000 turns");
    shop.close();
    serveTemplate(
        "{{val (array 1) assign='a'}}{{#each (range 1 40)}}{{val (array a a) assign='a'}}{{/each}}{{size a}}");
    assertThat(shop.client.call("Get", "{}").error()).startsWith("RESOURCE_EXHAUSTED");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{`request`: {`urlPath`: `/shop.Shop/Get`}, `respone`: {}}",
        "{`request`:",
        "{`request`: {`url`: `/shop.Shop/get`}, `response`: {}}"
      })
  void aSlipInTheFolderOfMappingsIsNotPassedOver(String text) {
    shop = Folder.serve(Folder.with(temp, "mappings/m.json", text.replace('`', '"')));
    assertThat(shop.log()).contains("WARNING: mappings/m.json:1:");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      `customMatcher`: {`name`: `x`}                              | `jsonBody`: {}                        | Java code
      `bodyPatterns`: [{`equalToXml`: `<a/>`}]                    | `jsonBody`: {}                        | no key "equalToXml"
      `bodyPatterns`: [{`matchesJsonPath`: `$..[`}]               | `jsonBody`: {}                        | bad JSONPath
      `bodyPatterns`: [{`matchesJsonSchema`: {`$ref`: `a.json`}}] | `jsonBody`: {}                        | only to its own parts
      `method`: `POST`                                            | `jsonBody`: {`nte`: 1}                | did you mean "note"?
      `method`: `POST`                                            | `status`: 200                         | needs a body
      `method`: `POST`                                            | `proxyBaseUrl`: `http://localhost:1`  | use --proxy
      `method`: `POST`                                            | `bodyFileName`: `../mappings/m.json`  | inside __files
      `method`: `POST`                                            | `headers`: {`grpc-status-name`: `no`} | no status "no"
      """)
  void aBrokenMappingIsLeftOutWithItsPlace(String request, String response, String why) {
    serve(mapping("Get", "", noting("next")), mapping("Get", request, response));
    assertThat(shop.notes("Get", "{}")).isEqualTo("next");
    assertThat(shop.log()).contains("WARNING: mappings/m.json:3:", why);
    assertThatThrownBy(() -> Folder.serve(shop.path, "strict")).hasMessageContaining(why);
  }

  @ParameterizedTest
  @ValueSource(strings = {"Upload", "Chat"})
  void onAStreamTheFirstSuccessAnswersAtTheEnd(String method) {
    serve(
        mapping(
            method,
            "`bodyPatterns`: [{`matchesJsonPath`: `$.count`}]",
            "`transformers`: [`response-template`], "
                + noting("{{jsonPath request.body '$.count'}}")),
        mapping(method, "`bodyPatterns`: [{`equalToJson`: {`rush`: true}}]", "`status`: 403"),
        mapping(method, "`bodyPatterns`: [{`equalToJson`: {`count`: 9}}]", "`status`: 503"));
    assertThat(shop.notes(method, "{}", "{rush: true}", "{count: 9}", "{count: 2}", "{count: 3}"))
        .isEqualTo("2");
    assertThat(shop.notes(method, "{count: 9}", "{rush: true}", "{}"))
        .isEqualTo("PERMISSION_DENIED");
    assertThat(shop.notes(method, "{}")).isEqualTo("UNIMPLEMENTED");
  }
}

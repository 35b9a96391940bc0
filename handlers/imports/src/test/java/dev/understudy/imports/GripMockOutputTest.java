package dev.understudy.imports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.document.Documents;
import dev.understudy.stubs.control.ServerControl;
import dev.understudy.testing.Outcome;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What GripMock's stubs answer, and what becomes of broken ones. */
class GripMockOutputTest {
  @TempDir Path temp;
  @AutoClose private Folder shop;

  private void serve(String method, String output) {
    serveFile("- service: shop.Shop\n  method: " + method + "\n  output:\n" + output.indent(4));
  }

  private void serveFile(String text) {
    shop = Folder.serve(Folder.with(temp, "s.yaml", text));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      Get   | {error: bad}                                                   | ABORTED
      Get   | {code: 5}                                                      | NOT_FOUND
      Get   | {code: 0, error: bad, data: {note: a}}                         | a
      Get   | {data: {lines: ["${a}"], total: "7"}}                          | {'total':'7','lines':['${a}']}
      Get   | {data: {total: "{{.Request.user_name}}"}}                      | UNKNOWN
      Get   | {data: {note: "{{.Request.item.sku}}"}}                        | INTERNAL
      When  | {data: "2030-01-01T00:00:00Z"}                                 | '2030-01-01T00:00:00Z'
      Watch | {data: {note: a}}                                              | a
      Watch | {data: {note: a}, error: bad}                                  | ABORTED
      Watch | {stream: [], code: 9}                                          | FAILED_PRECONDITION
      Watch | {stream: [{note: "{{.MessageIndex}}"}, {note: "{{.MessageIndex}}"}], error: bad} | 0 1 ABORTED
      Watch | {stream: [{note: a}, {note: b, _gripmock: {code: 14}}, {note: c}]} | a UNAVAILABLE
      """)
  void anOutputIsPlayedByTheKindOfCall(String method, String output, String expected) {
    serve(method, output);
    assertThat(shop.notes(method, "{user_name: x}")).isEqualTo(expected);
  }

  @Test
  void anErrorCarriesDetailsAndMetadata() {
    serve(
        "Get",
        """
        code: 3
        error: no {{.Request.user_name}}
        details: [{type: example.com/x/google.rpc.ErrorInfo, reason: "{{.Request.count}}"}]
        headers: {x-a: "1;{{.Request.count}}", content-type: text/plain}
        trailers: {x-b: c}
        """);
    Outcome outcome = shop.client.call("Get", "{user_name: Ann, count: 2}");
    assertThat(outcome.error()).isEqualTo("INVALID_ARGUMENT: no Ann");
    assertThat(outcome.details().toString()).contains("ErrorInfo", "'reason':'{{.Request.count}}'");
    assertThat(outcome.header("x-a")).containsExactly("1", "2");
    assertThat(outcome.trailer("x-b")).containsExactly("c");
    assertThat(shop.log()).contains("\"content-type\" is set by the protocol");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "delay: 1h\ndata: {}",
        "delay: 3600000000000\nstream: []",
        "delay: '{{backoff .AttemptNumber \"1h\"}}'\nstream: [{note: a}]",
        "stream: [{note: a, _gripmock: {delay: 1h}}]"
      })
  void aDelayComesBeforeTheFirstMessage(String output) {
    serve("Watch", output);
    assertThat(
            Folder.notes(
                shop.client
                    .withOptions(options -> options.withDeadlineAfter(200, TimeUnit.MILLISECONDS))
                    .call("Watch", "{}")))
        .isEqualTo("DEADLINE_EXCEEDED");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '~',
      textBlock =
          """
      {{.Request.user_name}} {{.Request.id}} {{.Request.price}} {{.Request.tier}} {{.Request.rush}} => ann_lee 18446744073709551615 2.5 GOLD false
      {{.Request.tags}} {{.Request.at.seconds}} {{.Request.labels.k}} {{.Request.labels.z}} => [a b] 5 v <no value>
      {{index .Headers "x-user"}} {{len .Requests}} {{.AttemptNumber}}/{{.MaxAttempts}} {{len .State}} {{len .StubID}} => bob 1 1/0 0 36
      {{upper .Request.user_name}} {{title "ab"}} {{.Request.user_name | upper | lower}} => ANN_LEE AB ann_lee
      {{index (split .Request.user_name "_") 1}} {{join .Request.tags "+"}} {{slice .Request.user_name 1 3}} => lee a+b nn
      {{printf "%03d|%-3s|%.2f|%v|%x" .Request.count "a" .Request.price true 255}} => 004|a  |2.50|true|ff
      {{add 1 2 .Request.count}} {{sub 1 2.5}} {{mul 1000 1000}} {{div 7 2}} {{div 7 0}} {{mod 7 4}} => 7 -1.5 1e+06 3.5 7 3
      {{round 2.5}} {{floor 2.5}} {{ceil 2.5}} {{int 2.9}} {{decimal 3}} {{float "1.50"}} => 3 2 3 2 3.0 1.5
      {{sum (extract .Request.items "count")}} {{avg 1 2}} {{min 3 1}} {{max (extract .Request.items `count`)}} {{extract .Request.tags 1}} => 5 1.5 1 3 b
      {{eq .Request.count 4}} {{eq .Request.user_name .Request.user_name}} {{gte 2 2}} {{lt 2 1}} {{ne .Request.user_name "x"}} => true false true false true
      {{if gt .Request.count 9}}a{{else if and .Request.tags (not .Request.rush)}}b{{else}}c{{end}} => b
      {{range $i, $t := .Request.tags}}{{if $i}},{{end}}{{$t}}{{$.Request.count}}{{end}} => a4,b4
      {{$n := 0}}{{range .Request.items}}{{$n = add $n .count}}{{break}}{{end}}{{$n}} => 2
      {{with .Request.item}}x{{else}}none{{end}} a {{- /* gone */ -}} b => none ab
      {{len (json .Request.labels)}} {{string2base64 "hi"}} {{bytes2base64 (bytes "hi")}} {{uuid2base64 "00000000-0000-0000-0000-000000000001"}} => 9 aGk= aGk= AAAAAAAAAAAAAAAAAAAAAQ==
      {{regressive 3 "1s" "300ms"}} {{backoff 8 "1s" "90s"}} {{jitter "5ms" "5ms"}} {{duration 2 "h"}} => 400ms 1m30s 5ms 2h0m0s
      {{len (format .RequestTime "2006-01-02T15:04:05Z07:00")}} {{gt (unix now) 1700000000}} {{len (now.Format "Jan _2 .000")}} {{len uuid}} => 20 true 11 36
      {{faker.Number.IntRange 4 4}} {{len faker.Identity.SSN}} {{lte (faker.Commerce.Price 1 2) 2}} => 4 11 true
      """)
  void aTemplateGivesWhatGosWould(String template, String expected) {
    shop =
        Folder.serve(
            Folder.with(
                temp,
                "s.json",
                Documents.valueToJson(
                    Map.of(
                        "service",
                        "Shop",
                        "method",
                        "Get",
                        "output",
                        Map.of("data", Map.of("note", template))))));
    Outcome outcome =
        shop.client
            .withHeader("x-user", "bob")
            .call(
                "Get",
                "{user_name: ann_lee, count: 4, id: '18446744073709551615', price: 2.5, tier: GOLD, tags: [a, b], labels: {k: v}, items: [{count: 2}, {count: 3}], at: '1970-01-01T00:00:05Z'}");
    assertThat(outcome.error() + shop.log()).doesNotContain("INTERNAL", "WARNING");
    assertThat(
            Folder.notes(outcome)
                .replace("\\u003c", "<")
                .replace("\\u003e", ">")
                .replace("\\u003d", "="))
        .isEqualTo(expected);
  }

  @Test
  void yamlRunsWhatNeedsNoRequestOnceAndQuotesTheRest() {
    serveFile(
        """
        - service: Shop
          method: Get
          input:
            equals:
              data: {{ uuid2base64 "00000000-0000-0000-0000-000000000001" }}
          output:
            data:
              note: {{ uuid }}
              lines:
                - {{ .Request.count }}-{{ index .Request.tags 0 }} # both
                - '{{ uuid2int64 "01000000-0000-0000-ffff-ffffffffffff" | len }}'
                - |-
                  a: {{ .Request.count }}
              item: {sku: {{.Request.count}}, count: 1}
        """);
    String request = "{data: 'AAAAAAAAAAAAAAAAAAAAAQ==', count: 3, tags: ['{{now}}']}";
    assertThat(shop.client.call("Get", request).reply())
        .matches(
            "\\{'note':'[-\\w]{36}','lines':\\['3-\\{\\{now}}','19','a: 3'],'item':\\{'sku':'3','count':1}}")
        .isEqualTo(shop.client.call("Get", request).reply());
  }

  @Test
  void effectsAddAndDeleteStubs() {
    serveFile(
        """
        - service: Shop
          method: Get
          id: 00000000-0000-0000-0000-00000000000f
          input: {equals: {count: 1}}
          output: {data: {note: first}}
        - service: Shop
          method: Get
          input: {equals: {rush: true}}
          output: {error: later}
          effects:
            - {action: delete, id: 00000000-0000-0000-0000-00000000000f}
            - action: upsert
              stub:
                service: Shop
                method: Watch
                id: 00000000-0000-0000-0000-000000000001
                input: {equals: {user_name: "{{.Request.user_name}}"}}
                output: {data: {note: "made {{.Request.count}}", total: "{{.Request.coupon}}"}}
        """);
    assertThat(shop.notes("Get", "{rush: true, coupon: x}") + shop.notes("Get", "{count: 1}"))
        .isEqualTo("ABORTEDfirst");
    assertThat(shop.log()).contains("this stub's effects are skipped");
    shop.client
        .withHeader("x-gripmock-session", "s")
        .call("Get", "{rush: true, user_name: a, count: 2, coupon: '0'}");
    assertThat(shop.notes("Watch", "{user_name: a}") + shop.notes("Get", "{count: 1}"))
        .isEqualTo("made 2NOT_FOUND");
    shop.notes("Get", "{rush: true, user_name: b, coupon: '0'}");
    assertThat(shop.notes("Watch", "{user_name: a}") + shop.notes("Watch", "{user_name: b}"))
        .isEqualTo("NOT_FOUNDmade 0");
    shop.server.offers().get(ServerControl.class).reset(null, false);
    assertThat(shop.notes("Get", "{count: 1}") + shop.notes("Watch", "{user_name: b}"))
        .isEqualTo("firstNOT_FOUND");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      output: {data: {nte: a}}                        | did you mean "note"?
      output: {data: {nte: "{{.Request.count}}"}}     | did you mean "note"?
      output: {data: {note: "{{shout .Request.id}}"}} | no function "shout"
      output: {data: {note: "{{faker.Person.Nam}}"}}  | did you mean "Person.Name"?
      output: {data: {note: "{{.Reqest.id}}"}}        | a template has no .Reqest
      output: {data: {note: "{{now.getClass}}"}}      | a time has no method getClass
      output: {data: {note: "{{if .Request.id}}"}}    | has no {{end}}
      output: {code: 3, details: [{type: a.Nothing}]} | a.Nothing
      output: {delay: soon}                           | a length of time
      output: {template: true}                        | no key "template" in output
      input: {fuzzy: {count: 1}}                      | no key "fuzzy" in a matcher
      inptu: {equals: {count: 1}}                     | did you mean "input"?
      effects: [{action: publish}]                    | upsert or delete
      """)
  void aBrokenStubIsLeftOutWithItsPlace(String keys, String why) {
    serveFile(
        "- {service: Shop, method: Get, priority: 9, "
            + keys
            + "}\n- {service: Shop, method: Get, output: {data: {note: next}}}");
    assertThat(shop.notes("Get", "{}")).isEqualTo("next");
    assertThat(shop.log())
        .containsPattern("WARNING: s.yaml:1:\\d+: ")
        .contains(why, "this GripMock stub is left out");
    assertThatThrownBy(() -> Folder.serve(shop.path, "strict")).hasMessageContaining(why);
  }

  @Test
  void aFileThatDoesNotParseIsAWarning() {
    serveFile("- service: Shop\n  method: Watch\n  output:\n    stream: [\n");
    assertThat(shop.log()).containsPattern("WARNING: s.yaml:\\d+");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {{range 1000}}{{range 1000}}{{$.Request.id}}{{end}}{{end}}           | over the limit of 100000 turns
      {{$s := .Request.user_name}}{{range 99}}{{$s = print $s $s}}{{end}} | makes a value of over
      """)
  void aTemplateHasTheLimitsOfAnExpression(String template, String limit) {
    serve("Get", "data: {note: '" + template + "'}");
    assertThat(shop.client.call("Get", "{user_name: a}").error()).contains(limit);
  }
}

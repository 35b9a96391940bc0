package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.call.Answerer;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class RepliesTest {
  @AutoClose static Stage stage = Lab.stage();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {id: 9007199254740993} | {'id':'9007199254740993'}
      {big: 18446744073709551615} | {'big':'18446744073709551615'}
      {level: 0, count: 0} | {'level':0}
      {ratio: 0.1, weight: 0.1} | {'ratio':0.1,'weight':0.1}
      {number: 0} | {'number':0}
      {parts: [{data: "AP8="}, {}]} | {'parts':[{'data':'AP8='},{}]}
      {limit: 0, maybe: false} | {'limit':'0','maybe':false}
      {by_id: {-1: {name: a}}} | {'by_id':{'-1':{'name':'a'}}}
      {any: {"@type": other.Note, body: a}} | {'any':{'@type':'type.googleapis.com/other.Note','body':'a'}}
      {displayName: no, text: 007} | {'text':'007','display_name':'no'}
      {text: "$${request.id}"} | {'text':'${request.id}'}
      """)
  void staticValues(String reply, String expected) {
    assertThat(stage.serve("One: {reply: " + reply + "}").call("One", "{}").reply())
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {id: "${request.id + 1}"} | {id: '9007199254740992'} | {'id':'9007199254740993'}
      {big: "${request.big}", text: "n${request.big}"} | {big: '18446744073709551615'} | {'big':'18446744073709551615','text':'n18446744073709551615'}
      {small: "${request.small}"} | {small: 4294967295} | {'small':4294967295}
      {ratio: "${request.ratio}", text: "${request.ratio}"} | {ratio: 0.1} | {'ratio':0.1,'text':'0.1'}
      {color: "${request.color}", text: "is ${request.color}"} | {color: RED} | {'text':'is RED','color':'RED'}
      {color: "${request.text}"} | {text: BLUE} | {'color':'BLUE'}
      {blob: "${request.blob}", text: "${request.blob}"} | {blob: 'AP8A'} | {'text':'AP8A','blob':'AP8A'}
      {text: "${request.displayName}"} | {display_name: a} | {'text':'a'}
      {id: "1${request.count}"} | {count: 2} | {'id':'12'}
      {part: "${request.parts[0]}"} | {parts: [{name: a}]} | {'part':{'name':'a'}}
      "${request}" | {id: 1, by_id: {'2': {}}, level: 0} | {'id':'1','level':0,'by_id':{'2':{}}}
      {by_id: "${request.by_id}"} | {by_id: {'2': {size: 1}}} | {'by_id':{'2':{'size':1}}}
      {parts: "${request.numbers.map(n, {'size': n})}"} | {numbers: [3, 4]} | {'parts':[{'size':3},{'size':4}]}
      {numbers: "${lists.range(request.count)}"} | {count: 3} | {'numbers':[0,1,2]}
      {numbers: [1, "${request.count}"]} | {count: 3} | {'numbers':[1,3]}
      {labels: {"k${request.id}": "${request.text}"}} | {id: 1, text: v} | {'labels':{'k1':'v'}}
      {limit: "${request.limit}"} | {} | {}
      {limit: "${request.limit}"} | {limit: 0} | {'limit':'0'}
      {at: "${request.at + request.wait}"} | {at: '2026-01-02T00:00:00Z', wait: '1.5s'} | {'at':'2026-01-02T00:00:01.500Z'}
      {extra: {n: "${request.count}", s: "${request.text}"}} | {count: 1, text: '2'} | {'extra':{'n':1.0,'s':'2'}}
      {extra: "${request.extra}"} | {extra: {a: [null, true]}} | {'extra':{'a':[null,true]}}
      {any: "${request.any}"} | {any: {'@type': 'type.googleapis.com/other.Note', rank: 1}} | {'any':{'@type':'type.googleapis.com/other.Note','rank':1}}
      {any: {"@type": other.Note, rank: "${request.count}"}} | {count: 1} | {'any':{'@type':'type.googleapis.com/other.Note','rank':1}}
      {text: "${request.text}"} | {text: '${1 / 0} $${'} | {'text':'${1 / 0} $${'}
      {text: "${'}'} ${{'a': 1}.a} $${x}"} | {} | {'text':'} 1 ${x}'}
      """)
  void templates(String reply, String request, String expected) {
    assertThat(stage.serve("One: {reply: " + reply + "}").call("One", request).reply())
        .isEqualTo(expected);
  }

  /** In parentheses, the same expression is evaluated by CEL rather than read directly. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "request.id",
        "request.count",
        "request.level",
        "request.flag",
        "request.text",
        "request.color",
        "request.child.part.name",
        "index"
      })
  void aPlainReadMeansWhatItDoesInCel(String source) {
    List<String> requests =
        List.of(
            "{}",
            "{color: 7, id: 5000000000, text: 'null'}",
            "{id: -1, count: 2, level: 3, flag: true, text: '007', color: BLUE, child: {part: {name: a}}}");
    for (String reply :
        List.of(
            "{text: '${X}'}",
            "{text: 'a${X}'}",
            "{count: '${X}'}",
            "{big: '${X}'}",
            "{flag: '${X}'}",
            "{numbers: ['${X}']}")) {
      String plain = "One: {reply: " + reply.replace("X", source) + "}";
      String byCel = "One: {reply: " + reply.replace("X", "(" + source + ")") + "}";
      assertThat(stage.problems(plain)).hasSameSizeAs(stage.problems(byCel));
      if (stage.problems(plain).isEmpty()) {
        assertThat(answers(plain, requests)).as(plain).isEqualTo(answers(byCel, requests));
      }
    }
  }

  private static List<String> answers(String stubs, List<String> requests) {
    TestClient client = stage.serve(stubs);
    return requests.stream()
        .map(request -> client.call("One", request))
        .map(outcome -> outcome.error() + outcome.replies())
        .toList();
  }

  @Test
  void aMethodMayReturnATimestampItself() {
    assertThat(stage.serve("Now: {reply: 2026-01-02T03:04:05Z}").call("Now", "{}").reply())
        .isEqualTo("'2026-01-02T03:04:05Z'");

    Instant before = Instant.now();
    String now = stage.serve("Now: {reply: '${now()}'}").call("Now", "{}").reply();
    assertThat(Instant.parse(now.replace("'", ""))).isBetween(before, Instant.now());
  }

  @Test
  void eachUuidIsNew() {
    TestClient client = stage.serve("Shout: {reply: '${uuid()}'}");
    UUID first = UUID.fromString(client.call("Shout", "''").reply().replace("'", ""));

    assertThat(first.version()).isEqualTo(4);
    assertThat(client.call("Shout", "''").reply()).doesNotContain(first.toString());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      reply: {id: "${1 / request.id}"} | {} | by zero
      reply: {count: "${request.id}"} | {id: 5000000000} | 5000000000
      reply: {color: "${request.text}"} | {text: GREEN} | GREEN
      reply: {text: "${metadata['x-absent']}"} | {} | x-absent
      reply: {numbers: "${lists.range(request.id)}"} | {id: 100001} | it takes 0 to 100000
      if: lists.range(1000).all(a, lists.range(1000).all(b, true)) | {} | 100000
      headers: {x-echo: "${request.text}"} | {text: 'a\\r\\nx-other: b'} | x-echo
      delay: ${request.text} | {text: soon} | soon
      """)
  void aTemplateThatFailsNamesItsLine(String stub, String request, String cause) {
    Outcome outcome = stage.serve("One:\n  id: broken\n  " + stub).call("One", request);

    assertThat(outcome.error()).startsWith("INTERNAL: ").contains("stubs.yaml:3", cause);
    assertThat(outcome.header("x-other")).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(value = Status.Code.class, names = "OK", mode = EnumSource.Mode.EXCLUDE)
  void everyCodeGoesByNameOrNumber(Status.Code code) {
    for (Object written : List.of(code, code.value(), code.name().toLowerCase(Locale.ROOT))) {
      assertThat(stage.serve("One: {error: " + written + "}").call("One", "{}").code())
          .isEqualTo(code);
    }
  }

  @Test
  void anErrorCarriesDetailsHeadersAndTrailers() {
    Outcome outcome =
        stage
            .serve(
                """
        One:
          error:
            code: FAILED_PRECONDITION
            message: "caf\u00e9 ${request.id}\\n100%"
            details:
              - {"@type": type.googleapis.com/google.rpc.ErrorInfo, reason: "R${request.id}"}
              - {"@type": google.rpc.RetryInfo, retryDelay: 2s}
              - {"@type": other.Note, body: mine}
          headers: {X-Many: [a, 007, "${metadata['x-in']}"]}
          trailers: {x-raw-bin: ["AP8=", "${request.blob}"], x-plain: 1.10}
        """)
            .withHeader("x-in", "p")
            .withHeader("x-in", "q")
            .call("One", "{id: 7, blob: 'AQ=='}");

    assertThat(outcome.error()).isEqualTo("FAILED_PRECONDITION: caf\u00e9 7\n100%");
    assertThat(outcome.details())
        .containsExactly(
            "{'@type':'type.googleapis.com/google.rpc.ErrorInfo','reason':'R7'}",
            "{'@type':'type.googleapis.com/google.rpc.RetryInfo','retry_delay':'2s'}",
            "{'@type':'type.googleapis.com/other.Note','body':'mine'}");
    assertThat(outcome.header("x-many")).containsExactly("a", "007", "p, q");
    assertThat(outcome.trailer("x-raw-bin")).containsExactly("AP8=", "AQ==");
    assertThat(outcome.trailer("x-plain")).containsExactly("1.10");
  }

  @Test
  void theJournalNamesTheStub() {
    TestClient client = stage.serve("One:\n  - {id: mine, when: {id: 1}}\n  - {}");

    client.call("One", "{id: 1}");
    assertThat(stage.lastCall().answerers()).containsExactly(new Answerer("stub", "mine"));
    client.call("One", "{}");
    assertThat(stage.lastCall().answerers()).containsExactly(new Answerer("stub", "stubs.yaml:3"));
  }

  @Test
  void aDelayHoldsTheReplyBack() {
    stage.serve("One: {delay: 40ms..60ms}").call("One", "{}").reply();

    assertThat(stage.lastCall().duration()).isGreaterThanOrEqualTo(Duration.ofMillis(40));
  }
}

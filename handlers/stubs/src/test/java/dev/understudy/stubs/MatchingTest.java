package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MatchingTest {
  @AutoClose static Stage stage = Lab.stage();

  /** Each row: a {@code when}, a request that it matches, and one that it does not. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {id: 9007199254740993} | {id: '9007199254740993'} | {id: '9007199254740992'}
      {id: "-9223372036854775808"} | {id: '-9223372036854775808'} | {id: '9223372036854775807'}
      {big: 18446744073709551615} | {big: '18446744073709551615'} | {big: '18446744073709551614'}
      {color: NONE} | {} | {color: RED}
      {color: 0} | {} | {color: 7}
      {color: blue} | {color: BLUE} | {}
      {color: 7} | {color: 7} | {color: 8}
      {flag: false} | {} | {flag: true}
      {text: ""} | {} | {text: a}
      {count: 0} | {} | {count: 1}
      {level: 0} | {level: 0} | {}
      {level: null} | {} | {level: 0}
      {ratio: 0.1} | {ratio: 0.1} | {ratio: 0.10000001}
      {weight: 0.1} | {weight: 0.1} | {weight: 0.10000000149011612}
      {weight: .nan} | {weight: 'NaN'} | {weight: 0}
      {weight: 0} | {weight: -0.0} | {weight: 1e-300}
      {word: ""} | {word: ''} | {number: 0}
      {number: 0} | {number: 0} | {}
      {text: no} | {text: no} | {text: 'false'}
      {text: 007} | {text: '007'} | {text: '7'}
      {text: 1.10} | {text: '1.10'} | {text: '1.1'}
      {text: 2026-01-02} | {text: '2026-01-02'} | {}
      {text: "${request.id}"} | {text: '${request.id}'} | {text: '0'}
      {displayName: a} | {display_name: a} | {}
      {display_name: a} | {displayName: a} | {}
      {blob: "AP8="} | {blob: 'AP8='} | {blob: 'AP4='}
      {parts: [{data: "AP8="}]} | {parts: [{data: 'AP8=', name: a}]} | {parts: [{data: 'AP4='}]}
      {part: {name: a}} | {part: {name: a, size: 2}, id: 3} | {part: {size: 2}}
      {part: {}} | {part: {}} | {}
      {part: {size: 0}} | {part: {}} | {part: {size: 1}}
      {child: {child: {id: 1}}} | {child: {child: {id: 1}}} | {child: {id: 1}}
      {numbers: [1, 2]} | {numbers: [1, 2]} | {numbers: [2, 1]}
      {numbers: [1]} | {numbers: [1]} | {numbers: [1, 1]}
      {numbers: []} | {} | {numbers: [0]}
      {labels: {a: b}} | {labels: {a: b, c: d}} | {labels: {c: b}}
      {labels: {a: ""}} | {labels: {a: ''}} | {}
      {by_id: {9007199254740993: {name: a}}} | {by_id: {'9007199254740993': {name: a}}} | {by_id: {'9007199254740992': {name: a}}}
      {by_flag: {false: a}} | {by_flag: {'false': a}} | {by_flag: {'true': a}}
      {limit: 0} | {limit: 0} | {}
      {limit: 9007199254740993} | {limit: '9007199254740993'} | {limit: '9007199254740992'}
      {maybe: false} | {maybe: false} | {}
      {at: 2026-01-02T01:00:00+01:00} | {at: '2026-01-02T00:00:00Z'} | {at: '2026-01-02T00:00:00.000000001Z'}
      {wait: 1500ms} | {wait: '1.5s'} | {wait: '1s'}
      {extra: {a: {b: [1, x, null]}}} | {extra: {a: {b: [1, x, null], c: 1}}} | {extra: {a: {b: ['1', x, null]}}}
      {extra: {a: null}} | {extra: {a: null}} | {extra: {}}
      {any: {"@type": other.Note, body: a}} | {any: {'@type': 'x/other.Note', body: a, rank: 1}} | {any: {'@type': 'x/lab.Part', name: a}}
      {any: {"@type": google.protobuf.Duration, value: 1s}} | {any: {'@type': 'x/google.protobuf.Duration', value: '1s'}} | {}
      {text: {$regex: "b+c"}} | {text: abbcd} | {text: ac}
      {color: {$regex: ^B}} | {color: BLUE} | {color: RED}
      {text: {$contains: bc}} | {text: abcd} | {text: acb}
      {blob: {$contains: "/w=="}} | {blob: 'AP8='} | {blob: 'AP4='}
      {numbers: {$contains: 2}} | {numbers: [1, 2]} | {numbers: [1]}
      {numbers: {$contains: [3, 1]}} | {numbers: [1, 2, 3]} | {numbers: [1, 2]}
      {parts: {$contains: {size: {$gt: 1}}}} | {parts: [{}, {size: 2}]} | {parts: [{size: 1}]}
      {color: {$in: [NONE, BLUE]}} | {} | {color: RED}
      {text: {$in: [a, {$regex: ^b}]}} | {text: bc} | {text: ab}
      {id: {$not: 1}} | {} | {id: 1}
      {part: {$not: {name: a}}} | {} | {part: {name: a}}
      {id: {$gt: 9007199254740992}} | {id: '9007199254740993'} | {id: '9007199254740992'}
      {big: {$gt: 1}} | {big: '18446744073709551615'} | {big: 1}
      {small: {$gte: 4294967295}} | {small: 4294967295} | {small: 1}
      {count: {$gte: 1, $lt: 3}} | {count: 1} | {count: 3}
      {ratio: {$lte: 0.1}} | {ratio: 0.1} | {ratio: 'NaN'}
      {level: {$lt: 1}} | {level: 0} | {}
      {limit: {$gt: 1}} | {limit: 2} | {}
      {text: {$lt: b}} | {text: az} | {text: b}
      {color: {$gt: RED}} | {color: BLUE} | {color: RED}
      {at: {$gt: 2026-01-02}} | {at: '2026-01-02T00:00:00.001Z'} | {at: '2026-01-02T00:00:00Z'}
      {wait: {$lt: 0s}} | {wait: '-0.5s'} | {wait: '0.5s'}
      {level: {$present: true}} | {level: 0} | {}
      {count: {$present: true}} | {count: 1} | {count: 0}
      {numbers: {$present: false}} | {} | {numbers: [0]}
      {labels: {a: {$present: false}}} | {labels: {b: c}} | {labels: {a: ''}}
      {numbers: {$unordered: [{$gt: 0}, 1]}} | {numbers: [1, 2]} | {numbers: [2, 2]}
      {$exact: {id: 1}} | {id: 1} | {id: 1, level: 0}
      {$exact: {part: {name: a}}} | {part: {name: a}} | {part: {name: a, size: 1}}
      {labels: {$exact: {$ref: a}}} | {labels: {'$ref': a}} | {labels: {'$ref': a, b: c}}
      {extra: {$exact: {$gt: 1}}} | {extra: {'$gt': 1}} | {extra: {'$gt': 2}}
      {$in: [{id: 1}, {text: a}]} | {text: a} | {id: 2}
      """)
  void when(String when, String fits, String misfits) {
    TestClient client = stage.serve("One: {when: " + when + "}");

    assertThat(client.call("One", fits).error()).isEqualTo("OK: null");
    assertThat(client.call("One", misfits).error()).startsWith("UNIMPLEMENTED: no stub matches");
  }

  /** Each row: a {@code whenMetadata}, metadata that it matches, and metadata that it does not. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {X-Tenant: a} | x-tenant:a | x-tenant:A
      {x-n: 007} | x-n:007 | x-n:7
      {x-n: b} | x-n:a x-n:b | x-n:a x-n:c
      {x-n: [a, b]} | x-n:a x-n:b | x-n:b x-n:a
      {x-n: {$unordered: [a, b]}} | x-n:b x-n:a | x-n:a
      {x-n: {$exact: a}} | x-n:a | x-n:a x-n:b
      {x-n: {$not: a}} | x-other:a | x-n:b x-n:a
      {x-n: {$regex: ^Be}} | x-n:Bearer | x-n:bearer
      {x-n: {$gt: 9}} | x-n:10 | x-n:ten
      {x-n: {$present: false}} | x-other:a | x-n:a
      {x-id-bin: "AP8="} | x-id-bin:AP8= | x-id-bin:AP4=
      {x-id-bin: AP8} | x-id-bin:AP8= | x-other:a
      """)
  void whenMetadata(String when, String fits, String misfits) {
    stage.serve("One: {whenMetadata: " + when + "}");

    assertThat(callWith(fits).error()).isEqualTo("OK: null");
    assertThat(callWith(misfits).error()).startsWith("UNIMPLEMENTED: no stub matches");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      textBlock =
          """
      request.id > 9007199254740992 # {id: '9007199254740993'} # {id: '9007199254740992'}
      request.big > 1 # {big: '18446744073709551615'} # {big: 1}
      request.big == 18446744073709551614u + 1 # {big: '18446744073709551615'} # {big: 1}
      request.small % 2 == 1 && request.small != 1 # {small: 3} # {small: 1}
      request.weight * 2 == -3 # {weight: -1.5} # {weight: 1.5}
      request.color == Color.RED # {color: RED} # {}
      request.displayName == request.display_name + '' && has(request.level) # {level: 0} # {}
      request.labels['a'] == 'b' # {labels: {a: b}} # {}
      request.numbers[1] == 2 # {numbers: [1, 2]} # {numbers: [2]}
      request.parts.exists(p, p.size > 1) # {parts: [{}, {size: 2}]} # {parts: [{}]}
      request.at < now() # {at: '2020-01-01T00:00:00Z'} # {at: '9000-01-01T00:00:00Z'}
      request.limit == null # {} # {limit: 0}
      request.any.body == 'a' # {any: {'@type': 'x/other.Note', body: a}} # {any: {'@type': 'x/other.Note'}}
      request.extra.a == 1 # {extra: {a: 1}} # {}
      """)
  void condition(String condition, String fits, String misfits) {
    TestClient client = stage.serve("One:\n  if: " + condition);

    assertThat(client.call("One", fits).error()).isEqualTo("OK: null");
    assertThat(client.call("One", misfits).error()).endsWith("got false)");
  }

  @Test
  void aRequestThatIsAWellKnownTypeIsMatchedInItsJsonForm() {
    TestClient client =
        stage.serve(
            """
        Shout:
          - {when: hello, reply: exact}
          - {when: {$regex: ^h}, reply: "${request.upperAscii()}"}
        """);

    assertThat(client.call("Shout", "'hello'").reply()).isEqualTo("'exact'");
    assertThat(client.call("Shout", "'hi'").reply()).isEqualTo("'HI'");
  }

  @Test
  void aMissNamesTheNearestStubAndEachDifference() {
    TestClient client =
        stage.serve(
            """
        One:
          - when: {id: 1, text: far, flag: true, count: 4}
          - id: near
            when: {id: 2, part: {name: a}, color: RED, parts: [{size: {$gt: 5}}]}
            whenMetadata: {authorization: {$regex: ^Basic}}
        """);

    Outcome outcome =
        client
            .withHeader("authorization", "Bearer 0123456789secret")
            .call("One", "{id: 2, part: {name: b}, color: RED, parts: [{size: 5}]}");

    assertThat(outcome.error())
        .isEqualTo(
            "UNIMPLEMENTED: no stub matches this call to lab.Lab/One; nearest stub is \"near\" at stubs.yaml:3"
                + " (part.name: expected \"a\", got \"b\"; parts[0].size: expected > 5, got 5;"
                + " metadata authorization: expected a match of /^Basic/, got \"Bearer 0123...\")");
    assertThat(stage.lastCall().unmatched()).isTrue();
    assertThat(stage.lastCall().miss().differences()).hasSize(3);
  }

  @ParameterizedTest
  @CsvSource({"x-api-key, abcd...", "x-token-bin, ...", "x-tenant, abcdefgh"})
  void aMissShowsLittleOfACredential(String name, String shown) {
    TestClient client = stage.serve("One: {whenMetadata: {" + name + ": AAAA}}");

    assertThat(client.withHeader(name, "abcdefgh").call("One", "{}").error())
        .endsWith("got \"" + shown + "\")");
  }

  @Test
  void theNearestIsFoundAmongThousands() {
    TestClient client =
        stage.serve(
            IntStream.range(0, 3000)
                .mapToObj(i -> "  - when: {id: " + i + ", text: t" + i + "}\n")
                .collect(Collectors.joining("", "One:\n", "")));

    assertThat(client.call("One", "{id: 2500, text: t}").error())
        .endsWith("stubs.yaml:2502 (text: expected \"t2500\", got \"t\")");
  }

  @Test
  void aMissOnAHugeRequestStillReachesTheClient() {
    TestClient client = stage.serve("One: {when: {text: a, display_name: b}}");
    String huge = "\u20ac".repeat(100_000);

    assertThat(client.call("One", "{text: '" + huge + "', display_name: '" + huge + "'}").error())
        .startsWith("UNIMPLEMENTED: no stub matches")
        .hasSizeLessThan(1000);
  }

  @Test
  void aMethodWithoutStubsSaysSo() {
    assertThat(stage.serve("Up: {}").call("One", "{}").error())
        .isEqualTo("UNIMPLEMENTED: nothing answers lab.Lab/One; add a stub or a handler for it");
  }

  private static Outcome callWith(String metadata) {
    TestClient client = stage.client;
    for (String pair : metadata.split(" ", -1)) {
      client = client.withHeader(pair.split(":", 2)[0], pair.split(":", 2)[1]);
    }
    return client.call("One", "{}");
  }
}

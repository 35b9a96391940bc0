package dev.understudy.imports;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.TestClient;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which of GripMock's stubs answers. */
class GripMockMatchingTest {
  @TempDir Path temp;
  @AutoClose private Folder shop;

  /** Each stub is a line of keys, and answers with its number, from 1. */
  private void serve(String method, String... stubs) {
    shop =
        Folder.serve(
            Folder.with(
                temp,
                "s.yaml",
                IntStream.range(0, stubs.length)
                    .mapToObj(
                        i ->
                            "- {service: Shop, method: %s, %s%s}\n"
                                .formatted(
                                    method,
                                    stubs[i],
                                    stubs[i].contains("output:")
                                        ? ""
                                        : ", output: {data: {note: '" + (i + 1) + "'}}"))
                    .collect(joining())));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      {}                                                  | {count: 1}                               |
      equals: {user_name: Ann}                            | {user_name: Ann, count: 2}               | {user_name: Anna}
      equals: {userName: Ann}                             | {user_name: Ann}                         | {}
      equals: {coupon: ""}                                | {}                                       | {coupon: a}
      equals: {item: null}                                | {}                                       | {item: {}}
      equals: {id: 18446744073709551615}                  | {id: '18446744073709551615'}             | {id: '18446744073709551614'}
      equals: {price: 2, ratio: 0.1}                      | {price: 2.0, ratio: 0.1}                 | {price: 2.5, ratio: 0.1}
      equals: {tier: GOLD, data: aGk=}                    | {tier: 1, data: 'aGk='}                  | {tier: 2, data: 'aGk='}
      equals: {item: {sku: a, count: 0}}                  | {item: {sku: a}}                         | {item: {sku: a, notes: [x]}}
      equals: {tags: [a, b]}                              | {tags: [a, b]}                           | {tags: [b, a]}
      equals: {tags: [a, b]}, ignoreArrayOrder: true      | {tags: [b, a]}                           | {tags: [b, a, a]}
      equals: {item: {sku: a, count: 0, notes: [x, y]}}, ignoreArrayOrder: true | {item: {sku: a, notes: [x, y]}} | {item: {sku: a, notes: [y, x]}}
      equals: {labels: {a: b}}                            | {labels: {a: b}}                         | {labels: {a: b, c: d}}
      equals: {slots: {}}                                 | {slots: {'1': a}}                        | {}
      equals: {at: {seconds: 5, nanos: 0}}                | {at: '1970-01-01T00:00:05Z'}             | {at: '1970-01-01T00:00:05.1Z'}
      equals: {memo: {value: hi}}                         | {memo: hi}                               | {}
      equals: {user_name: "${a}"}                         | {user_name: '${a}'}                      | {user_name: a}
      contains: {user_name: An}                           | {user_name: An}                          | {user_name: Ann}
      contains: {item: {sku: a}, labels: {a: b}}          | {item: {sku: a, count: 2}, labels: {a: b, c: d}} | {item: {sku: a}}
      contains: {tags: [b, a]}                            | {tags: [a, c, b]}                        | {tags: [a]}
      contains: {tags: [a, a]}                            | {tags: [a, b, a]}                        | {tags: [a, b]}
      contains: {items: [{sku: a}, {count: 2}]}           | {items: [{sku: a}, {count: 2}]}          | {items: [{sku: a, count: 2}, {sku: a}]}
      contains: {at: {seconds: 5}}                        | {at: '1970-01-01T00:00:05.1Z'}           | {at: '1970-01-01T00:00:06Z'}
      contains: {extra: {fields: {k: {string_value: v}}}} | {extra: {k: v}}                          | {extra: {k: w}}
      matches: {user_name: n+a}                           | {user_name: Annabel}                     | {user_name: ANNA}
      matches: {user_name: n+a}                           | {user_name: 'n+a'}                       | {}
      matches: {user_name: "(?i)^ann$", count: '^1\\d$'}  | {user_name: ANN, count: 12}              | {user_name: ANN, count: 2}
      matches: {item: "^$", rush: true}                   | {rush: true}                             | {rush: true, item: {}}
      matches: {tags: [^b, ^a]}                           | {tags: [ax, bx]}                         | {tags: [ax, bx, bx]}
      matches: {data: ^aG, tier: OLD}                     | {data: 'aGk=', tier: GOLD}               | {data: 'AAk=', tier: GOLD}
      glob: {userName: "a*.[^x]?"}                        | {user_name: 'ab.yz'}                     | {user_name: 'a/b.yz'}
      glob: {item: {sku: 'a\\*'}}                         | {item: {sku: 'a*'}}                      | {item: {sku: ab}}
      equals: {rush: true}, anyOf: [{equals: {count: 1}}, {glob: {user_name: A*}}] | {rush: true, user_name: Al} | {rush: true, count: 2}
      ignoreArrayOrder: true, anyOf: [{equals: {tags: [a, b]}}] | {tags: [a, b]}                     | {tags: [b, a]}
      """)
  void aBlockMatchesGripMocksViewOfTheRequest(String block, String hit, String miss) {
    serve("Get", "input: " + (block.equals("{}") ? block : "{" + block + "}"));
    assertThat(shop.notes("Get", hit)).isEqualTo("1");
    assertThat(miss == null ? "NOT_FOUND" : shop.notes("Get", miss)).isEqualTo("NOT_FOUND");
    assertThat(shop.log()).doesNotContain("WARNING");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      input: {equals: {tags: []}}             | {}                | no key for an empty list
      input: {equals: {count: "5"}}           | {count: 5}        | "5", in quotes, equal to no value of the int32 field count
      input: {equals: {count: 5.0}}           | {count: 5}        | equal to no value
      input: {equals: {tier: 1}}              | {tier: GOLD}      | enum field tier
      input: {equals: {item: {sku: a}}}       | {item: {sku: a}}  | lacks count; add it, or use "contains"
      input: {equals: {slots: {1: a}}}        | {slots: {'1': a}} | keys are not text
      input: {equals: {at: "1970-01-01T00:00:05Z"}} | {at: '1970-01-01T00:00:05Z'} | fields of a Timestamp
      input: {contains: {userName: Ann}}      | {user_name: Ann}  | did you mean "user_name"?
      input: {matches: {rush: "true"}}        | {rush: true}      | bool field rush
      input: {glob: {tags: [a]}}              | {tags: [a]}       | tags is a list
      input: {glob: {count: "*"}}             | {count: 1}        | matches only text
      headers: {matches: {user-agent: .*}}    | {}                | hides the header user-agent
      inputs: []                              | {}                | "inputs" are empty
      """)
  void whatNeverMatchesThereSaysWhy(String keys, String request, String why) {
    serve("Get", keys);
    assertThat(shop.notes("Get", request)).isEqualTo("NOT_FOUND");
    assertThat(shop.log())
        .containsPattern("WARNING: s.yaml:1:\\d+: this stub can never match")
        .contains(why);
  }

  @Test
  void aRepeatedHeaderIsOneText() {
    serve(
        "Get",
        "headers: {equals: {X-Role: a;b}}",
        "headers: {matches: {x-role: ^b;}}",
        "headers: {anyOf: [{equals: {x-a: '1'}}, {glob: {x-b: 2*}}]}");
    assertThat(
            Folder.notes(
                shop.client.withHeader("x-role", "a").withHeader("x-role", "b").call("Get", "{}")))
        .isEqualTo("1");
    assertThat(
            Folder.notes(
                shop.client.withHeader("x-role", "b").withHeader("x-role", "a").call("Get", "{}")))
        .isEqualTo("2");
    assertThat(Folder.notes(shop.client.withHeader("x-b", "22").call("Get", "{}"))).isEqualTo("3");
    assertThat(Folder.notes(shop.client.withHeader("x-role", "a").call("Get", "{}")))
        .isEqualTo("NOT_FOUND");
  }

  @Test
  void specificityComesBeforePriorityAndDependsOnTheRequest() {
    serve(
        "Get",
        "priority: 1000, input: {}",
        "input: {matches: {user_name: .*}}",
        "priority: 1, input: {equals: {count: 0, rush: true}}",
        "priority: 2, input: {contains: {count: 0, rush: true}}");
    assertThat(shop.notes("Get", "{count: 1}")).isEqualTo("1");
    assertThat(shop.notes("Get", "{count: 1, user_name: a}")).isEqualTo("2");
    assertThat(shop.notes("Get", "{rush: true, user_name: a}")).isEqualTo("4");
  }

  @Test
  void aTieGoesToHeadersThenMoreKeysThenTheLowestId() {
    serve(
        "Get",
        "id: b, input: {equals: {count: 1}}",
        "id: a, input: {equals: {count: 1}}",
        "input: {equals: {count: 1, rush: false, user_name: ''}}, options: {times: 1}",
        "headers: {equals: {x: y}}, input: {equals: {count: 1}}");
    assertThat(Folder.notes(shop.client.withHeader("x", "y").call("Get", "{count: 1}")))
        .isEqualTo("4");
    assertThat(shop.notes("Get", "{count: 1}") + shop.notes("Get", "{count: 1}")).isEqualTo("32");
  }

  @Test
  void eachSessionCountsForItselfAndSeesItsOwnStubs() {
    serve("Get", "options: {times: 1}", "session: b, priority: -1");
    TestClient a = shop.client.withHeader("x-gripmock-session", "a");
    TestClient b = shop.client.withHeader("x-gripmock-session", "b");
    assertThat(Stream.of(a, a, b, b).map(client -> Folder.notes(client.call("Get", "{}"))))
        .containsExactly("1", "NOT_FOUND", "1", "2");
  }

  @Test
  void anUploadIsMatchedOnceAtItsEnd() {
    serve(
        "Upload",
        "input: {equals: {count: 1}}",
        "input: {equals: {count: 2}}",
        "inputs: [{equals: {rush: true}}]",
        "inputs: [{equals: {count: 7}}, {equals: {count: 8}}]");
    assertThat(shop.notes("Upload", "{count: 1}", "{}")).isEqualTo("1");
    assertThat(
            shop.notes("Upload", "{count: 1}", "{count: 2}")
                + shop.notes("Upload", "{count: 2}", "{count: 1}"))
        .isEqualTo("21");
    assertThat(shop.notes("Upload", "{rush: true, count: 1}", "{rush: true}", "{rush: true}"))
        .isEqualTo("3");
    assertThat(shop.notes("Upload", "{count: 7}", "{count: 8}")).isEqualTo("4");
    assertThat(
            List.of(
                shop.notes("Upload", "{rush: true}", "{}"),
                shop.notes("Upload", "{count: 7}", "{count: 8}", "{}"),
                shop.notes("Upload")))
        .containsOnly("NOT_FOUND");
  }

  @Test
  void aConversationFollowsItsScript() {
    serve(
        "Chat",
        "inputs: [{equals: {count: 1}}, {equals: {count: 2}}], output: {stream: [{note: a}, {note: b}, {note: 'c{{.MessageIndex}}'}]}",
        "input: {equals: {count: 5}}, output: {stream: [{note: x}, {note: y}]}",
        "input: {equals: {count: 6}}",
        "input: {equals: {count: 9}}, output: {code: 7, stream: [{note: z}]}");
    assertThat(shop.notes("Chat", "{count: 1}", "{count: 2}")).isEqualTo("a b c1");
    assertThat(shop.notes("Chat", "{count: 2}", "{count: 1}", "{count: 1}"))
        .isEqualTo("a b c1 NOT_FOUND");
    assertThat(shop.notes("Chat", "{count: 1}", "{count: 6}")).isEqualTo("a NOT_FOUND");
    assertThat(shop.notes("Chat", "{count: 5}", "{count: 6}", "{count: 6}", "{count: 5}"))
        .isEqualTo("x y 3 3 NOT_FOUND");
    assertThat(shop.notes("Chat", "{count: 9}")).isEqualTo("PERMISSION_DENIED");
    assertThat(shop.notes("Chat")).isEmpty();
  }

  @Test
  void aBareServiceGoesToEachPackageThatItFits() {
    Path folder =
        Folder.with(
            temp,
            "s.json",
            "[{\"service\": \"Shop\", \"method\": \"Get\", \"input\": {}, \"output\": {\"data\": {\"note\": \"a\"}}}, {\"service\": \"Old\", \"method\": \"Watch\", \"output\": {\"data\": {\"note\": \"b\"}}}]");
    Folder.write(
        folder.resolve("v2.proto"),
        "syntax = 'proto3'; package v2; service Shop { rpc Get(M) returns (M); } message M { string note = 1; }");
    Folder.write(
        folder.resolve("v3.proto"),
        "syntax = 'proto3'; package v3; service Shop { rpc Get(M) returns (M); } message M {}");
    shop = Folder.serve(folder);
    assertThat(
            Stream.of("shop.Shop/Get", "v2.Shop/Get", "v3.Shop/Get", "Watch")
                .map(method -> shop.notes(method, "{}")))
        .containsExactly("a", "a", "NOT_FOUND", "b");
    assertThat(shop.log())
        .contains(
            "found 2 GripMock stubs in s.json",
            "no method Old/Watch, so this stub goes to shop.Shop/Watch")
        .doesNotContain("left out");
  }

  @Test
  void ourOwnStubsComeFirstAndKeepTheirMiss() {
    Path folder =
        Folder.with(
            temp,
            "a.yaml",
            "- {service: Shop, method: Get, input: {equals: {rush: true}}, output: {data: {note: theirs}}}");
    Folder.write(folder.resolve("b.yaml"), "Get: {when: {count: 1}, reply: {note: ours}}");
    shop = Folder.serve(folder);
    assertThat(
            Stream.of("{rush: true, count: 1}", "{rush: true}", "{}")
                .map(request -> shop.notes("Get", request)))
        .containsExactly("ours", "theirs", "UNIMPLEMENTED");
  }

  @Test
  void healthCanBeStubbedButNotItsOwnReadiness() {
    shop =
        Folder.serve(
            Folder.with(
                temp,
                "h.yml",
                "{service: grpc.health.v1.Health, method: Check, input: {matches: {service: '.'}}, output: {data: {status: NOT_SERVING}}}"));
    assertThat(
            Stream.of("backend", "gripmock", "")
                .map(
                    name ->
                        shop.client
                            .call("grpc.health.v1.Health/Check", "{service: '" + name + "'}")
                            .reply()))
        .containsExactly(
            "{'status':'NOT_SERVING'}", "{'status':'SERVING'}", "{'status':'SERVING'}");
  }
}

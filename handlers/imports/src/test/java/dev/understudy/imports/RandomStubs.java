package dev.understudy.imports;

import static java.util.stream.Collectors.joining;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Seeded stubs and requests over so few values that they often meet. */
public final class RandomStubs {
  private static final List<String> FIELDS =
      List.of(
          "user_name: a|user_name: ab|user_name: 'a/b'",
          "count: 1|count: 12",
          "id: 5",
          "price: 2.5",
          "rush: true",
          "tier: GOLD|tier: IRON",
          "coupon: ''|coupon: a",
          "data: 'aGk='",
          "tags: [a]|tags: [a, b]|tags: [b, a]|tags: [a, a]",
          "item: {}|item: {sku: a}|item: {sku: a, count: 1}|item: {sku: b, notes: [x]}",
          "items: [{sku: a}]|items: [{sku: b, count: 1}, {sku: a, count: 2}]",
          "labels: {k: v}|labels: {k: v, l: w}",
          "memo: ''|memo: a",
          "at: '1970-01-01T00:00:05Z'|at: '1970-01-01T00:00:05.5Z'");

  private static final List<String> VALUES =
      List.of(
          "user_name: a",
          "user_name: ''",
          "userName: ab",
          "count: 1",
          "count: 0",
          "id: 5",
          "price: 2.50",
          "rush: true",
          "rush: false",
          "tier: GOLD",
          "tier: TIER_UNSPECIFIED",
          "coupon: ''",
          "coupon: a",
          "data: aGk=",
          "tags: [a]",
          "tags: [b, a]",
          "tags: [a, a]",
          "item: null",
          "item: {}",
          "item: {sku: a}",
          "item: {sku: a, count: 0}",
          "items: [{sku: a, count: 0}]",
          "items: [{sku: a}, {sku: b}]",
          "labels: {k: v}",
          "memo: {value: a}",
          "memo: {value: ''}",
          "memo: {}",
          "at: {seconds: 5}",
          "at: {seconds: 5, nanos: 0}");

  private static final List<String> TEXTS =
      List.of(
          "user_name: '^a'",
          "user_name: 'a*'",
          "user_name: '?b'",
          "user_name: '.*'",
          "coupon: '*'",
          "coupon: '^$'",
          "count: '^1'",
          "price: '5$'",
          "tier: 'G*'",
          "tags: ['^b', '.']",
          "item: {sku: '[ab]'}",
          "item: '^$'",
          "labels: {k: '.*'}",
          "memo: {value: 'a*'}",
          "data: 'a*'");

  private static final List<String> GO =
      List.of(
          "plain ${x}",
          "{{.Request.user_name}}$",
          "{{upper .Request.coupon}}-{{.Request.tier}}-{{.Request.data}}",
          "{{add .Request.count .Request.price 1}} {{div .Request.price .Request.count}}",
          "{{index .Headers `x-a`}}",
          "{{if .Request.rush}}r{{else if gt .Request.count 1}}{{mul .Request.price 2}}{{end}}",
          "{{range .Request.items}}{{.sku}}={{.count}};{{else}}none{{end}}",
          "{{printf `%03d %s %.1f` .Request.count .Request.user_name .Request.price}}",
          "{{sum (extract .Requests `count`)}}/{{len .Requests}}/{{max (extract .Requests `price`)}}",
          "{{index (split .Request.user_name `/`) 0}}{{join .Request.tags `+`}}",
          "{{.MessageIndex}} {{.AttemptNumber}}",
          "{{with .Request.item}}{{.sku}}{{end}} {{.Request.memo.value}}",
          "{{$n := .Request.count}}{{mod $n 5}} {{round .Request.price}} {{int .Request.price}} {{len .Request.user_name}}");

  private static final List<String> JSON =
      List.of(
          "'userName': 'a'",
          "'userName': '${json-unit.regex}a.*'",
          "'count': 1",
          "'count': '${json-unit.any-number}'",
          "'id': '5'",
          "'price': 2.50",
          "'rush': true",
          "'tier': 'GOLD'",
          "'coupon': ''",
          "'coupon': '${json-unit.ignore-element}'",
          "'tags': ['b', 'a']",
          "'tags': ['a']",
          "'tags': '${json-unit.ignore}'",
          "'item': {}",
          "'item': {'sku': 'a'}",
          "'items': [{'sku': 'a'}]",
          "'labels': {'k': 'v'}",
          "'memo': 'a'",
          "'at': '1970-01-01T00:00:05Z'",
          "'data': 'aGk='");

  private static final List<String> PATHS =
      List.of(
          "$.userName",
          "$.count",
          "$.coupon",
          "$.tier",
          "$.rush",
          "$.id",
          "$.item",
          "$.item.sku",
          "$.tags",
          "$.tags[*]",
          "$.items[*].sku",
          "$.memo");

  private static final List<String> HANDLEBARS =
      List.of(
          "plain ${x}",
          "{{jsonPath request.body '$.userName'}}",
          "n={{jsonPath request.body '$.count'}} {{jsonPath request.body '$.tier'}}",
          "{{upper (jsonPath request.body '$.item.sku')}}{{request.headers.x-a}}",
          "{{jsonPath request.body '$.items[1].sku' default='none'}} {{request.path}}");

  private final Random random;

  public RandomStubs(long seed) {
    random = new Random(seed);
  }

  public String pick(String... choices) {
    return pick(List.of(choices));
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** Up to so many entries, no two of one key. */
  private String some(List<String> entries, int most) {
    Map<String, String> byKey = new LinkedHashMap<>();
    Stream.generate(() -> pick(entries))
        .limit(1 + random.nextInt(most))
        .forEach(entry -> byKey.put(entry.substring(0, 4), entry));
    return "{" + String.join(", ", byKey.values()) + "}";
  }

  public String request() {
    int odds = 2 + random.nextInt(10);
    return FIELDS.stream()
        .filter(field -> random.nextInt(odds) == 0)
        .map(field -> pick(field.split("\\|", -1)))
        .collect(joining(", ", "{", "}"));
  }

  public String gripMockBlock(boolean mayNest) {
    Set<String> parts = new TreeSet<>(Comparator.comparing(part -> part.substring(0, 3)));
    for (int i = random.nextInt(3); i < 3; i += 2) {
      String way = pick("equals", "equals", "contains", "matches", "glob");
      parts.add(
          way
              + ": "
              + some(
                  way.matches("equals|contains") ? VALUES : TEXTS, random.nextInt(3) == 0 ? 2 : 1));
    }
    parts.add("ignoreArrayOrder: " + random.nextBoolean());
    return mayNest && random.nextInt(6) == 0
        ? "{anyOf: [" + gripMockBlock(false) + ", " + gripMockBlock(false) + "]}"
        : "{" + String.join(", ", parts) + "}";
  }

  String gripMock(String method, int number) {
    Supplier<String> message =
        () ->
            "{note: \""
                + number
                + " "
                + pick(GO)
                + "\""
                + pick("", ", total: \"{{len .Requests}}\"", ", item: {count: 3}")
                + "}";
    String input =
        switch (random.nextInt(method.matches("Upload|Chat") ? 7 : 5)) {
          case 0 -> "input: {}";
          case 5 -> "inputs: [" + gripMockBlock(true) + "]";
          case 6 -> "inputs: [{equals: {rush: false}}, " + gripMockBlock(false) + "]";
          default -> "input: " + gripMockBlock(true);
        };
    String output =
        pick(
            "data: " + message.get(),
            "data: "
                + message.get()
                + ", headers: {x-h: 'a;b'}, trailers: {x-t: '{{len .Requests}}'}",
            "code: 9, error: \"" + number + pick(GO) + "\"",
            method.matches("Watch|Chat")
                ? "delay: 1ms, stream: [" + message.get() + ", " + message.get() + "]"
                : "delay: 1000, data: {total: " + number + "}");
    return "- {service: Shop, method: %s, priority: %s%s%s, %s, output: {%s}}\n"
        .formatted(
            method,
            pick("0", "0", "1", "2"),
            pick("", "", "", ", options: {times: 2}"),
            pick(
                "",
                "",
                "",
                ", headers: {equals: {x-a: '1'}}",
                ", headers: {anyOf: [{matches: {x-a: '^2'}}, {glob: {x-b: '*'}}]}"),
            input,
            output);
  }

  public String wireMockMatcher() {
    return (switch (random.nextInt(5)) {
          case 0 -> "{'matchesJsonPath': '" + pick(PATHS) + "'}";
          case 1 ->
              "{'matchesJsonPath': {'expression': '"
                  + pick(PATHS)
                  + "', "
                  + pick(
                      "'equalTo': 'a'",
                      "'equalTo': '1'",
                      "'equalTo': 'GOLD'",
                      "'equalTo': 'true'",
                      "'equalTo': ''",
                      "'contains': 'b'",
                      "'matches': '.*'",
                      "'absent': true")
                  + "}}";
          case 2 ->
              pick(
                  "{'matchesJsonPath': '$[?(@.userName == ^a^)]'}",
                  "{'matchesJsonPath': '$.items[?(@.sku == ^b^)]'}",
                  "{'matchesJsonPath': '$.item[?(@.sku == ^a^)]'}",
                  "{'not': "
                      + wireMockMatcher().replace('"', '`').replace('\'', '^').replace('`', '\'')
                      + "}");
          default ->
              "{'equalToJson': "
                  + some(JSON, 2)
                  + ", 'ignoreArrayOrder': "
                  + random.nextBoolean()
                  + ", 'ignoreExtraElements': "
                  + random.nextBoolean()
                  + "}";
        })
        .replace('\'', '"')
        .replace('^', '\'');
  }

  String wireMock(String method, int number) {
    return "{`priority`: %s, %s`request`: {`urlPath`: `/shop.Shop/%s`, `bodyPatterns`: [%s]%s}, `response`: {`transformers`: [`response-template`], %s}}"
        .formatted(
            pick("1", "5", "5"),
            pick(
                "",
                "",
                "`scenarioName`: `s`, `newScenarioState`: `on`, ",
                "`scenarioName`: `s`, `requiredScenarioState`: `Started`, "),
            method,
            pick("", wireMockMatcher(), wireMockMatcher(), wireMockMatcher()),
            pick(
                "",
                "",
                ", `headers`: {`X-A`: {"
                    + pick(
                        "`equalTo`: `1`",
                        "`absent`: true",
                        "`matches`: `2.*`",
                        "`doesNotContain`: `1`")
                    + "}}"),
            pick(
                "`jsonBody`: {`note`: `" + number + pick(HANDLEBARS) + "`}",
                "`body`: `{\\`total\\`: {{jsonPath request.body '$.id' default='"
                    + number
                    + "'}} }`",
                "`status`: 403",
                "`jsonBody`: {`total`: `{{jsonPath request.body '$.count' default='0'}}`}",
                "`headers`: {`grpc-status-name`: `ABORTED`, `grpc-status-reason`: `"
                    + pick(HANDLEBARS)
                    + "`}"))
        .replace('`', '"');
  }
}

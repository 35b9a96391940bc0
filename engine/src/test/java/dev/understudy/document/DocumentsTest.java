package dev.understudy.document;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.understudy.document.Node.Kind;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.SourceText;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class DocumentsTest {
  private static List<Node> parse(String name, String text) {
    return Documents.parse(new SourceText(name, text));
  }

  private static String json(String name, String text) {
    return Documents.toJson(Documents.parseOne(new SourceText(name, text)));
  }

  @Test
  void scalarsKeepTheirTextKindAndPlace() {
    assertThat(Nodes.asList(parse("a", "- 007\n- 'no'\n- ~\n- !!str 1.10").get(0)))
        .containsExactly(
            new Node.Scalar(new Position("a", 1, 3), "007", Kind.PLAIN),
            new Node.Scalar(new Position("a", 2, 3), "no", Kind.QUOTED),
            new Node.Scalar(new Position("a", 3, 3), "~", Kind.NULL),
            new Node.Scalar(new Position("a", 4, 3), "1.10", Kind.QUOTED));
    assertThat(((Node.Mapping) parse("a.json", "{\n \"k\": 1.10}").get(0)).entries())
        .containsExactly(
            new Node.Entry(
                new Node.Scalar(new Position("a.json", 2, 2), "k", Kind.QUOTED),
                new Node.Scalar(new Position("a.json", 2, 7), "1.10", Kind.PLAIN)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.json", "A.JSON", "a.yaml", "request body"})
  void jsonAsPeopleWriteItIsReadUnderAnyName(String name) {
    String text = "// top\n{\n\t\"a\":\t\"x\\/y\", /* why */\n\t\"b\": [9007199254740993,],\n}";

    assertThat(json(name, text)).isEqualTo("{\"a\":\"x/y\",\"b\":[9007199254740993]}");
    assertThat(json(name, "[\n\t1,\n\t2\n]")).isEqualTo("[1,2]");
    assertThat(parse(name, " \n# nothing\n")).isEmpty();
  }

  @Test
  void yamlThatBeginsLikeJsonIsYaml() {
    assertThat(json("a", "{\"a\": b}")).isEqualTo("{\"a\":\"b\"}");
    assertThat(json("a", "/pkg.Service/Get: 1")).isEqualTo("{\"/pkg.Service/Get\":1}");
  }

  @Test
  void eachDocumentIsANode() {
    assertThat(parse("a", "---\na: 1\n---\n---\nb: 2\n...\n"))
        .map(Documents::toJson)
        .containsExactly("{\"a\":1}", "{\"b\":2}");
  }

  @Test
  void ownKeysWinOverMergedOnesAndEarlierOverLater() {
    assertThat(
            json("a", "- &x {a: 1, b: 1}\n- &y {b: 2, c: 2, d: 2}\n- {c: 3, <<: [*x, *y], a: 3}"))
        .endsWith("{\"c\":3,\"a\":3,\"b\":1,\"d\":2}]");
    assertThat(json("a", "'<<': 1")).isEqualTo("{\"<<\":1}");
  }

  static Stream<Arguments> mistakes() {
    return Stream.of(
        arguments("a", "k: 1\nk: 2", "a:2:1: the key \"k\" is also at a:1:1; keep one"),
        arguments("a", "{\"k\": 1,\n\t\"k\": 2}", "a:2:2: the key \"k\" is also at a:1:2"),
        arguments("a", "k:\n\tv: 1", "a:2:1: YAML does not allow a tab here; use spaces"),
        arguments("a", "k:\n  a:\u00a01\n  b: 2", "a:2:5: this is a no-break space"),
        arguments("a", "a: 1\nb:\u00a02\nc: 3", "a:2:3: this is a no-break space"),
        arguments("a", "k: {id: ${request.id}}", "a:1:10: YAML reads part of this ${...}"),
        arguments("a", "k: ${a ? b : c}", "a:1:12: YAML reads part of this ${...}"),
        arguments("a", "if: !request.ok", "a:1:5: YAML reads !request.ok as a tag"),
        arguments("a", "if: ! request.ok", "a:1:5: YAML reads ! as a tag"),
        arguments("a", "k: \"open\nl: 1", "a:1:4: this quote is never closed"),
        arguments("a", "k: {a: 1", "a:1:4: the text ends too soon"),
        arguments("a", "k: \"\\d+\"", "a:1:6: unknown escape; double the backslash"),
        arguments("a", "k: 1\nl: a\007", "a:2:5: YAML does not allow the character U+0007"),
        arguments("a", "k: &base 1\nl: *bse", "a:2:4: no anchor &bse is complete before this"),
        arguments("a", "&self [*self]", "a:1:8: no anchor &self is complete"),
        arguments("a", "<<: 1", "a:1:1: << merges mappings, not \"1\""),
        arguments("a", "{a: 1}: 1", "a:1:1: a key must be text, not a mapping"),
        arguments("a", "k:\n\u00A0\u00A0v: 1", "a:2:1: this is a no-break space"),
        arguments("a", "if: !(a && b)", "a:1:10: YAML gives !, & and * a meaning of its own"),
        arguments("a", "{@type: x}", "a:1:2: text cannot begin with this character unless"),
        arguments("a.json", "```json\n{}\n```", "a.json:1:1: this is a Markdown fence"),
        arguments("a", "a: 1\n---\nb: 1", "a:3:1: a second document begins here"),
        arguments("a", "", "a: this is empty"),
        arguments("a.json", "{\"a\": [1", "a.json:1:9: not valid JSON: the text ends too soon"),
        arguments("a.json", "{“a”: 1}", "a.json:1:2: not valid JSON: this is a curly quote"),
        arguments("a.json", "{} {}", "a.json:1:4: a second JSON value begins here"),
        arguments("a.json", "[".repeat(50_000), "a.json:1:257: nesting is over the limit of 256"),
        arguments("a", "[".repeat(50_000), "a:1:257: nesting is over the limit of 256"),
        arguments("a", "- ".repeat(50_000), "a:1:513: nesting is over the limit of 256"));
  }

  @ParameterizedTest(name = "{2}")
  @MethodSource("mistakes")
  void mistakesAreNamedWithTheirPlace(String name, String text, String message) {
    assertThatThrownBy(() -> json(name, text))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith(message);
  }

  @Test
  void aPastedNoBreakSpaceIsPointedOut() {
    assertThatThrownBy(() -> parse("a", "a: 1\nb:\u00A02\nc: 3"))
        .hasMessageContaining("note the no-break space in column 3");
  }

  @Test
  void aliasesCannotMultiplyOrNestPastTheLimits() {
    StringBuilder wide = new StringBuilder("- &a0 [x]\n");
    StringBuilder deep = new StringBuilder("- &a0 [x]\n");
    for (int i = 1; i < 300; i++) {
      wide.append("- &a%d [*a%d, *a%d]\n".formatted(i, i - 1, i - 1));
      deep.append("- &a%d [*a%d]\n".formatted(i, i - 1));
    }

    assertThatThrownBy(() -> parse("a", wide.toString())).hasMessageContaining("aliases expand");
    assertThatThrownBy(() -> parse("a", deep.toString())).hasMessageContaining("256 levels");
  }

  @Test
  void aHundredThousandStubsAndAHugeScalarLoad() {
    String stubs = "- &base {delay: 1ms}\n" + "- {<<: *base, when: {id: 7}}\n".repeat(100_000);
    assertThat(Nodes.asList(parse("a", stubs).get(0))).hasSize(100_001);

    String huge = "a😀".repeat(1_000_000);
    assertThat(Nodes.asText(parse("a", huge).get(0), "it").equals(huge)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.yaml", "a.json"})
  void damagedTextIsReadOrRefusedButNeverCrashes(String name) {
    String clean = "{\"a\": [1, 2.5e3, \"x\\u0041\\U0001F600\"], \"b\": {\"c\": null}}\n";
    String noise = "{}[]:,\"'\\&*!|>%@`#-?<\n\t uUxF9\uD83D";
    Random random = new Random(3);
    int refused = 0;
    for (int i = 0; i < 5000; i++) {
      StringBuilder text = new StringBuilder(clean.substring(random.nextInt(2) * 6));
      for (int edits = random.nextInt(4); edits >= 0; edits--) {
        int at = random.nextInt(text.length());
        text.replace(at, at + random.nextInt(2), "" + noise.charAt(random.nextInt(noise.length())));
      }
      try {
        parse(name, text.toString());
      } catch (InvalidInputException e) {
        assertThat(e.problems().get(0).position().line()).isPositive();
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(1000);
  }
}

package dev.understudy.document;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.document.Node.Kind;
import dev.understudy.input.Position;
import dev.understudy.input.SourceText;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class WritingTest {
  private static final Position HERE = Position.of("test");
  private static final List<String> PIECES =
      List.of(
          "a",
          "é",
          "😀",
          " ",
          "\n",
          "\r",
          "\t",
          ":",
          "#",
          "-",
          "?",
          "---",
          "...",
          "<<",
          "null",
          "~",
          "true",
          "no",
          "007",
          "1.10",
          "e3",
          ".inf",
          "0x1F",
          "\"",
          "'",
          "\\",
          "{",
          "]",
          ",",
          "&",
          "*",
          "!",
          "|",
          ">",
          "%",
          "@",
          "${x}",
          "/",
          "\0",
          "\177",
          "\u0085",
          "\u00A0",
          "\u2028",
          "\uFEFF",
          "\uFFFF",
          "line\n",
          "k".repeat(1030));

  private static Node parse(String name, String text) {
    return Documents.parseOne(new SourceText(name, text));
  }

  @Test
  void yamlIsReadableAndKeepsPlainScalarsPlain() {
    String yaml =
        """
        Orders/Get:
          - when:
              id: 007
              country: no
              zip: "007"
            reply:
              note: |
                two
                lines
              tags: []
        """;

    assertThat(Documents.toYaml(parse("a", yaml))).isEqualTo(yaml);
  }

  @Test
  void jsonQuotesWhatIsNotAJsonNumberOrBoolean() {
    assertThat(Documents.toJson(parse("a", "[007, no, 1.10, -1e3, true, 1., .5, +1, '5', ~]")))
        .isEqualTo("[\"007\",\"no\",1.10,-1e3,true,\"1.\",\".5\",\"+1\",\"5\",null]");
  }

  @Test
  void whatIsWrittenReadsBackWhateverTheTextHolds() {
    Random random = new Random(11);
    for (int i = 0; i < 4000; i++) {
      Node node = randomNode(random, 3);
      String json = Documents.toJson(node);
      String yaml = Documents.toYaml(node);

      assertThat(Documents.toJson(parse("a.yaml", yaml))).as(yaml).isEqualTo(json);
      assertThat(Documents.toJson(parse("a.json", json))).isEqualTo(json);
      assertThat(Documents.toJson(parse("a.yaml", json))).isEqualTo(json);
      if (node instanceof Node.Scalar scalar && !scalar.isNull()) {
        assertThat(Nodes.asText(parse("a.json", json), "it")).isEqualTo(scalar.text());
      }
    }
  }

  private static Node randomNode(Random random, int depth) {
    int shape = depth == 0 ? 0 : random.nextInt(3);
    int size = random.nextInt(4);
    if (shape == 0) {
      return new Node.Scalar(
          HERE, randomText(random), List.of(Kind.values()).get(random.nextInt(3)));
    }
    if (shape == 1) {
      return new Node.Sequence(
          HERE, Stream.generate(() -> randomNode(random, depth - 1)).limit(size).toList());
    }
    Map<String, Node> entries = new LinkedHashMap<>();
    for (int i = 0; i < size; i++) {
      entries.put(randomText(random), randomNode(random, depth - 1));
    }
    return Nodes.from(entries, HERE);
  }

  private static String randomText(Random random) {
    return String.join(
        "", random.ints(random.nextInt(5), 0, PIECES.size()).mapToObj(PIECES::get).toList());
  }
}

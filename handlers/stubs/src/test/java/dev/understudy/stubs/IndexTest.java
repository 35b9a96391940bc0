package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.message.MessageReader;
import dev.understudy.message.Messages;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.internal.match.CallPattern;
import dev.understudy.stubs.internal.match.PatternIndex;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.internal.template.Condition;
import dev.understudy.stubs.internal.template.Templates;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The index must choose the stub that trying each in turn would. */
class IndexTest {
  private static final Schema SCHEMA = Stage.schemaOf(Lab.PROTO, Lab.ELSEWHERE);
  private static final Descriptor THING = SCHEMA.findMessage("lab.Thing");

  /** Few values for each field, so that stubs overlap and requests often match. */
  private static final Map<String, List<String>> VALUES =
      new TreeMap<>(
          Map.ofEntries(
              Map.entry("id", List.of("0", "1", "9007199254740993")),
              Map.entry("big", List.of("0", "18446744073709551615")),
              Map.entry("level", List.of("0", "1", "null")),
              Map.entry("ratio", List.of("0", "-0.0", "0.1", ".nan")),
              Map.entry("flag", List.of("true", "false")),
              Map.entry("text", List.of("''", "a", "b")),
              Map.entry("blob", List.of("''", "AA==")),
              Map.entry("color", List.of("NONE", "RED", "7")),
              Map.entry("part", List.of("{}", "{name: a}", "{name: a, size: 1}", "{size: 0}")),
              Map.entry("parts", List.of("[]", "[{name: a}]", "[{name: b}, {name: a}]")),
              Map.entry("numbers", List.of("[]", "[1]", "[1, 2]", "[2, 1]", "[1, 1]")),
              Map.entry("labels", List.of("{}", "{a: ''}", "{a: x}", "{a: x, b: y}")),
              Map.entry("by_id", List.of("{1: {}}", "{1: {size: 1}, 2: {}}")),
              Map.entry("limit", List.of("0", "1", "null")),
              Map.entry("at", List.of("1970-01-01", "2026-01-02")),
              Map.entry(
                  "extra", List.of("{}", "{a: 1}", "{a: '1'}", "{a: null}", "{a: {b: [true]}}")),
              Map.entry(
                  "any",
                  List.of(
                      "{'@type': other.Note}",
                      "{'@type': other.Note, body: a}",
                      "{'@type': lab.Part, name: a}"))));

  private record Input(
      DynamicMessage request, List<DynamicMessage> requests, Map<String, List<String>> metadata)
      implements Bindings {
    @Override
    public long index() {
      return 0;
    }
  }

  @Test
  void choosesTheSameStubAsAScan() {
    int hits = 0;
    long tried = 0;
    long scanned = 0;
    for (int seed = 0; seed < 60; seed++) {
      Random random = new Random(seed);
      List<String> fields =
          Stream.generate(() -> pick(random, List.copyOf(VALUES.keySet())))
              .limit(2 + random.nextInt(6))
              .distinct()
              .toList();
      List<String> stubs =
          Stream.generate(() -> stub(random, fields)).limit(1 + random.nextInt(150)).toList();
      List<CallPattern> patterns = stubs.stream().map(IndexTest::pattern).toList();
      PatternIndex index = new PatternIndex(patterns);

      for (int call = 0; call < 100; call++) {
        Input input = input(random, fields);
        List<Integer> byScan =
            IntStream.range(0, patterns.size())
                .filter(i -> patterns.get(i).matches(input))
                .boxed()
                .toList();
        PatternIndex.Candidates candidates = index.candidates(input);
        List<Integer> offered =
            IntStream.iterate(candidates.after(-1), i -> i >= 0, candidates::after)
                .boxed()
                .toList();

        // All matches, not only the first: times, chance and scenarios pass on to later ones.
        assertThat(offered.stream().filter(i -> patterns.get(i).matches(input)).toList())
            .as("seed %d, call %d", seed, call)
            .isEqualTo(byScan);
        hits += byScan.isEmpty() ? 0 : 1;
        tried += offered.size();
        scanned += patterns.size();
      }
    }
    assertThat(hits).as("calls that matched").isGreaterThan(3000);
    assertThat(tried).as("stubs offered by the index").isLessThan(scanned / 2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{id: %d}",
        "{text: t%d}",
        "{weight: %d.5}",
        "{flag: true, child: {part: {size: %d}}}",
        "{labels: {k: v%d}}",
        "{labels: {k%d: v}}",
        "{parts: [{}, {size: %d}]}",
        "{limit: %d}",
        "{wait: %ds}",
        "{extra: {a: %d}}",
        "{any: {'@type': other.Note, rank: %d}}"
      })
  void narrowsAThousandStubsToOne(String form) {
    PatternIndex index =
        new PatternIndex(
            IntStream.range(0, 1000).mapToObj(i -> pattern("when: " + form.formatted(i))).toList());

    PatternIndex.Candidates candidates =
        index.candidates(new Input(message(form.formatted(700)), List.of(), Map.of()));

    assertThat(IntStream.iterate(candidates.after(-1), i -> i >= 0, candidates::after))
        .containsExactly(700);
  }

  @Test
  void theTextThatAPatternRequiresNeverHidesAMatch() {
    List<String> pieces =
        List.of(
            "a",
            "b",
            "ab",
            "ba",
            "😀",
            "\\.",
            "\\\\",
            "\\[",
            ".",
            "*",
            "+",
            "?",
            "{0}",
            "{2}",
            "{0,1}",
            "{",
            "}",
            "{,2}",
            "{00}",
            "|",
            "(",
            ")",
            "(?:",
            "(a|b)",
            "(?i)",
            "(?m)",
            "[ab]",
            "[]a]",
            "[^]|]",
            "[\\]]",
            "[[:alpha:]]",
            "]",
            "^",
            "$",
            "\\b",
            "\\d",
            "\\x61",
            "\\Qa*\\E");
    List<String> letters =
        List.of("a", "b", "a", "b", "A", "😀", ".", "\\", "[", "]", "{", "}", "|", "\n", "1");
    Random random = new Random(1);
    List<CallPattern> patterns = new ArrayList<>();
    while (patterns.size() < 3000) {
      String regex =
          pick(random, List.of("", "^")) + joined(random, pieces) + pick(random, List.of("", "$"));
      try {
        patterns.add(
            pattern(
                Documents.valueToJson(
                    Map.of(
                        "when",
                        Map.of(
                            "text",
                            Map.of(random.nextInt(9) > 0 ? "$regex" : "$contains", regex))))));
      } catch (InvalidInputException noPattern) {
        // Many random strings are not.
      }
    }
    PatternIndex index = new PatternIndex(patterns);
    int offeredInAll = 0;
    for (int call = 0; call < 300; call++) {
      Input input =
          new Input(
              message(
                  Documents.valueToJson(
                      Map.of("text", joined(random, letters).repeat(call % 50 == 0 ? 300 : 1)))),
              List.of(),
              Map.of());
      Set<Integer> offered = offered(index, input);
      offeredInAll += offered.size();
      assertThat(
              IntStream.range(0, patterns.size())
                  .filter(i -> !offered.contains(i) && patterns.get(i).matches(input)))
          .isEmpty();
    }
    assertThat(offeredInAll).isLessThan(300 * 3000 * 4 / 5);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"^order-%d$", "^order-%d/?$", "^(order|bill)-%d\\b", "\\w-%d$", "order-%d"})
  void narrowsAThousandPatternsToAFew(String form) {
    PatternIndex index =
        new PatternIndex(
            IntStream.range(0, 1000)
                .mapToObj(i -> pattern("when: {text: {$regex: '" + form.formatted(i) + "'}}"))
                .toList());

    assertThat(offered(index, new Input(message("{text: order-731}"), List.of(), Map.of())))
        .contains(731)
        .hasSizeLessThan(4);
  }

  /** In parentheses, no term is taken out of a condition, so CEL judges it all. */
  @Test
  void aConditionThatIsIndexedAgreesWithCel() {
    List<String> terms =
        List.of(
            "request.id == 1",
            "1 == request.id",
            "request.id == 0",
            "request.id in [1, 9007199254740993]",
            "request.id in [0, 1]",
            "request.id == 1u",
            "request.big == 1",
            "request.text == 'a'",
            "request.text == \"b\"",
            "request.text == ''",
            "request.text != 'a'",
            "request.text in ['a', 'x && y']",
            "request.text == 'a' + ''",
            "request.flag == true",
            "!request.flag == true",
            "request.part.name == 'a'",
            "request.part.size == 1",
            "request.part.size == 0",
            "request.level == 1",
            "request.level == 0",
            "request.limit == 1",
            "request.color == 1",
            "request.labels['a'] == 'x'",
            "request.numbers.exists(n, n == 1 && request.id == 1)",
            "(request.id == 1 || request.flag)");
    List<String> fields =
        List.of(
            "id", "big", "text", "flag", "part", "level", "limit", "color", "labels", "numbers");
    Random random = new Random(2);
    Templates templates =
        new Templates(SCHEMA, THING, new MessageReader(SCHEMA), null, new Problems());
    int indexed = 0;
    for (int round = 0; round < 300; round++) {
      String source = pick(random, terms);
      for (int more = random.nextInt(3); more > 0; more--) {
        source +=
            pick(random, List.of(" && ", "&&", " && ", " || ", " ? false : "))
                + pick(random, terms);
      }
      Condition split = templates.condition(Nodes.from(source));
      Condition whole = templates.condition(Nodes.from("(" + source + ")"));
      assertThat(whole.required()).isSameAs(CallPattern.ANY);
      indexed += split.required().equals(CallPattern.ANY) ? 0 : 1;
      for (int call = 0; call < 30; call++) {
        Input input = input(random, fields);
        assertThat(split.holds(input)).as("%s on %s", source, input).isEqualTo(whole.holds(input));
      }
    }
    assertThat(indexed).isGreaterThan(75);
  }

  private static Set<Integer> offered(PatternIndex index, Input input) {
    PatternIndex.Candidates candidates = index.candidates(input);
    return IntStream.iterate(candidates.after(-1), i -> i >= 0, candidates::after)
        .boxed()
        .collect(Collectors.toSet());
  }

  private static String joined(Random random, List<String> pieces) {
    return Stream.generate(() -> pick(random, pieces))
        .limit(1 + random.nextInt(5))
        .collect(Collectors.joining());
  }

  private static String stub(Random random, List<String> fields) {
    String metadata =
        pick(random, List.of("", "", "", "x: a", "x: [a, b]", "x: {$in: [b, c]}", "x: {$not: a}"));
    String sequence = random.nextInt(8) > 0 ? "" : ", whenSequence: [" + when(random, fields) + "]";
    return "{when: " + when(random, fields) + ", whenMetadata: {" + metadata + "}" + sequence + "}";
  }

  private static String when(Random random, List<String> fields) {
    return some(
        random,
        fields,
        field -> {
          String value = pick(random, VALUES.get(field));
          return switch (random.nextInt(12)) {
            case 0 -> "{$not: " + value + "}";
            case 1, 2 -> "{$in: [" + value + ", " + pick(random, VALUES.get(field)) + "]}";
            case 3 -> "{$exact: " + value + "}";
            case 4 -> value.startsWith("[") ? "{$unordered: " + value + "}" : "{$present: true}";
            case 5 -> value.startsWith("[") ? "{$contains: " + value + "}" : value;
            default -> value;
          };
        });
  }

  private static Input input(Random random, List<String> fields) {
    DynamicMessage request =
        message(some(random, fields, field -> pick(random, VALUES.get(field))));
    return new Input(
        request,
        List.of(request),
        pick(random, List.of(Map.of(), Map.of("x", List.of("a")), Map.of("x", List.of("a", "b")))));
  }

  private static String some(Random random, List<String> fields, Function<String, String> value) {
    return fields.stream()
        .filter(field -> random.nextInt(3) > 0)
        .map(field -> field + ": " + value.apply(field))
        .collect(Collectors.joining(", ", "{", "}"));
  }

  private static <T> T pick(Random random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static DynamicMessage message(String yaml) {
    return new Messages(SCHEMA).from(yaml, THING);
  }

  private static CallPattern pattern(String yaml) {
    Problems problems = new Problems();
    CallPattern pattern =
        CallPattern.read(
            (Node.Mapping) Documents.parseOne(new SourceText("stub.yaml", yaml)),
            THING,
            SCHEMA,
            new MessageReader(SCHEMA),
            problems);
    problems.throwIfAny();
    return pattern;
  }
}

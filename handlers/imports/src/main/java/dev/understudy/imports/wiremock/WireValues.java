package dev.understudy.imports.wiremock;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.document.PlainScalars;
import dev.understudy.imports.common.Sections;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.SourceText;
import dev.understudy.input.Words;
import dev.understudy.stubs.internal.match.Effort;
import dev.understudy.stubs.internal.match.Regexes;
import io.grpc.Status;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** WireMock's matchers of one text, which may be absent. */
final class WireValues {
  /** Each kind of matcher, and the keys that may stand beside it. */
  private static final Map<String, List<String>> KINDS = new LinkedHashMap<>();

  static {
    Splitter.on(' ')
        .split(
            "contains doesNotContain matches doesNotMatch absent anything and or not hasExactly includes matchesJsonPath equalToNumber greaterThanNumber greaterThanEqualNumber lessThanNumber lessThanEqualNumber")
        .forEach(kind -> KINDS.put(kind, List.of()));
    KINDS.put("equalTo", List.of("caseInsensitive"));
    KINDS.put("equalToJson", List.of("ignoreArrayOrder", "ignoreExtraElements"));
    KINDS.put("matchesJsonSchema", List.of("schemaVersion"));
    Stream.of("before", "after", "equalToDateTime")
        .forEach(
            kind ->
                KINDS.put(
                    kind,
                    List.of(
                        "actualFormat",
                        "expectedOffset",
                        "expectedOffsetUnit",
                        "truncateExpected",
                        "truncateActual")));
  }

  /** A matcher. */
  interface Test {
    boolean test(@Nullable String value);
  }

  private WireValues() {}

  /** The key that says what a matcher does. Throws if any key is not known. */
  static String kindOf(Node matcher) {
    Node.Mapping keys = Nodes.asMapping(matcher, "a matcher");
    String kind =
        KINDS.keySet().stream().filter(key -> keys.get(key) != null).findFirst().orElse(null);
    Sections.checkKeys(
        keys,
        "this matcher",
        kind == null
            ? KINDS.keySet()
            : Stream.concat(Stream.of(kind), requireNonNull(KINDS.get(kind)).stream()).toList());
    if (kind == null) {
      throw new InvalidInputException(matcher.position(), "this matcher is empty");
    }
    return kind;
  }

  static Test read(Node matcher) {
    String kind = kindOf(matcher);
    Node argument = requireNonNull(Nodes.get(matcher, kind));
    return switch (kind) {
      case "equalTo" -> {
        String text = Nodes.asText(argument, kind);
        yield Sections.isOn(matcher, "caseInsensitive") ? text::equalsIgnoreCase : text::equals;
      }
      case "contains", "doesNotContain" -> {
        String part = Nodes.asText(argument, kind);
        yield unless(
            kind.startsWith("doesNot"),
            present(
                value -> {
                  Effort.current().spendOnSearch(value.length(), part.length());
                  return value.contains(part);
                }));
      }
      case "matches", "doesNotMatch" -> {
        Pattern pattern = regex(argument, Nodes.asText(argument, kind));
        yield unless(kind.startsWith("doesNot"), present(value -> matches(pattern, value)));
      }
      case "absent" -> unless(!Nodes.asBoolean(argument, kind), Objects::isNull);
      case "anything" -> value -> true;
      case "not" -> unless(true, read(argument));
      case "and", "or", "includes", "hasExactly" -> {
        List<Test> parts = Sections.list(matcher, kind).stream().map(WireValues::read).toList();
        // A header has one value here.
        yield value ->
            kind.equals("or")
                ? parts.stream().anyMatch(part -> part.test(value))
                : (!kind.equals("hasExactly") || parts.size() == 1)
                    && parts.stream().allMatch(part -> part.test(value));
      }
      case "equalToJson" ->
          present(
              LibJsonUnit.equalTo(
                  Documents.toJson(json(argument)),
                  Sections.isOn(matcher, "ignoreArrayOrder"),
                  Sections.isOn(matcher, "ignoreExtraElements")));
      case "matchesJsonSchema" ->
          present(
              LibJsonSchema.of(json(argument), Sections.text(matcher, "schemaVersion", "V202012")));
      case "matchesJsonPath" -> jsonPath(argument);
      case "before", "after", "equalToDateTime" -> present(WireTimes.matcher(kind, matcher));
      default -> {
        double bound = Nodes.asDouble(argument, kind, -Double.MAX_VALUE, Double.MAX_VALUE);
        yield present(
            value -> {
              BigDecimal number = PlainScalars.toNumber(value);
              return number != null
                  && (number.doubleValue() == bound
                      ? kind.contains("qual")
                      : !kind.startsWith("equal")
                          && (number.doubleValue() > bound) == kind.startsWith("greater"));
            });
      }
    };
  }

  /** JSON that is written in place, or as a string. */
  static Node json(Node argument) {
    if (!(argument instanceof Node.Scalar text) || text.kind() != Node.Kind.QUOTED) {
      return argument;
    }
    // WireMock takes single quotes here too.
    return parse(
        text.text().contains("\"") ? text.text() : text.text().replace('\'', '"'), text.position());
  }

  /** Problems are put at the place that the text came from. */
  static Node parse(String json, Position place) {
    try {
      return Nodes.placedAt(place, Documents.parseOne(new SourceText("body.json", json)));
    } catch (InvalidInputException e) {
      throw new InvalidInputException(place, "this is no JSON: " + e.problems().get(0).message());
    }
  }

  static Pattern regex(Node place, String source) {
    try {
      return Pattern.compile(source, Pattern.DOTALL);
    } catch (PatternSyntaxException e) {
      throw new InvalidInputException(
          place.position(), "bad regular expression: " + e.getDescription());
    }
  }

  private static boolean matches(Pattern pattern, String value) {
    try {
      return pattern.matcher(Regexes.counted(value)).matches();
    } catch (StackOverflowError e) {
      throw Status.RESOURCE_EXHAUSTED
          .withDescription(
              "the text is too long for the regular expression "
                  + Words.shorten(pattern.pattern(), 100))
          .asRuntimeException();
    }
  }

  private static Test jsonPath(Node argument) {
    Node expression =
        argument instanceof Node.Mapping ? Sections.given(argument, "expression") : argument;
    if (expression == null) {
      throw new InvalidInputException(argument.position(), "this needs an \"expression\"");
    }
    LibJsonPath path =
        Nodes.at(expression, () -> new LibJsonPath(Nodes.asText(expression, "expression")));
    if (!(argument instanceof Node.Mapping keys) || keys.entries().size() == 1) {
      return present(path::findsAny);
    }
    Test inner = read(Sections.without(keys, "expression"));
    String kind = kindOf(Sections.without(keys, "expression"));
    return value -> {
      List<String> found =
          value == null ? List.of() : path.texts(value, kind.equals("equalToJson"));
      return found.isEmpty()
          ? kind.equals("absent") && inner.test(null)
          : found.stream().anyMatch(inner::test);
    };
  }

  private static Test present(Predicate<String> test) {
    return value -> value != null && test.test(value);
  }

  private static Test unless(boolean negated, Test test) {
    return value -> test.test(value) != negated;
  }
}

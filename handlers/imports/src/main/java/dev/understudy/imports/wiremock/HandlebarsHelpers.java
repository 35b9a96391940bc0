package dev.understudy.imports.wiremock;

import static dev.understudy.imports.wiremock.HandlebarsRun.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.github.jknack.handlebars.EscapingStrategy;
import com.github.jknack.handlebars.Handlebars;
import com.github.jknack.handlebars.Options;
import com.github.jknack.handlebars.TagType;
import com.github.jknack.handlebars.helper.EachHelper;
import com.github.jknack.handlebars.helper.StringHelpers;
import com.google.common.base.Splitter;
import dev.understudy.document.PlainScalars;
import dev.understudy.imports.common.Randoms;
import dev.understudy.input.Position;
import dev.understudy.input.Words;
import dev.understudy.stubs.internal.match.Effort;
import dev.understudy.stubs.internal.match.Regexes;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.text.NumberFormat;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** WireMock's helpers, but for those of XML and forms, and those that reach the machine. */
final class HandlebarsHelpers {
  /** These take no argument, so nothing else would tell them from a variable. */
  static final Set<String> REFUSED = Set.of("hostname", "systemValue", "i18nJs", "log");

  private static final String OF_A_TEST = "yes no";

  static final Set<String> NAMES = new TreeSet<>(Set.of("if", "unless", "with", "lookup", "else"));

  static final Handlebars ENGINE =
      new Handlebars()
          .with(EscapingStrategy.NOOP)
          .with(
              (value, next) ->
                  value instanceof Handlebars.SafeString
                      ? value.toString()
                      : HandlebarsRun.current().mark(value));

  /** One use of a helper. Where it has no argument, Handlebars gives it the context as one. */
  private record Use(List<@Nullable Object> arguments, Options options) {
    @Nullable Object at(int place) {
      return place < arguments.size() ? arguments.get(place) : null;
    }

    String textAt(int place) {
      return text(at(place));
    }

    BigDecimal numberAt(int place) {
      return number(at(place));
    }

    String option(String name, String usual) {
      return options.hash.get(name) == null ? usual : text(options.hash.get(name));
    }

    /** What its block prints, or else an argument. */
    String content(int place, boolean isJson) throws IOException {
      return options.tagType == TagType.SECTION
          ? HandlebarsRun.current().pieces.resolve(options.fn(), isJson)
          : textAt(place);
    }
  }

  private interface Work {
    @Nullable Object apply(Use use) throws IOException;
  }

  static {
    addLogic();
    addText();
    addNumbers();
    addJson();
    addTimes();
  }

  private HandlebarsHelpers() {}

  private static void addLogic() {
    // What the library has built in reads files and resource bundles, or writes to the log.
    for (String name :
        List.of("embedded", "precompile", "i18n", "i18nJs", "partial", "block", "log")) {
      ENGINE.registerHelper(
          name,
          (Object first, Options options) -> {
            throw new IllegalArgumentException("no helper \"" + name + "\"");
          });
    }
    NAMES.add("each");
    ENGINE.registerHelper(
        "each",
        (Object items, Options options) -> {
          int count =
              items instanceof Collection<?> list
                  ? list.size()
                  : items instanceof Map<?, ?> map ? map.size() : 0;
          HandlebarsRun.current().loop(count);
          HandlebarsRun.current().pieces.count((long) count * options.fn.text().length());
          return EachHelper.INSTANCE.apply(items, options);
        });
    Map<String, IntPredicate> orders =
        Map.of(
            "gt",
            sign -> sign > 0,
            "gte",
            sign -> sign >= 0,
            "lt",
            sign -> sign < 0,
            "lte",
            sign -> sign <= 0);
    orders.forEach(
        (name, holds) ->
            test(
                name,
                use ->
                    holds.test(
                        use.at(0) instanceof Number || use.at(1) instanceof Number
                            ? use.numberAt(0).compareTo(use.numberAt(1))
                            : use.textAt(0).compareTo(use.textAt(1)))));
    test("eq", use -> isSame(use.at(0), use.at(1)));
    test("neq", use -> !isSame(use.at(0), use.at(1)));
    test("and", use -> use.arguments.stream().noneMatch(use.options::isFalsy));
    test("or", use -> !use.arguments.stream().allMatch(use.options::isFalsy));
    test("not", use -> use.options.isFalsy(use.at(0)));
    test(
        "contains",
        use ->
            (use.at(0) instanceof List<?> list && !(list instanceof HandlebarsRun.Parts))
                ? list.stream().anyMatch(item -> isSame(item, use.at(1)))
                : use.at(0) != null && use.textAt(0).contains(use.textAt(1)));
    test(
        "matches",
        use ->
            use.at(0) != null
                && Pattern.compile(use.textAt(1))
                    .matcher(Regexes.counted(use.textAt(0)))
                    .matches());
    add(
        "assign",
        "",
        use -> {
          String marked = use.options.fn().toString().strip();
          boolean isJson = marked.matches("(?s)[{\\[\"].*");
          String value = HandlebarsRun.current().pieces.resolve(marked, isJson);
          return assign(use.textAt(0), isJson ? new JsonPieces.JsonText(value) : value);
        });
    add(
        "val",
        "or default assign",
        use -> {
          Object value =
              use.at(0) != null && !use.textAt(0).isEmpty()
                  ? use.at(0)
                  : use.options.hash.getOrDefault("or", use.options.hash.get("default"));
          return use.options.hash.containsKey("assign")
              ? assign(use.option("assign", ""), value)
              : value;
        });
    add(
        "size",
        "",
        use ->
            use.at(0) instanceof Collection<?> list
                ? list.size()
                : use.at(0) instanceof Map<?, ?> map ? map.size() : use.textAt(0).length());
    add(
        "array",
        "",
        use -> {
          HandlebarsRun.current().pieces.weigh(use.arguments, 0);
          return use.arguments;
        });
    add(
        "pickRandom",
        "",
        use -> {
          List<?> choices = use.at(0) instanceof List<?> list ? list : use.arguments;
          return choices.get(HandlebarsRun.current().random.nextInt(choices.size()));
        });
  }

  private static void addText() {
    for (StringHelpers helper :
        List.of(
            StringHelpers.capitalizeFirst,
            StringHelpers.capitalize,
            StringHelpers.cut,
            StringHelpers.defaultIfEmpty,
            StringHelpers.lower,
            StringHelpers.upper,
            StringHelpers.slugify,
            StringHelpers.stripTags,
            StringHelpers.substring,
            StringHelpers.abbreviate,
            StringHelpers.wordWrap,
            StringHelpers.yesno)) {
      add(
          helper.name(),
          "fully yes no maybe",
          use ->
              helper.apply(
                  helper == StringHelpers.yesno
                      ? (Object) Boolean.TRUE.equals(use.at(0))
                      : use.textAt(0),
                  use.options));
    }
    add(
        "replace",
        "",
        use -> {
          HandlebarsRun.current()
              .pieces
              .count(
                  (long) use.textAt(0).length()
                      * use.textAt(2).length()
                      / Math.max(1, use.textAt(1).length()));
          return use.textAt(0).replace(use.textAt(1), use.textAt(2));
        });
    add(
        "join",
        "prefix suffix",
        use ->
            joined(
                use.at(0) instanceof List<?> list
                    ? list
                    : use.arguments.subList(0, use.arguments.size() - 1),
                use.textAt(use.arguments.size() - 1),
                use));
    add(
        "arrayJoin",
        "prefix suffix",
        use -> {
          return joined(
              use.at(1) instanceof List<?> list
                  ? list
                  : use.arguments.subList(1, use.arguments.size()),
              use.textAt(0),
              use);
        });
    add(
        "trim",
        "",
        use ->
            use.options.tagType == TagType.SECTION
                ? new Handlebars.SafeString(use.options.fn().toString().strip())
                : use.textAt(0).strip());
    add(
        "base64",
        "decode padding",
        use ->
            use.option("decode", "").equals("true")
                ? new String(Base64.getDecoder().decode(use.content(0, false)), UTF_8)
                : (use.option("padding", "true").equals("true")
                        ? Base64.getEncoder()
                        : Base64.getEncoder().withoutPadding())
                    .encodeToString(use.content(0, false).getBytes(UTF_8)));
    add(
        "urlEncode",
        "decode",
        use ->
            use.option("decode", "").equals("true")
                ? URLDecoder.decode(use.content(0, false), UTF_8)
                : URLEncoder.encode(use.content(0, false), UTF_8));
    add(
        "regexExtract",
        "default",
        use -> {
          Matcher found = Pattern.compile(use.textAt(1)).matcher(Regexes.counted(use.textAt(0)));
          if (use.at(2) != null) {
            return assign(
                use.textAt(2),
                found
                    .results()
                    .flatMap(
                        match ->
                            match.groupCount() == 0
                                ? Stream.of(match.group())
                                : IntStream.rangeClosed(1, match.groupCount())
                                    .mapToObj(match::group))
                    .toList());
          }
          return found.find()
              ? found.group()
              : Optional.ofNullable(use.options.hash.get("default"))
                  .orElseThrow(
                      () -> new IllegalArgumentException("nothing matches " + use.textAt(1)));
        });
    add(
        "randomValue",
        "type length uppercase",
        use ->
            randomText(
                use.option("type", "ALPHANUMERIC"),
                number(use.option("length", "36")).intValue(),
                use.option("uppercase", "").equals("true")));
  }

  private static void addNumbers() {
    add(
        "math",
        "",
        use -> {
          BigDecimal left = use.numberAt(0);
          BigDecimal right = use.numberAt(2);
          BigDecimal result =
              switch (use.textAt(1)) {
                case "+" -> left.add(right);
                case "-" -> left.subtract(right);
                case "*", "x" -> left.multiply(right);
                case "/" -> left.divide(right, RoundingMode.HALF_UP);
                case "%" -> left.remainder(right);
                default -> throw new IllegalArgumentException("no operator " + use.textAt(1));
              };
          return result.scale() == 0 ? (Object) result.longValue() : (Object) result.doubleValue();
        });
    add(
        "range",
        "",
        use -> {
          HandlebarsRun.current()
              .loop(Math.max(0, use.numberAt(1).longValue() - use.numberAt(0).longValue()) / 100);
          HandlebarsRun.current()
              .pieces
              .count(24 * Math.max(0, use.numberAt(1).longValue() - use.numberAt(0).longValue()));
          return IntStream.rangeClosed(
                  use.numberAt(0).intValueExact(), use.numberAt(1).intValueExact())
              .boxed()
              .toList();
        });
    add(
        "randomInt",
        "lower upper",
        use ->
            HandlebarsRun.current()
                .random
                .nextLong(
                    number(use.option("lower", "-2147483648")).longValue(),
                    number(use.option("upper", "2147483647")).longValue()));
    add(
        "randomDecimal",
        "lower upper",
        use ->
            HandlebarsRun.current()
                .random
                .nextDouble(
                    number(use.option("lower", "-1e9")).doubleValue(),
                    number(use.option("upper", "1e9")).doubleValue()));
    add(
        "isEven",
        "",
        use -> use.numberAt(0).longValue() % 2 == 0 ? requireNonNullElse(use.at(1), "even") : null);
    add(
        "isOdd",
        "",
        use -> use.numberAt(0).longValue() % 2 != 0 ? requireNonNullElse(use.at(1), "odd") : null);
    add(
        "numberFormat",
        "",
        use -> {
          Locale locale =
              use.at(2) == null
                  ? Locale.US
                  : Locale.forLanguageTag(use.textAt(2).replace('_', '-'));
          return (switch (use.textAt(1)) {
                case "" -> NumberFormat.getInstance(locale);
                case "integer" -> NumberFormat.getIntegerInstance(locale);
                case "percent" -> NumberFormat.getPercentInstance(locale);
                case "currency" -> NumberFormat.getCurrencyInstance(locale);
                default ->
                    new DecimalFormat(use.textAt(1), DecimalFormatSymbols.getInstance(locale));
              })
              .format(use.numberAt(0));
        });
  }

  private static void addJson() {
    add(
        "jsonPath",
        "default",
        use -> {
          LibJsonPath path;
          try {
            path = new LibJsonPath(use.textAt(1));
          } catch (IllegalArgumentException e) {
            throw new HandlebarsRun.Misuse(String.valueOf(e.getMessage()));
          }
          Object found =
              path.read(
                  use.at(0) instanceof Map || use.at(0) instanceof List
                      ? requireNonNull(use.at(0))
                      : use.textAt(0));
          return found != null ? found : use.options.hash.getOrDefault("default", "");
        });
    add(
        "parseJson",
        "",
        use -> {
          Object parsed = JsonPieces.plain(WireValues.parse(use.content(0, true), Position.of("")));
          int name = use.options.tagType == TagType.SECTION ? 0 : 1;
          return use.at(name) instanceof String variable ? assign(variable, parsed) : parsed;
        });
    add(
        "toJson",
        "",
        use ->
            new JsonPieces.JsonText(
                JsonPieces.text(
                        Collections.singletonList(
                            use.at(0) instanceof HandlebarsRun.Parts
                                    || use.at(0) instanceof ZonedDateTime
                                ? use.textAt(0)
                                : use.at(0)))
                    .replaceAll("^\\[|]\\z", "")));
    add(
        "formatJson",
        "format",
        use -> JsonPieces.plain(WireValues.parse(use.content(0, true), Position.of(""))));
  }

  private static void addTimes() {
    add(
        "now",
        "offset format timezone",
        use -> shown(ZonedDateTime.now(ZoneOffset.UTC), use, use.option("format", "")));
    add(
        "date",
        "offset format timezone",
        use -> shown(time(use.at(0)), use, use.option("format", "")));
    add(
        "dateFormat",
        "format timezone",
        use -> shown(time(use.at(0)), use, use.option("format", use.textAt(1))));
    add("parseDate", "format", use -> WireTimes.parse(use.textAt(0), use.option("format", "")));
    add("truncateDate", "", use -> WireTimes.truncated(time(use.at(0)), use.textAt(1)));
  }

  private static ZonedDateTime time(@Nullable Object value) {
    return value instanceof ZonedDateTime time ? time : WireTimes.parse(text(value), "");
  }

  private static Object shown(ZonedDateTime time, Use use, String format) {
    if (format.matches("full|long|medium|short")) {
      throw new HandlebarsRun.Misuse("a time takes a pattern here, such as 'yyyy-MM-dd'");
    }
    ZonedDateTime moved =
        WireTimes.plus(time, use.option("offset", ""))
            .withZoneSameInstant(ZoneId.of(use.option("timezone", "UTC")));
    return format.isEmpty() ? moved : WireTimes.print(moved, format);
  }

  /** {@code options} are the names that it takes values by. */
  private static void add(String name, String options, Work work) {
    List<String> known = Splitter.on(' ').splitToList(options);
    NAMES.add(name);
    ENGINE.registerHelper(
        name,
        (Object first, Options given) -> {
          given.hash.keySet().stream()
              .filter(key -> !known.contains(key))
              .findFirst()
              .ifPresent(
                  key -> {
                    throw new HandlebarsRun.Misuse(name + " has no option \"" + key + "\" here");
                  });
          if (given.tagType == TagType.SECTION
              && !options.equals(OF_A_TEST)
              && !name.matches("assign|trim|base64|urlEncode|parseJson|formatJson")) {
            throw new HandlebarsRun.Misuse(name + " has no block form here");
          }
          List<@Nullable Object> arguments = new ArrayList<>(Arrays.asList(given.params));
          arguments.add(0, first);
          Effort.current().spend(100);
          Object result = work.apply(new Use(arguments, given));
          HandlebarsRun.current().pieces.count(result instanceof String made ? made.length() : 0);
          // What a block gives is written as it is.
          return given.tagType != TagType.SECTION
                  || result == null
                  || result instanceof Handlebars.SafeString
              ? result
              : HandlebarsRun.current().mark(result);
        });
  }

  private static void test(String name, Predicate<Use> holds) {
    add(
        name,
        OF_A_TEST,
        use -> {
          boolean is = holds.test(use);
          return use.options.tagType == TagType.SECTION
              ? new Handlebars.SafeString(is ? use.options.fn() : use.options.inverse())
              : use.options.hash.getOrDefault(is ? "yes" : "no", is);
        });
  }

  private static @Nullable Object assign(String name, @Nullable Object value) {
    HandlebarsRun.current().variables.put(name, requireNonNullElse(value, ""));
    return null;
  }

  private static boolean isSame(@Nullable Object one, @Nullable Object other) {
    return (one instanceof Number && other instanceof Number)
        ? number(one).compareTo(number(other)) == 0
        : Objects.equals(comparable(one), comparable(other));
  }

  private static @Nullable Object comparable(@Nullable Object value) {
    return value instanceof HandlebarsRun.Parts || value instanceof JsonPieces.JsonText
        ? text(value)
        : value;
  }

  private static BigDecimal number(@Nullable Object value) {
    // A field that is zero is not in the request's JSON.
    BigDecimal number =
        text(value).isEmpty() ? BigDecimal.ZERO : PlainScalars.toNumber(text(value));
    if (number == null || Math.abs(number.scale()) > 400) {
      throw new IllegalArgumentException("\"" + Words.shorten(text(value), 60) + "\" is no number");
    }
    return number;
  }

  /** Punctuation between the items is the template's own JSON, but each item stays a value. */
  private static Object joined(List<?> items, String separator, Use use) {
    HandlebarsRun run = HandlebarsRun.current();
    String prefix = use.option("prefix", "");
    String suffix = use.option("suffix", "");
    run.pieces.count((long) items.size() * separator.length());
    boolean isJson =
        use.options.tagType.inline()
            && use.options.tagType != TagType.SUB_EXPRESSION
            && (prefix + separator + suffix).matches("[ ,\"\\[\\]]*");
    String all =
        items.stream()
            .map(isJson ? run::mark : HandlebarsRun::text)
            .collect(joining(separator, prefix, suffix));
    return isJson ? new Handlebars.SafeString(all) : all;
  }

  private static String randomText(String type, int length, boolean upper) {
    String letters =
        switch (type) {
          case "UUID" -> "";
          case "NUMERIC" -> "0123456789";
          case "HEXADECIMAL" -> "0123456789abcdef";
          case "ALPHABETIC" -> "abcdefghijklmnopqrstuvwxyz";
          case "ALPHANUMERIC" -> "abcdefghijklmnopqrstuvwxyz0123456789";
          case "ALPHANUMERIC_AND_SYMBOLS" ->
              "abcdefghijklmnopqrstuvwxyz0123456789!#$%&()*+,-./:;<=>?@[]^_{|}~";
          default -> throw new HandlebarsRun.Misuse("randomValue has no type " + type);
        };
    HandlebarsRun run = HandlebarsRun.current();
    run.pieces.count(16L * length);
    String made =
        letters.isEmpty()
            ? Randoms.uuid(run.random)
            : run.random
                .ints(length, 0, letters.length())
                .map(letters::charAt)
                .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                .toString();
    return upper ? made.toUpperCase(Locale.ROOT) : made;
  }
}

package dev.understudy.imports.go;

import static dev.understudy.imports.go.GoValues.print;
import static dev.understudy.imports.go.GoValues.toFloat;
import static dev.understudy.imports.go.GoValues.toText;
import static dev.understudy.imports.go.GoValues.toWhole;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Splitter;
import com.google.common.collect.Comparators;
import com.google.protobuf.ByteString;
import dev.understudy.imports.common.Randoms;
import dev.understudy.imports.go.GoValues.Digits;
import dev.understudy.imports.go.GoValues.Nothing;
import dev.understudy.input.Suggestions;
import dev.understudy.input.Words;
import dev.understudy.stubs.internal.match.Effort;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.BinaryOperator;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Go's own functions, and GripMock's. */
final class GoFunctions {
  /**
   * A function, and how many arguments it takes.
   *
   * @param cel the same in CEL, with {@code %s} for each argument; null unless it makes up a value
   */
  record Body(
      int fewest,
      int most,
      BiFunction<List<Object>, RandomGenerator, Object> work,
      @Nullable String cel) {
    void checkCount(String name, int count) {
      if (count < fewest || count > most) {
        throw new GoFailure(
            name
                + " takes "
                + (fewest == most ? "" : count < fewest ? "at least " : "at most ")
                + Words.count(count < fewest ? fewest : most, "argument")
                + ", not "
                + count);
      }
    }
  }

  private static final int MANY = Integer.MAX_VALUE;
  private static final int BYTES_PER_ITEM = 48;
  private static final Map<String, Body> ALL = new TreeMap<>();

  static {
    addGosOwn();
    addText();
    addNumbers();
    addTimes();
    addEncodings();
  }

  private GoFunctions() {}

  static Body named(String name) {
    Body body = ALL.get(name);
    if (body == null) {
      throw new GoFailure(
          "no function \"" + name + "\"" + Suggestions.didYouMean(name, ALL.keySet()));
    }
    return body;
  }

  private static void addGosOwn() {
    // The runner stops these at the argument that decides.
    add("and or", 1, MANY, all -> all.get(0));
    one("not", value -> !GoValues.isTrue(value));
    one(
        "len",
        value ->
            (long)
                (value instanceof List<?> list
                    ? list.size()
                    : value instanceof Map<?, ?> map
                        ? map.size()
                        : value instanceof Nothing ? 0 : bytes(value).size()));
    add("index", 1, MANY, all -> all.stream().skip(1).reduce(all.get(0), GoFunctions::index));
    add("slice", 1, 3, GoFunctions::slice);
    add(
        "print",
        0,
        MANY,
        all ->
            GoValues.joined(
                IntStream.range(0, all.size())
                    .mapToObj(
                        i ->
                            (i > 0 && !isText(all.get(i - 1)) && !isText(all.get(i)) ? " " : "")
                                + print(all.get(i))),
                "",
                "",
                ""));
    add(
        "println",
        0,
        MANY,
        all -> GoValues.joined(all.stream().map(GoValues::print), "", " ", "\n"));
    add(
        "printf sprintf",
        1,
        MANY,
        all -> GoFormat.apply(toText(all.get(0)), all.subList(1, all.size())));
    one(
        "urlquery",
        value -> URLEncoder.encode(print(value), UTF_8).replace("*", "%2A").replace("%7E", "~"));
    one(
        "html",
        value ->
            print(value)
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&#34;")
                .replace("'", "&#39;"));
    two("ne", (a, b) -> order(a, b) != 0);
    two("le", (a, b) -> order(a, b) <= 0);
    two("ge", (a, b) -> order(a, b) >= 0);
  }

  private static void addText() {
    one("upper title", value -> toText(value).toUpperCase(Locale.ROOT));
    one("lower", value -> toText(value).toLowerCase(Locale.ROOT));
    one("str", GoValues::print);
    one("json toJson", GoValues::json);
    two("split", (text, separator) -> split(toText(text), toText(separator)));
    two(
        "join",
        (list, separator) ->
            GoValues.joined(list(list).stream().map(GoValues::print), "", toText(separator), ""));
    two("extract", GoFunctions::extract);
  }

  private static void addNumbers() {
    fold("add sum", Double::sum);
    fold("sub", (a, b) -> a - b);
    fold("mul", (a, b) -> a * b);
    fold("div", (a, b) -> b == 0 ? a : a / b);
    fold("min", Math::min);
    fold("max", Math::max);
    add(
        "avg",
        0,
        MANY,
        all -> {
          double[] numbers = numbers(all);
          return DoubleStream.of(numbers).reduce(0, Double::sum) / Math.max(1, numbers.length);
        });
    two("mod", (a, b) -> number(b) == 0 ? 0.0 : number(a) % number(b));
    one("round", value -> Math.copySign(Math.floor(Math.abs(number(value)) + 0.5), number(value)));
    one("floor", value -> Math.floor(number(value)));
    one("ceil", value -> Math.ceil(number(value)));
    one("int int64", value -> (long) number(value));
    one("float", GoFunctions::number);
    one(
        "decimal",
        value ->
            new Digits(
                number(value) % 1 == 0
                    ? GoValues.plain(number(value)) + ".0"
                    : print(number(value))));
    compare("eq", sign -> sign == 0);
    compare("gt", sign -> sign > 0);
    compare("gte", sign -> sign >= 0);
    compare("lt", sign -> sign < 0);
    compare("lte", sign -> sign <= 0);
  }

  private static void addTimes() {
    add("now", 0, 0, all -> Instant.now());
    one("unix", time -> GoTime.of(time).getEpochSecond());
    two("format", (time, layout) -> GoTime.format(GoTime.of(time), toText(layout)));
    add(
        "duration",
        1,
        2,
        all ->
            GoTime.print(
                all.size() == 1
                    ? GoTime.length(all.get(0))
                    : times(GoTime.length("1" + toText(all.get(1))), number(all.get(0)))));
    add(
        "regressive",
        3,
        3,
        all ->
            GoTime.print(
                Comparators.max(
                    Duration.ZERO,
                    GoTime.length(all.get(1))
                        .minus(
                            times(
                                GoTime.length(all.get(2)), Math.max(0, number(all.get(0)) - 1))))));
    add(
        "backoff",
        2,
        3,
        all -> {
          Duration wait =
              times(GoTime.length(all.get(1)), Math.pow(2, Math.max(0, number(all.get(0)) - 1)));
          return GoTime.print(
              all.size() == 2 ? wait : Comparators.min(wait, GoTime.length(all.get(2))));
        });
    ALL.put(
        "jitter",
        new Body(
            2,
            2,
            (all, random) -> {
              Duration low = GoTime.length(all.get(0));
              return GoTime.print(
                  low.plus(times(GoTime.length(all.get(1)).minus(low), random.nextDouble())));
            },
            null));
  }

  private static void addEncodings() {
    ALL.put("uuid", new Body(0, 0, (all, random) -> Randoms.uuid(random), "uuid()"));
    one("bytes", GoFunctions::bytes);
    one(
        "string2base64 bytes2base64",
        value -> Base64.getEncoder().encodeToString(bytes(value).toByteArray()));
    one("uuid2bytes", value -> ByteString.copyFrom(uuid(value)));
    one("uuid2base64", value -> Base64.getEncoder().encodeToString(uuid(value)));
    one(
        "uuid2int64",
        value -> {
          ByteBuffer halves = ByteBuffer.wrap(uuid(value)).order(ByteOrder.LITTLE_ENDIAN);
          return "{\"high\":" + halves.getLong() + ",\"low\":" + halves.getLong() + "}";
        });
  }

  private static void add(String names, int fewest, int most, Function<List<Object>, Object> work) {
    Splitter.on(' ')
        .split(names)
        .forEach(
            name -> ALL.put(name, new Body(fewest, most, (all, random) -> work.apply(all), null)));
  }

  private static void one(String names, Function<Object, Object> work) {
    add(names, 1, 1, all -> work.apply(all.get(0)));
  }

  private static void two(String names, BinaryOperator<Object> work) {
    add(names, 2, 2, all -> work.apply(all.get(0), all.get(1)));
  }

  private static void fold(String names, DoubleBinaryOperator step) {
    add(names, 0, MANY, all -> DoubleStream.of(numbers(all)).reduce(step).orElse(0));
  }

  /** GripMock's comparisons are false for all but numbers. */
  private static void compare(String name, IntPredicate holds) {
    two(
        name,
        (a, b) ->
            toFloat(a) != null
                && toFloat(b) != null
                && holds.test(Double.compare(number(a) + 0.0, number(b) + 0.0)));
  }

  private static int order(Object a, Object b) {
    return (a instanceof String && b instanceof String) || toFloat(a) == null || toFloat(b) == null
        ? print(a).compareTo(print(b))
        : Double.compare(number(a), number(b));
  }

  static double number(Object value) {
    return requireNonNullElse(toFloat(value), 0.0);
  }

  /** Several arguments, or one list. None, if any is no number. */
  private static double[] numbers(List<Object> arguments) {
    List<?> values =
        arguments.size() == 1 && arguments.get(0) instanceof List<?> list ? list : arguments;
    Effort.current().spend(10L * values.size());
    return values.stream().allMatch(value -> toFloat(value) != null)
        ? values.stream().mapToDouble(GoFunctions::number).toArray()
        : new double[0];
  }

  private static Duration times(Duration length, double factor) {
    return Duration.ofNanos((long) (length.toNanos() * factor));
  }

  private static boolean isText(Object value) {
    return value instanceof String || value instanceof Digits;
  }

  private static ByteString bytes(Object value) {
    return value instanceof ByteString bytes ? bytes : ByteString.copyFromUtf8(toText(value));
  }

  private static List<?> list(Object value) {
    if (value instanceof List<?> || value instanceof Nothing) {
      return value instanceof List<?> list ? list : List.of();
    }
    throw new GoFailure("expected a list, not " + GoValues.describe(value));
  }

  private static Object index(Object owner, Object key) {
    if (owner instanceof Map<?, ?> map) {
      return requireNonNullElse(map.get(toText(key)), Nothing.MISSING);
    }
    return isText(owner)
        ? (Object) (long) (bytes(owner).byteAt(within(key, bytes(owner).size() - 1)) & 0xff)
        : list(owner).get(within(key, list(owner).size() - 1));
  }

  private static Object slice(List<Object> all) {
    Object owner = all.get(0);
    int size = isText(owner) ? bytes(owner).size() : list(owner).size();
    int to = all.size() > 2 ? within(all.get(2), size) : size;
    int from = all.size() > 1 ? within(all.get(1), to) : 0;
    return isText(owner)
        ? bytes(owner).substring(from, to).toStringUtf8()
        : list(owner).subList(from, to);
  }

  private static int within(Object index, int last) {
    long place = toWhole(index);
    if (place < 0 || place > last) {
      throw new GoFailure(place + " is out of range");
    }
    return (int) place;
  }

  private static List<String> split(String text, String separator) {
    Effort.current().spendOnSearch(text.length(), Math.max(1, separator.length()));
    List<String> parts = new ArrayList<>();
    (separator.isEmpty()
            ? text.codePoints().mapToObj(Character::toString)
            : Splitter.on(separator).splitToList(text).stream())
        .forEach(
            part -> {
              Effort.current().spend(10);
              GoOutput.checkSize((long) BYTES_PER_ITEM * parts.size());
              parts.add(part);
            });
    return parts;
  }

  private static Object extract(Object owner, Object key) {
    if (!(owner instanceof List<?> list)) {
      return owner instanceof Map ? index(owner, print(key)) : Nothing.NIL;
    }
    if (toFloat(key) != null) {
      return number(key) >= 0 && number(key) < list.size()
          ? list.get((int) number(key))
          : Nothing.NIL;
    }
    Effort.current().spend(10L * list.size());
    return list.stream()
        .filter(Map.class::isInstance)
        .map(item -> index(item, key))
        .filter(value -> value != Nothing.MISSING)
        .toList();
  }

  private static byte[] uuid(Object value) {
    String digits = toText(value).replace("-", "");
    if (!digits.matches("\\p{XDigit}{32}")) {
      throw new GoFailure(GoValues.describe(value) + " is no UUID");
    }
    return HexFormat.of().parseHex(digits);
  }
}

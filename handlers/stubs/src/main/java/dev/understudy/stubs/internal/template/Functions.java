package dev.understudy.stubs.internal.template;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.UnsignedLong;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.exceptions.CelInvalidArgumentException;
import dev.cel.common.types.CelType;
import dev.understudy.document.Durations;
import dev.understudy.document.Node;
import dev.understudy.input.Position;
import dev.understudy.message.MessageReader;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.internal.match.Regexes;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** What runs for the functions that we add to CEL, and for those of its own that we replace. */
final class Functions {
  /** Takes its arguments as they come, the receiver first; one may be a {@link FieldValue}. */
  @FunctionalInterface
  interface Body {
    Object apply(List<Object> arguments);
  }

  /** These are given the stub's random numbers as one more argument, the last. */
  static final Set<String> RANDOM = Set.of("random", "uuid", "fake");

  private static final Pattern GO_DURATION =
      Pattern.compile("[-+]?(0|([\\d.]++([nuµμm]?s|[mh]))++)");

  private final Schema schema;
  private final FakeValues fakes;
  private final ResultWriter results;

  Functions(Schema schema, MessageReader reader, FakeValues fakes) {
    this.schema = schema;
    this.fakes = fakes;
    this.results = new ResultWriter(schema, reader, Position.of(""));
  }

  /** Null if CEL's own function serves. */
  @Nullable Body find(CelExpr.CelCall call, CelType result) {
    return switch (call.function()) {
      case "now" -> none -> Instant.now();
      case "uuid" -> args -> uuid(random(args));
      case "random" ->
          args ->
              between(
                  as(Number.class, args.get(0), "a number"),
                  as(Number.class, args.get(1), "a number"),
                  random(args));
      case "fake" -> fake(call.args().get(0));
      case "lists.range" -> args -> range(whole(args.get(0)));
      case "matches" -> args -> matches(text(args.get(0)), text(args.get(1)));
      case "format" -> this::format;
      case "sum" -> args -> ListFunctions.sum(args.get(0), zero(result));
      case "avg" -> args -> ListFunctions.average(args.get(0));
      case "_==_" -> args -> Sameness.same(args.get(0), args.get(1));
      case "_!=_" -> args -> !Sameness.same(args.get(0), args.get(1));
      case "@in" -> args -> Sameness.isIn(args.get(0), args.get(1));
      case "min", "math.@min" -> args -> ListFunctions.least(listed(args));
      case "max", "math.@max" -> args -> ListFunctions.greatest(listed(args));
      case "sort", CelEnvironment.SORT_KEYED -> args -> ListFunctions.sort(args.get(0));
      case CelEnvironment.KEYED ->
          args -> new ListFunctions.Keyed(args.get(0), FieldValue.plain(args.get(1)));
      case "distinct" -> args -> ListFunctions.distinct(args.get(0));
      case "flatten" ->
          args -> ListFunctions.flatten(args.get(0), args.size() == 1 ? 1 : whole(args.get(1)));
      default -> null;
    };
  }

  /** A message's literal, from a map of its fields. */
  Body message(Descriptor type) {
    return args -> {
      Map<Object, Object> fields = new LinkedHashMap<>((Map<?, ?>) args.get(0));
      DynamicMessage.Builder builder = DynamicMessage.newBuilder(type);
      fields.forEach(
          (name, value) -> {
            FieldDescriptor field = requireNonNull(SchemaTypes.field(type, (String) name, schema));
            Node node = results.toNode(value, new Destination.Field(field));
            if (!Destination.isUnset(node)) {
              results.reader().readField(node, field, builder);
            }
          });
      return new FieldValue(builder.buildPartial(), schema);
    };
  }

  /** A map's literal, from pairs. CEL's own cannot have an enum's value as a key. */
  Object map(List<Object> arguments) {
    FoldedMap map = new FoldedMap(FieldValue::plain);
    for (Object item : ListFunctions.items(arguments.get(0))) {
      List<?> pair = (List<?>) item;
      Object key = FieldValue.plain(pair.get(0));
      if (!(key instanceof String
          || key instanceof Long
          || key instanceof UnsignedLong
          || key instanceof Boolean)) {
        throw CelErrors.unsuited(key, "a string, a whole number or a bool as a key");
      }
      if (pair.size() > 1 && map.put(pair.get(0), pair.get(1)) != null) {
        throw new CelInvalidArgumentException("the key " + key + " is given twice");
      }
    }
    return new FieldValue(map, schema);
  }

  /** For {@code string} and {@code join}, in which an enum's value is its name. */
  static Object named(Object value) {
    if (value instanceof FieldValue held && held.original instanceof EnumValueDescriptor constant) {
      return EnumNames.text(constant);
    }
    Object plain = FieldValue.plain(value);
    return plain instanceof Collection<?> list
        ? list.stream().map(Functions::named).toList()
        : plain;
  }

  /**
   * For {@code duration}, which knows no days, though every other length of time in a stub does.
   */
  static Object withoutDays(Object value) {
    Object plain = FieldValue.plain(value);
    if (!(plain instanceof String text) || GO_DURATION.matcher(text).matches()) {
      return plain;
    }
    Duration length = Durations.parse(text);
    if (length == null) {
      throw new CelInvalidArgumentException(
          "\"" + text + "\" is no length of time; write one such as 150ms, 1h30m or 7d");
    }
    return Durations.format(length);
  }

  /** CEL's own compiles a pattern of any size, and cannot be stopped. */
  static boolean matches(String text, String source) {
    try {
      com.google.re2j.Pattern pattern = Regexes.compile(source);
      if (pattern == null) {
        throw new CelInvalidArgumentException("the regular expression is too large");
      }
      return Regexes.find(pattern, text);
    } catch (com.google.re2j.PatternSyntaxException e) {
      throw new CelInvalidArgumentException("bad regular expression: " + e.getDescription());
    }
  }

  private Object format(List<Object> arguments) {
    return FieldValue.plain(arguments.get(0)) instanceof Instant time
        ? Formatting.time(
            time, text(arguments.get(1)), arguments.size() > 2 ? text(arguments.get(2)) : "UTC")
        : Formatting.text(
            text(arguments.get(0)), ListFunctions.items(arguments.get(1)), results::toText);
  }

  private Body fake(CelExpr name) {
    if (name.getKind() != CelExpr.ExprKind.Kind.CONSTANT) {
      throw new CelInvalidArgumentException("fake takes a name in quotes, as in fake('email')");
    }
    Function<RandomGenerator, Object> maker = fakes.named(name.constant().stringValue());
    return args -> maker.apply(random(args));
  }

  /** The macros of {@code math} give one list, or one or two numbers. */
  private static Object listed(List<Object> arguments) {
    return FieldValue.plain(arguments.get(0)) instanceof Number ? arguments : arguments.get(0);
  }

  private static Object zero(CelType type) {
    return switch (type.kind()) {
      case UINT -> UnsignedLong.ZERO;
      case DOUBLE -> (Object) 0.0;
      case DURATION -> Duration.ZERO;
      default -> (Object) 0L;
    };
  }

  /** The library's own has no ceiling, and its argument often comes from a request. */
  private static List<Long> range(long size) {
    if (size < 0 || size > CelEnvironment.MAX_ITERATIONS) {
      throw new CelInvalidArgumentException(
          "lists.range was given " + size + "; it takes 0 to " + CelEnvironment.MAX_ITERATIONS);
    }
    return LongStream.range(0, size).boxed().toList();
  }

  private static Number between(Number low, Number high, RandomGenerator random) {
    if (Arithmetic.compare(low, high) > 0) {
      throw new CelInvalidArgumentException(
          "random(" + low + ", " + high + ") runs backwards; put the lower number first");
    }
    if (low instanceof Double || high instanceof Double) {
      double share = random.nextDouble();
      return low.doubleValue() + (share * high.doubleValue() - share * low.doubleValue());
    }
    BigInteger choices = Arithmetic.exact(high).subtract(Arithmetic.exact(low)).add(BigInteger.ONE);
    // Twice the bits of any range, so that the remainder favours no number.
    byte[] bits = new byte[16];
    random.nextBytes(bits);
    return Arithmetic.like(low, new BigInteger(1, bits).mod(choices).add(Arithmetic.exact(low)));
  }

  /** Version 4. {@link UUID#randomUUID} has no seed, and draws on a source that may block. */
  private static String uuid(RandomGenerator random) {
    return new UUID(
            (random.nextLong() & ~0xF000L) | 0x4000L, (random.nextLong() >>> 2) | Long.MIN_VALUE)
        .toString();
  }

  private static RandomGenerator random(List<Object> arguments) {
    return (RandomGenerator) arguments.get(arguments.size() - 1);
  }

  private static String text(Object value) {
    return as(String.class, value, "a string");
  }

  private static long whole(Object value) {
    Number number = as(Number.class, value, "a whole number");
    if (number.doubleValue() % 1 != 0) {
      throw CelErrors.unsuited(value, "a whole number");
    }
    return number.longValue();
  }

  private static <T> T as(Class<T> type, Object value, String wanted) {
    Object plain = FieldValue.plain(value);
    if (!type.isInstance(plain)) {
      throw CelErrors.unsuited(plain, wanted);
    }
    return type.cast(plain);
  }
}

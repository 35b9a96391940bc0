package dev.understudy.imports.go;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.understudy.imports.common.CelText;
import dev.understudy.imports.go.CelValue.Kind;
import dev.understudy.imports.go.GoSyntax.Action;
import dev.understudy.imports.go.GoSyntax.Block;
import dev.understudy.imports.go.GoSyntax.Invoke;
import dev.understudy.imports.go.GoSyntax.Literal;
import dev.understudy.imports.go.GoSyntax.Member;
import dev.understudy.imports.go.GoSyntax.Statement;
import dev.understudy.imports.go.GoSyntax.Term;
import dev.understudy.imports.go.GoSyntax.Text;
import dev.understudy.imports.go.GoSyntax.Variable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a template in CEL, as far as that gives the same text. Throws {@link GoFailure} beyond.
 */
final class GoToCel {
  private static final String NO_VALUE = "'<no value>'";
  private static final CelValue ROOT = new CelValue("", Kind.ANY);

  private final Map<String, CelValue> data;
  private Map<String, CelValue> variables = Map.of("$", ROOT, ".", ROOT);
  private int loops;

  GoToCel(Map<String, CelValue> data) {
    this.data = data;
  }

  String template(List<Statement> statements) {
    StringBuilder template = new StringBuilder();
    for (Statement statement : statements) {
      CelValue value = statement instanceof Text ? null : output(statement);
      template.append(
          statement instanceof Text text
              ? CelText.literal(text.text())
              : value == null ? "" : "${" + CelText.bare(value.text()) + "}");
    }
    return template.toString();
  }

  /** Null if it prints nothing. */
  private @Nullable CelValue output(Statement statement) {
    if (statement instanceof Text text) {
      return text(CelText.quote(text.text()));
    }
    if (statement instanceof Block block) {
      return block(block);
    }
    if (!(statement instanceof Action action)) {
      throw new GoFailure("it leaves a loop early");
    }
    CelValue value = term(action.value());
    if (action.variables().isEmpty()) {
      return printable(value);
    }
    declare(action, value);
    return null;
  }

  /** A variable is written out wherever it is used. */
  private void declare(Action action, CelValue value) {
    if (action.variables().size() > 1
        || (!action.variables().isEmpty()
            && (!action.declares() || value.text().matches("(?s).*\\b(uuid|random|fake)\\(.*")))) {
      throw new GoFailure("it has a variable that changes, or holds a place or a random value");
    }
    action.variables().forEach(name -> bind(name, value));
  }

  private void bind(String name, CelValue value) {
    variables = new HashMap<>(variables);
    variables.put(name, value);
  }

  private CelValue block(Block block) {
    Map<String, CelValue> outer = variables;
    CelValue head = term(block.head().value());
    boolean isLoop = block.keyword().equals("range");
    String item = "item" + (loops++ == 0 ? "" : loops);
    CelValue inner = isLoop ? require(head, Kind.LIST).itemAt(item) : head;
    declare(block.head(), inner);
    if (!block.keyword().equals("if")) {
      bind(".", inner);
    }
    String body = concatenation(block.body());
    variables = outer;
    declare(block.head(), head);
    String otherwise = concatenation(block.otherwise());
    variables = outer;
    body = isLoop ? head.text() + ".map(" + item + ", " + body + ").join()" : body;
    return text(
        isLoop && block.otherwise().isEmpty()
            ? body
            : "(" + truth(head) + " ? " + body + " : " + otherwise + ")");
  }

  private String concatenation(List<Statement> statements) {
    List<String> parts = new ArrayList<>();
    statements.forEach(
        statement -> Stream.ofNullable(output(statement)).map(GoToCel::asText).forEach(parts::add));
    return parts.isEmpty() ? "''" : String.join(" + ", parts);
  }

  private CelValue term(Term term) {
    if (term instanceof Literal literal) {
      Object value = literal.value();
      if (!(value instanceof String || value instanceof Number || value instanceof Boolean)) {
        throw new GoFailure("it has nil, which has no equal");
      }
      return value instanceof String text
          ? text(CelText.quote(text))
          : new CelValue(
              value.toString(),
              value instanceof Long
                  ? Kind.WHOLE
                  : value instanceof Double ? Kind.FLOAT : Kind.FLAG);
    }
    if (term instanceof Variable variable) {
      return requireNonNull(variables.get(variable.name()));
    }
    if (term instanceof Member member) {
      CelValue owner = term(member.owner());
      return owner.kind() == Kind.TIME
          ? ofTime(owner, member.name(), member.arguments())
          : member(owner, member.name());
    }
    Invoke call = (Invoke) term;
    List<CelValue> arguments = call.arguments().stream().map(this::term).toList();
    String madeUp = call.body().cel();
    return madeUp != null
        ? new CelValue(
            madeUp.contains(" / ") || madeUp.endsWith("'")
                ? "(" + fill(madeUp, arguments) + ")"
                : fill(madeUp, arguments),
            Kind.ANY)
        : call(call, arguments);
  }

  private static String fill(String form, List<CelValue> arguments) {
    return form.formatted(arguments.stream().map(CelValue::text).toArray());
  }

  private CelValue member(CelValue owner, String name) {
    if (owner.equals(ROOT) && data.containsKey(name)) {
      return data.get(name);
    }
    if (owner.kind() == Kind.HEADERS) {
      return text("metadata[?" + CelText.quote(name) + "].orValue(" + NO_VALUE + ")");
    }
    if (owner.kind() == Kind.MAP && requireNonNull(owner.item()).kind() == Kind.TEXT) {
      return text(owner.text() + "[?" + CelText.quote(name) + "].orValue(" + NO_VALUE + ")");
    }
    Descriptor type = owner.message();
    FieldDescriptor field = type == null ? null : type.findFieldByName(name);
    if (type == null || field == null) {
      throw new GoFailure("it reads ." + name + ", which is not there or has no equal");
    }
    if (type.getFullName().startsWith("google.protobuf.")) {
      if (type.getFullName().endsWith("Value") && name.equals("value")) {
        return shapeOf(field).listed("").itemAt(owner.text());
      }
      throw new GoFailure("it reads inside a " + type.getName());
    }
    String access = owner.text() + "." + name;
    if (field.isMapField()) {
      return new CelValue(
          access, Kind.MAP, null, shapeOf(field.getMessageType().findFieldByNumber(2)));
    }
    CelValue list = shapeOf(field).listed(access);
    CelValue one = list.itemAt(access);
    // Copied as it is, a field that is unset would stay so. GripMock gives its default.
    boolean mayBeUnset =
        field.hasPresence() && one.kind() != Kind.MESSAGE && one.text().equals(access);
    return field.isRepeated()
        ? list
        : !mayBeUnset
            ? one
            : one.as(
                "("
                    + access
                    + (one.kind() == Kind.TEXT
                        ? " + '')"
                        : one.kind() == Kind.FLAG ? " || false)" : " + 0)"));
  }

  private static CelValue shapeOf(FieldDescriptor field) {
    return switch (field.getJavaType()) {
      case INT, LONG -> new CelValue("", Kind.DIGITS);
      case FLOAT, DOUBLE -> new CelValue("", Kind.FLOAT);
      case BOOLEAN -> new CelValue("", Kind.FLAG);
      case STRING -> text("");
      case ENUM -> text("string(%s)");
      case BYTE_STRING -> text("base64.encode(%s)");
      case MESSAGE -> CelValue.of("", field.getMessageType());
    };
  }

  private CelValue call(Invoke call, List<CelValue> all) {
    String name = call.name();
    CelValue first = all.isEmpty() ? ROOT : all.get(0);
    return switch (name) {
      case "upper", "title", "lower" ->
          text(asText(first) + (name.equals("lower") ? ".lowerAscii()" : ".upperAscii()"));
      case "str" -> text(asText(first));
      case "print" ->
          text(
              all.stream()
                  .map(part -> require(part, Kind.TEXT).text())
                  .collect(joining(" + ", "(", ")")));
      case "printf", "sprintf" ->
          format(words(call.arguments().get(0)), all.subList(1, all.size()));
      case "split" -> text("").listed(asText(first) + ".split(" + asText(all.get(1)) + ")");
      case "join" -> text(mapped(first, GoToCel::asText) + ".join(" + asText(all.get(1)) + ")");
      case "len" ->
          new CelValue(
              first.kind() == Kind.TEXT
                  ? "size(bytes(" + first.text() + "))"
                  : "size(" + require(first, Kind.LIST, Kind.MAP).text() + ")",
              Kind.WHOLE);
      case "index", "extract" -> {
        CelValue value = first;
        for (int i = 1; i < all.size(); i++) {
          value = index(value, all.get(i), call.arguments().get(i), name.equals("extract"));
        }
        yield value;
      }
      case "add", "sum", "sub", "mul", "div", "avg", "min", "max" ->
          new CelValue(arithmetic(name, all), Kind.FLOAT);
      case "mod" ->
          new CelValue(
              fill(
                  "(%1$s - math.trunc(%1$s / %2$s) * %2$s)",
                  all.stream().map(value -> value.as(asFloat(value))).toList()),
              Kind.FLOAT);
      case "round", "floor", "ceil" ->
          new CelValue("math." + name + "(" + CelText.bare(asFloat(first)) + ")", Kind.FLOAT);
      case "int", "int64" -> new CelValue("int(" + CelText.bare(asFloat(first)) + ")", Kind.WHOLE);
      case "float" -> new CelValue(asFloat(first), Kind.FLOAT);
      case "eq", "ne", "gt", "gte", "ge", "lt", "lte", "le" -> {
        String sign =
            switch (name) {
              case "eq" -> " == ";
              case "ne" -> " != ";
              case "gt" -> " > ";
              case "lt" -> " < ";
              default -> name.startsWith("g") ? " >= " : " <= ";
            };
        boolean ofTexts =
            name.matches("ne|ge|le") && first.kind() == Kind.TEXT && all.get(1).kind() == Kind.TEXT;
        yield new CelValue(
            all.stream()
                .map(value -> ofTexts ? value.text() : asFloat(value))
                .collect(joining(sign, "(", ")")),
            Kind.FLAG);
      }
      case "not" -> new CelValue("!(" + truth(first) + ")", Kind.FLAG);
      case "and", "or" ->
          new CelValue(
              all.stream()
                  .map(value -> require(value, Kind.FLAG).text())
                  .collect(joining(name.equals("or") ? " || " : " && ", "(", ")")),
              Kind.FLAG);
      case "now" -> new CelValue("now()", Kind.TIME);
      case "unix", "format" ->
          ofTime(
              require(first, Kind.TIME),
              name.equals("unix") ? "Unix" : "Format",
              call.arguments().subList(1, all.size()));
      case "string2base64" -> text("base64.encode(bytes(" + asText(first) + "))");
      case "jitter" ->
          text(
              CelText.quote(
                  words(call.arguments().get(0)) + ".." + words(call.arguments().get(1))));
      case "regressive" ->
          millis(
              "max([0.0, "
                  + millisIn(call, 1)
                  + " - ("
                  + asFloat(first)
                  + " - 1.0) * "
                  + millisIn(call, 2)
                  + "])");
      case "backoff" ->
          millis(
              "min(["
                  + millisIn(call, 1)
                  + " * double(math.bitShiftLeft(1, int(min(["
                  + asFloat(first)
                  + ", 40.0])) - 1))"
                  + (all.size() > 2 ? ", " + millisIn(call, 2) : "")
                  + "])");
      case "duration" ->
          text("(" + asText(first) + " + " + (all.size() > 1 ? asText(all.get(1)) : "'ms'") + ")");
      default -> throw new GoFailure("it calls " + name);
    };
  }

  private static CelValue millis(String count) {
    return text("(string(int(" + count + ")) + 'ms')");
  }

  private static double millisIn(Invoke call, int place) {
    if (call.arguments().get(place) instanceof Literal literal) {
      return GoTime.length(literal.value()).toNanos() / 1e6;
    }
    throw new GoFailure("it computes a duration for " + call.name());
  }

  private CelValue index(CelValue owner, CelValue key, Term written, boolean plucks) {
    if (owner.kind() != Kind.LIST) {
      return member(owner, words(written));
    }
    if (key.kind() == Kind.TEXT && plucks) {
      CelValue each = member(owner.itemAt("each"), words(written));
      return each.as("").listed(owner.text() + ".map(each, " + each.text() + ")");
    }
    return owner.itemAt(
        owner.text()
            + "["
            + (key.kind() == Kind.WHOLE ? key.text() : "int(" + asFloat(key) + ")")
            + "]");
  }

  private static String arithmetic(String name, List<CelValue> all) {
    boolean ofAList = all.size() == 1 && all.get(0).kind() == Kind.LIST;
    if (ofAList || name.matches("avg|min|max") || all.isEmpty()) {
      if (name.matches("sub|mul|div")) {
        throw new GoFailure("it gives " + name + " a list");
      }
      String list =
          ofAList
              ? mapped(all.get(0), GoToCel::asFloat)
              : all.stream().map(GoToCel::asFloat).collect(joining(", ", "[", "]"));
      return name.matches("add|sum")
          ? "sum(" + list + ")"
          : ofAList
              ? "(size(" + all.get(0).text() + ") == 0 ? 0.0 : " + name + "(" + list + "))"
              : name + "(" + list + ")";
    }
    List<String> numbers = new ArrayList<>(all.stream().map(GoToCel::asFloat).toList());
    for (int i = 1; name.equals("div") && i < numbers.size(); i++) {
      // GripMock passes over a divisor of zero.
      numbers.set(
          i,
          numbers.get(i).matches("[\\d.]*[1-9][\\d.]*")
              ? numbers.get(i)
              : "(%1$s == 0.0 ? 1.0 : %1$s)".formatted(numbers.get(i)));
    }
    return "("
        + String.join(
            switch (name) {
              case "sub" -> " - ";
              case "mul" -> " * ";
              case "div" -> " / ";
              default -> " + ";
            },
            numbers)
        + ")";
  }

  private static String mapped(CelValue list, Function<CelValue, String> change) {
    String each = change.apply(require(list, Kind.LIST).itemAt("one"));
    return list.text() + (each.equals("one") ? "" : ".map(one, " + each + ")");
  }

  private static CelValue format(String format, List<CelValue> values) {
    Matcher verb = GoFormat.VERB.matcher(format);
    String ours =
        verb.replaceAll(
            found -> {
              if (!found.group(4).matches("[vsdf%]") || found.group(1).contains("#")) {
                throw new GoFailure("it formats by " + found.group());
              }
              return found.group().replace('v', 's');
            });
    return text(
        CelText.quote(ours)
            + values.stream()
                .map(value -> printable(value).text())
                .collect(joining(", ", ".format([", "])")));
  }

  private CelValue ofTime(CelValue time, String method, List<Term> arguments) {
    return switch (method) {
      case "UTC", "Local" -> time;
      case "Unix" -> new CelValue("int(" + time.text() + ")", Kind.WHOLE);
      case "UnixMilli" ->
          new CelValue(
              "(int(%1$s) * 1000 + %1$s.getMilliseconds())".formatted(time.text()), Kind.WHOLE);
      case "Year" -> new CelValue(time.text() + ".getFullYear()", Kind.WHOLE);
      case "Format" ->
          text(
              time.text()
                  + ".format("
                  + CelText.quote(
                      GoTime.toPattern(arguments.isEmpty() ? "" : words(arguments.get(0))))
                  + ")");
      default -> throw new GoFailure("it calls a time's " + method);
    };
  }

  private static String words(Term term) {
    if (term instanceof Literal literal && literal.value() instanceof String text) {
      return text;
    }
    throw new GoFailure("it computes a key, a format or a duration");
  }

  private static String truth(CelValue value) {
    String text = value.text();
    if (text.endsWith(".orValue(" + NO_VALUE + ")")) {
      return text.replace(NO_VALUE, "''") + " != ''";
    }
    return switch (value.kind()) {
      case FLAG -> text;
      case TEXT -> text + " != ''";
      case DIGITS, TIME -> "true";
      case WHOLE, FLOAT -> asFloat(value) + " != 0.0";
      case LIST, MAP -> "size(" + text + ") > 0";
      case MESSAGE -> text.matches(".*\\.\\w+") ? "has(" + text + ")" : "true";
      case HEADERS, ANY -> throw new GoFailure("it tests all of its data, or a random value");
    };
  }

  private static CelValue printable(CelValue value) {
    return value.kind() == Kind.TIME
        ? text(value.text() + ".format('yyyy-MM-dd HH:mm:ss.SSS xx \\'UTC\\'')")
        : require(value, Kind.TEXT, Kind.DIGITS, Kind.WHOLE, Kind.FLOAT, Kind.FLAG, Kind.ANY);
  }

  /** CEL's own {@code string()} would end a whole double in ".0". */
  private static String asText(CelValue value) {
    CelValue shown = printable(value);
    return shown.kind() == Kind.TEXT
        ? shown.text()
        : (shown.kind() == Kind.FLOAT ? "'%%s'.format([%s])" : "string(%s)")
            .formatted(CelText.bare(shown.text()));
  }

  private static String asFloat(CelValue value) {
    String text = require(value, Kind.FLOAT, Kind.DIGITS, Kind.WHOLE, Kind.ANY).text();
    return value.kind() == Kind.FLOAT
        ? text
        : text.matches("-?\\d+") ? text + ".0" : "double(" + CelText.bare(text) + ")";
  }

  private static CelValue require(CelValue value, Kind... kinds) {
    if (value.equals(ROOT) || !List.of(kinds).contains(value.kind())) {
      throw new GoFailure(
          value.equals(ROOT)
              ? "it uses all its data"
              : "it needs "
                  + value.text()
                  + " to be "
                  + (kinds[0] == Kind.FLOAT
                      ? "a number"
                      : kinds.length > 1
                          ? "one plain value"
                          : "a " + kinds[0].name().toLowerCase(Locale.ROOT)));
    }
    return value;
  }

  private static CelValue text(String cel) {
    return new CelValue(cel, Kind.TEXT);
  }
}

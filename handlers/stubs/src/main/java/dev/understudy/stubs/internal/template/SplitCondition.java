package dev.understudy.stubs.internal.template;

import com.google.common.primitives.Ints;
import com.google.common.primitives.Longs;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.understudy.stubs.internal.match.CallPattern;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A condition whose terms such as {@code request.id == 7} are taken out as a pattern. The index can
 * use that, and stubs that differ only there share what is left for CEL to compile. In CEL, a false
 * term makes {@code &&} false wherever it stands, even beside an error, so the order is free.
 */
record SplitCondition(String source, CallPattern required, @Nullable Condition rest)
    implements Condition {
  /** A string, a name, a number, an operator that matters here, or any other character. */
  private static final Pattern TOKEN =
      Pattern.compile("'[^']*+'|\"[^\"]*+\"|[\\w.]++|&&|\\|\\||==|[^ \\t\\n\\r]");

  /** Escapes, comments and long strings, which those tokens would misread. */
  private static final Pattern UNREAD = Pattern.compile("\\\\|//|'''|\"\"\"|`");

  /** Null if no term can be taken out. */
  static @Nullable Condition of(
      String source, Descriptor request, Function<String, Condition> compile) {
    if (source.length() > CelEnvironment.MAX_SOURCE_LENGTH || UNREAD.matcher(source).find()) {
      return null;
    }
    CallPattern required = CallPattern.ANY;
    StringBuilder rest = new StringBuilder();
    List<String> term = new ArrayList<>();
    int depth = 0;
    int start = 0;
    for (Matcher tokens = TOKEN.matcher(source + " &&"); tokens.find(); ) {
      String token = tokens.group();
      depth += "([{".contains(token) ? 1 : ")]}".contains(token) ? -1 : 0;
      if (depth == 0 && (token.equals("||") || token.equals("?"))) {
        return null;
      } else if (depth != 0 || !token.equals("&&")) {
        term.add(token);
        continue;
      }
      CallPattern plain = asPattern(term, request);
      if (plain == null) {
        rest.append(" && ")
            .append(
                source
                    .substring(
                        Math.min(start, source.length()), Math.min(tokens.start(), source.length()))
                    .strip());
      } else {
        required = required.and(plain);
      }
      term.clear();
      start = tokens.end();
    }
    return !term.isEmpty() || required.equals(CallPattern.ANY)
        ? null
        : new SplitCondition(
            source, required, rest.isEmpty() ? null : compile.apply("true" + rest));
  }

  @Override
  public boolean holds(Bindings bindings) {
    return required.matches(bindings) && (rest == null || rest.holds(bindings));
  }

  private static @Nullable CallPattern asPattern(List<String> term, Descriptor request) {
    int size = term.size();
    if (size == 3 && term.get(1).equals("==")) {
      int read = term.get(0).startsWith("request.") ? 0 : 2;
      return fieldIn(term.get(read), List.of(term.get(2 - read)), request);
    }
    if (size < 5
        || size % 2 == 0
        || !term.subList(1, 3).equals(List.of("in", "["))
        || !term.get(size - 1).equals("]")) {
      return null;
    }
    List<String> literals = new ArrayList<>();
    for (int i = 3; i < size; i += 2) {
      if (i + 2 < size && !term.get(i + 1).equals(",")) {
        return null;
      }
      literals.add(term.get(i));
    }
    return fieldIn(term.get(0), literals, request);
  }

  private static @Nullable CallPattern fieldIn(
      String read, List<String> literals, Descriptor request) {
    List<FieldDescriptor> path = PlainRead.path(read, request);
    if (path.isEmpty()) {
      return null;
    }
    FieldDescriptor field = path.get(path.size() - 1);
    List<Object> values = new ArrayList<>();
    for (String literal : literals) {
      Object value = value(literal, field);
      // CEL reads the default where nothing is set, and a pattern does not.
      if (value == null || value.equals(field.getDefaultValue())) {
        return null;
      }
      values.add(value);
    }
    return CallPattern.fieldIn(path, values);
  }

  private static @Nullable Object value(String literal, FieldDescriptor field) {
    boolean isText = literal.length() > 1 && "'\"".indexOf(literal.charAt(0)) >= 0;
    String text = isText ? literal.substring(1, literal.length() - 1) : literal;
    if (text.contains("\n") || text.contains("\r")) {
      return null;
    }
    Long number = !isText && literal.matches("0|[1-9][0-9]*") ? Longs.tryParse(literal) : null;
    return switch (field.getType()) {
      case STRING -> isText ? text : null;
      case BOOL -> literal.equals("true") ? Boolean.TRUE : null;
      case INT32, SINT32, SFIXED32, UINT32, FIXED32 ->
          number == null ? null : Ints.tryParse(literal);
      case INT64, SINT64, SFIXED64, UINT64, FIXED64 -> number;
      default -> null;
    };
  }
}

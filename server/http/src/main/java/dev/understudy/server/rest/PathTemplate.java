package dev.understudy.server.rest;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Splitter;
import com.google.protobuf.ByteString;
import dev.understudy.input.Urls;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A path such as {@code /v1/{name=shelves/*}/books:search}, in the grammar of http.proto. */
final class PathTemplate {
  private static final String ONE = "*";
  private static final String ANY = "**";
  private static final Pattern SEGMENT =
      Pattern.compile("/(?:\\{([\\w.]+)(?:=([^{}]+))?}|([^/{}:]+))");
  private static final Pattern VERB = Pattern.compile(":[^/{}]+");
  private static final Pattern ESCAPED_SLASH = Pattern.compile("%(2[Ff])");

  /** The more specific first: a literal before {@code *} before {@code **}, from the left. */
  static final Comparator<PathTemplate> BY_SPECIFICITY =
      Comparator.comparing(template -> template.rank);

  /** A field that takes the template's segments from {@code start} up to {@code end}. */
  private record Variable(String field, int start, int end) {}

  private final List<String> segments = new ArrayList<>();
  private final List<Variable> variables = new ArrayList<>();
  private final String verb;
  private final int anyAt;
  private final String rank;

  /** Throws {@link IllegalArgumentException}, saying why, if the text is not a template. */
  PathTemplate(String text) {
    int position = 0;
    Matcher segment = SEGMENT.matcher(text);
    while (segment.region(position, text.length()).lookingAt()) {
      int start = segments.size();
      String field = segment.group(1);
      String pattern = field == null ? segment.group(3) : requireNonNullElse(segment.group(2), ONE);
      Splitter.on('/').split(pattern).forEach(segments::add);
      if (field != null) {
        variables.add(new Variable(field, start, segments.size()));
      }
      position = segment.end();
    }
    verb = text.equals("/") ? "" : text.substring(position);
    if (segments.contains("")
        || (position == 0 && !text.equals("/"))
        || (!verb.isEmpty() && !VERB.matcher(verb).matches())) {
      throw new IllegalArgumentException(
          "\"" + text + "\" is not a path template such as /v1/{name=shelves/*}:verb");
    }
    anyAt = segments.indexOf(ANY);
    if (anyAt != segments.lastIndexOf(ANY)) {
      throw new IllegalArgumentException("\"" + text + "\" has ** twice");
    }
    // The end of a template ranks before ** as well, since that may match nothing.
    StringBuilder kinds = new StringBuilder();
    segments.forEach(each -> kinds.append(each.equals(ANY) ? 'd' : each.equals(ONE) ? 'b' : 'a'));
    rank = kinds.append('c').toString();
  }

  boolean hasVerb() {
    return !verb.isEmpty();
  }

  /** The field paths of the variables, in order. */
  List<String> fields() {
    return variables.stream().map(Variable::field).toList();
  }

  /** The same for templates that match the same paths. */
  String shape() {
    return "/" + String.join("/", segments) + verb;
  }

  /** A request's path as {@link #match} takes it. */
  static List<String> split(String path) {
    return path.length() <= 1 ? List.of() : Splitter.on('/').splitToList(path.substring(1));
  }

  /** The decoded value of each variable, or null if the path does not fit. */
  @Nullable List<ByteString> match(List<String> path) {
    int extra = path.size() - segments.size();
    if (anyAt < 0 ? extra != 0 : extra < -1) {
      return null;
    }
    List<String> given = path;
    if (hasVerb()) {
      String last = path.isEmpty() ? "" : path.get(path.size() - 1);
      if (!last.endsWith(verb)) {
        return null;
      }
      given = new ArrayList<>(path);
      given.set(path.size() - 1, last.substring(0, last.length() - verb.length()));
    }
    for (int i = 0; i < segments.size(); i++) {
      if (i != anyAt && !fits(segments.get(i), given.get(place(i, extra)))) {
        return null;
      }
    }
    List<ByteString> values = new ArrayList<>();
    for (Variable variable : variables) {
      String value =
          String.join("/", given.subList(place(variable.start, extra), place(variable.end, extra)));
      // Across segments an escaped slash must stay apart from a real one.
      boolean single = variable.end - variable.start == 1 && variable.start != anyAt;
      values.add(Urls.decode(single ? value : ESCAPED_SLASH.matcher(value).replaceAll("%25$1")));
    }
    return values;
  }

  /** Where a segment of the template begins in a path that has this many more segments. */
  private int place(int index, int extra) {
    return anyAt >= 0 && index > anyAt ? index + extra : index;
  }

  private static boolean fits(String pattern, String segment) {
    return pattern.equals(ONE)
        ? !segment.isEmpty()
        : pattern.equals(segment)
            || (segment.indexOf('%') >= 0 && pattern.equals(Urls.decode(segment).toStringUtf8()));
  }
}

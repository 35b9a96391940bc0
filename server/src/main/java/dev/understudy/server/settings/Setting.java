package dev.understudy.server.settings;

import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One setting: a flag {@code --name}, a variable {@code UNDERSTUDY_NAME}, and a key in the file.
 *
 * @param label stands for the value in the help, as in {@code --port N}
 * @param parse reads the value from any of the three
 * @param fallback the value when it is given nowhere
 */
public record Setting<T>(
    String name, Form form, String label, String help, Parser<T> parse, @Nullable T fallback) {

  /** How it is written as a flag or a variable. */
  public enum Form {
    /** A flag without a value. */
    SWITCH,
    /** One value. */
    SINGLE,
    /** A flag that may be repeated; in a variable, values separated by commas. */
    REPEATED,
    /** Too structured for a flag. */
    FILE_ONLY
  }

  /** Reads a value, throwing {@link InvalidInputException} at the node if it does not fit. */
  @FunctionalInterface
  public interface Parser<T> {
    /**
     * Reads a value.
     *
     * @param base the folder that a relative path starts from
     */
    T parse(Node node, String name, Path base);
  }

  private static final Pattern SIZE = Pattern.compile("(?i)(\\d{1,12}) ?([kmg]?)(?:i?b)?");

  static Setting<Boolean> toggle(String name, String help) {
    return new Setting<>(
        name, Form.SWITCH, "", help, (node, what, base) -> readToggle(node, what), false);
  }

  static <T> Setting<T> single(
      String name, String label, String help, Parser<T> parse, @Nullable T fallback) {
    return new Setting<>(name, Form.SINGLE, label, help, parse, fallback);
  }

  static <T> Setting<List<T>> repeated(String name, String label, String help, Parser<T> each) {
    Parser<List<T>> all =
        (node, what, base) ->
            Nodes.asList(node).stream().map(item -> each.parse(item, what, base)).toList();
    return new Setting<>(name, Form.REPEATED, label, help, all, List.of());
  }

  static Parser<String> text() {
    return (node, what, base) -> Nodes.asText(node, what);
  }

  static Parser<Integer> number(int min, int max) {
    return (node, what, base) -> (int) Nodes.asLong(node, what, min, max);
  }

  static Parser<Path> path() {
    return (node, what, base) -> {
      try {
        return base.resolve(Nodes.asText(node, what));
      } catch (InvalidPathException e) {
        throw new InvalidInputException(
            node.position(), what + " is not a valid path: " + e.getReason());
      }
    };
  }

  /** A web origin as browsers send it: in lower case, without a slash or a default port. */
  static Parser<String> origin() {
    return (node, what, base) -> {
      String text = Nodes.asText(node, what);
      String origin = text.toLowerCase(Locale.ROOT).replaceFirst("/$", "");
      if (!origin.matches("\\*|null|[a-z][a-z0-9+.-]*://[a-z0-9*_.:\\[\\]-]+")) {
        throw new InvalidInputException(
            node.position(),
            what + " is \"" + text + "\"; use an origin such as https://app.example.com, or *");
      }
      return origin.replaceFirst(origin.startsWith("https:") ? ":443$" : ":80$", "");
    };
  }

  /** A secret that must fit in a header. Errors do not repeat it. */
  static Parser<String> token() {
    return (node, what, base) -> {
      String text = Nodes.asText(node, what).strip();
      if (!text.matches("[!-~]+")) {
        throw new InvalidInputException(
            node.position(), what + " is not a token; use printable ASCII without spaces");
      }
      return text;
    };
  }

  static Parser<String> hostName() {
    return (node, what, base) -> {
      String name = Nodes.asText(node, what).toLowerCase(Locale.ROOT);
      if (!name.matches("[a-z0-9_.-]+|\\[[0-9a-f:.]+]")) {
        throw new InvalidInputException(
            node.position(),
            what + " is \"" + name + "\"; give a host name without scheme or port");
      }
      return name;
    };
  }

  static Parser<Duration> duration() {
    return (node, what, base) -> {
      Duration duration = Nodes.asDuration(node, what);
      if (duration.isNegative() || duration.toDays() > 365) {
        throw new InvalidInputException(
            node.position(), what + " is out of range; use zero to a year");
      }
      return duration;
    };
  }

  /** Bytes, or with a unit: {@code 512KiB}, {@code 16MiB}, {@code 1g}. All units count in 1024s. */
  static Parser<Long> size(long min, long max) {
    return (node, what, base) -> {
      String text = Nodes.asText(node, what);
      Matcher size = SIZE.matcher(text);
      double bytes = -1;
      if (size.matches()) {
        String unit = size.group(2).toLowerCase(Locale.ROOT);
        bytes =
            Long.parseLong(size.group(1))
                * Math.pow(1024, unit.isEmpty() ? 0 : "kmg".indexOf(unit) + 1);
      }
      if (bytes < min || bytes > max) {
        throw new InvalidInputException(
            node.position(),
            what
                + " is \""
                + text
                + "\"; use a size such as 16MiB, from "
                + min
                + " to "
                + max
                + " bytes");
      }
      return (long) bytes;
    };
  }

  /** The name of its environment variable. */
  public String variable() {
    return "UNDERSTUDY_" + name.toUpperCase(Locale.ROOT).replace('-', '_');
  }

  /** Shells have the habit of 1 and 0. */
  private static boolean readToggle(Node node, String what) {
    String text = Nodes.asText(node, what);
    return text.equals("1") || (!text.equals("0") && Nodes.asBoolean(node, what));
  }
}

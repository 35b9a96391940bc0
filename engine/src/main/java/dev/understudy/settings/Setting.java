package dev.understudy.settings;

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
 * @param servingOnly whether it means nothing to a command that only loads
 */
public record Setting<T>(
    String name,
    Form form,
    String label,
    String help,
    Parser<T> parse,
    @Nullable T fallback,
    boolean servingOnly) {
  /** How it is written as a flag or a variable. */
  public enum Form {
    /** A flag without a value. */
    SWITCH,
    /** One value. */
    SINGLE,
    /** A flag that may be repeated; in a variable, values separated by commas. */
    REPEATED,
    /** Too structured for a flag. */
    FILE_ONLY,
    /** An object that only a program can give. */
    CODE_ONLY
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

  public static Setting<Boolean> toggle(String name, String help) {
    return new Setting<>(
        name, Form.SWITCH, "", help, (node, what, base) -> readToggle(node, what), false, false);
  }

  public static <T> Setting<T> single(
      String name, String label, String help, Parser<T> parse, @Nullable T fallback) {
    return new Setting<>(name, Form.SINGLE, label, help, parse, fallback, false);
  }

  public static <T> Setting<List<T>> repeated(
      String name, String label, String help, Parser<T> each) {
    Parser<List<T>> all =
        (node, what, base) ->
            Nodes.asList(node).stream().map(item -> each.parse(item, what, base)).toList();
    return new Setting<>(name, Form.REPEATED, label, help, all, List.of(), false);
  }

  public static <T> Setting<T> inFile(String name, Parser<T> parse, @Nullable T fallback) {
    return new Setting<>(name, Form.FILE_ONLY, "", "", parse, fallback, false);
  }

  public static <T> Setting<T> inCode(String name, @Nullable T fallback) {
    Parser<T> never =
        (node, what, base) -> {
          throw new IllegalArgumentException(what + " has no written form");
        };
    return new Setting<>(name, Form.CODE_ONLY, "", "", never, fallback, false);
  }

  /** The same setting, for {@code serve} alone. */
  public Setting<T> forServing() {
    return new Setting<>(name, form, label, help, parse, fallback, true);
  }

  /** Whether it is also a flag and a variable. */
  public boolean isFlag() {
    return form != Form.FILE_ONLY && form != Form.CODE_ONLY;
  }

  public static Parser<String> text() {
    return (node, what, base) -> Nodes.asText(node, what);
  }

  public static Parser<Integer> number(int min, int max) {
    return (node, what, base) -> (int) Nodes.asLong(node, what, min, max);
  }

  public static Parser<Path> path() {
    return (node, what, base) -> {
      try {
        return base.resolve(Nodes.asText(node, what));
      } catch (InvalidPathException e) {
        throw new InvalidInputException(
            node.position(), what + " is not a valid path: " + e.getReason());
      }
    };
  }

  public static Parser<Duration> duration() {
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
  public static Parser<Long> size(long min, long max) {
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
    return variableOf(name);
  }

  static String variableOf(String name) {
    return "UNDERSTUDY_" + name.toUpperCase(Locale.ROOT).replace('-', '_');
  }

  /** Shells have the habit of 1 and 0. */
  private static boolean readToggle(Node node, String what) {
    String text = Nodes.asText(node, what);
    return text.equals("1") || (!text.equals("0") && Nodes.asBoolean(node, what));
  }
}

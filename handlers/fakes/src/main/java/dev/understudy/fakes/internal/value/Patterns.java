package dev.understudy.fakes.internal.value;

import com.github.curiousoddman.rgxgen.RgxGen;
import com.github.curiousoddman.rgxgen.config.RgxGenOption;
import com.github.curiousoddman.rgxgen.config.RgxGenProperties;
import com.github.curiousoddman.rgxgen.model.RgxGenCharsDefinition;
import com.google.re2j.Pattern;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Tests text against an RE2 pattern, and makes text that matches it. */
final class Patterns {
  /** RE2's forms that the generator lacks, each with one that matches no more than it does. */
  private static final Map<String, String> CLASSES =
      Map.ofEntries(
          Map.entry("[:alpha:]", "a-zA-Z"),
          Map.entry("[:alnum:]", "a-zA-Z0-9"),
          Map.entry("[:ascii:]", "a-zA-Z0-9"),
          Map.entry("[:print:]", "a-zA-Z0-9"),
          Map.entry("[:graph:]", "a-zA-Z0-9"),
          Map.entry("[:word:]", "a-zA-Z0-9_"),
          Map.entry("[:digit:]", "0-9"),
          Map.entry("[:xdigit:]", "0-9a-f"),
          Map.entry("[:lower:]", "a-z"),
          Map.entry("[:upper:]", "A-Z"),
          Map.entry("[:punct:]", "!,;"),
          Map.entry("[:space:]", " "),
          Map.entry("[:blank:]", " "),
          Map.entry("\\pL", "\\p{L}"),
          Map.entry("\\pN", "\\d"),
          Map.entry("\\A", "^"),
          Map.entry("\\z", "$"));

  private final Pattern pattern;
  private final RgxGen generator;

  private Patterns(Pattern pattern, RgxGen generator) {
    this.pattern = pattern;
    this.generator = generator;
  }

  /**
   * Null if the pattern is not one that text can be made from.
   *
   * @param repeats the most times that {@code *} and {@code +} repeat
   */
  static @Nullable Patterns of(String source, int repeats) {
    String plain =
        source.replaceAll("\\(\\?[imsU]+\\)", "").replaceAll("\\(\\?(P?<\\w+>|[imsU]+:)", "(");
    for (Map.Entry<String, String> form : CLASSES.entrySet()) {
      plain = plain.replace(form.getKey(), form.getValue());
    }
    RgxGenProperties options = new RgxGenProperties();
    RgxGenOption.INFINITE_PATTERN_REPETITION.setInProperties(options, repeats);
    RgxGenOption.DOT_MATCHES_ONLY.setInProperties(
        options, RgxGenCharsDefinition.of(Formats.LETTERS));
    try {
      return new Patterns(Pattern.compile(source), RgxGen.parse(options, plain));
    } catch (RuntimeException unreadable) {
      return null;
    }
  }

  boolean isFoundIn(String text) {
    return pattern.matcher(text).find();
  }

  String any(Draw draw) {
    return generator.generate(draw.random());
  }
}

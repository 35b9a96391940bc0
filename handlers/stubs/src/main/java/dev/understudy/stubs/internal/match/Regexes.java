package dev.understudy.stubs.internal.match;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/** Compiles and runs regular expressions, counting their {@link Effort}. */
public final class Regexes {
  private static final int MAX_SIZE = 10_000;
  private static final int UNITS_TO_COMPILE_AN_INSTRUCTION = 50;

  private Regexes() {}

  /**
   * The compiled pattern, or null if it is too large.
   *
   * @throws PatternSyntaxException if it is malformed
   */
  public static @Nullable Pattern compile(String source) {
    // A class of characters is one instruction, however long it is.
    Effort.current().spend(source.length());
    double size = RegexSize.estimate(source);
    if (size > MAX_SIZE) {
      return null;
    }
    Effort.current().spend((long) (size * UNITS_TO_COMPILE_AN_INSTRUCTION));
    return Pattern.compile(source);
  }

  /** Whether any part of the text matches. At worst, each character meets each instruction. */
  public static boolean find(Pattern pattern, String text) {
    Effort effort = Effort.current();
    if (effort.isTimed()) {
      return pattern.matcher(new Counted(text, effort, pattern.programSize())).find();
    }
    effort.spend((long) pattern.programSize() * text.length());
    return pattern.matcher(text).find();
  }

  /** A text for an engine that backtracks, whose every step is then counted. */
  public static CharSequence counted(String text) {
    return new Counted(text, Effort.current(), 1);
  }

  /** RE2/J cannot be interrupted, but it does ask for each character. */
  private record Counted(String text, Effort effort, int unitsEach) implements CharSequence {
    @Override
    public char charAt(int index) {
      effort.spend(unitsEach);
      return text.charAt(index);
    }

    @Override
    public int length() {
      return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.subSequence(start, end);
    }

    @Override
    public String toString() {
      return text;
    }
  }
}

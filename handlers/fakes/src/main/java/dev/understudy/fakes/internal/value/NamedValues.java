package dev.understudy.fakes.internal.value;

import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.input.Suggestions;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Values that suit a field's name, where there is no field to give them a type. */
public final class NamedValues {
  private NamedValues() {}

  /**
   * Gives a number where the name usually has one, and else text.
   *
   * @throws IllegalArgumentException if the name suggests nothing
   */
  public static Maker suiting(String given) {
    String name = String.join("_", Identifiers.words(given));
    Span span = Span.hinted(name);
    Function<Draw, String> text = Texts.hinted(name, "person");
    // The last word says most: an email_count is a number, and a billing_email is not.
    String last = name.substring(name.lastIndexOf('_') + 1);
    if (span != null
        && (text == null || (Span.hinted(last) != null && !last.matches("id|version")))) {
      return last.matches("lat|latitude|lng|lon|longitude|ratio|probability|confidence|fraction")
          ? draw -> draw.between(span.low() * 10_000, span.high() * 10_000) / 10_000.0
          : draw -> draw.between(span.low(), span.high());
    }
    if (text == null) {
      List<String> known =
          Stream.concat(Texts.phrases().stream(), Span.phrases().stream())
              .distinct()
              .sorted()
              .toList();
      throw new IllegalArgumentException(
          "fake data knows no \"" + given + "\"" + Suggestions.didYouMeanOrList(name, known));
    }
    // Loads the words now, and not during a call.
    Vocabulary.values();
    return text::apply;
  }
}

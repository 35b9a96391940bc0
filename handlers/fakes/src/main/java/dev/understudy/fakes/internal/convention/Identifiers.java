package dev.understudy.fakes.internal.convention;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.GenericDescriptor;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The words in identifiers. */
public final class Identifiers {
  private static final Pattern BOUNDARY =
      Pattern.compile("_+|(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])");
  private static final Map<String, String> IRREGULAR =
      Map.of("people", "person", "children", "child", "indices", "index", "criteria", "criterion");

  private Identifiers() {}

  /** The lower-case words of a name in any style: {@code getURLById} has get, url, by and id. */
  public static List<String> words(String name) {
    return BOUNDARY
        .splitAsStream(name)
        .filter(word -> !word.isEmpty())
        .map(word -> word.toLowerCase(Locale.ROOT))
        .toList();
  }

  /** The declaration's own name in snake_case. */
  public static String of(GenericDescriptor declaration) {
    return String.join("_", words(declaration.getName()));
  }

  /** The first of some snake_case names that the type has a fitting field for, in any style. */
  public static @Nullable FieldDescriptor field(
      Descriptor type, Predicate<FieldDescriptor> fits, String... names) {
    return field(type, FieldDescriptor::getName, fits, names);
  }

  /** The same, where fields may go by other names. */
  public static @Nullable FieldDescriptor field(
      Descriptor type,
      Function<FieldDescriptor, String> naming,
      Predicate<FieldDescriptor> fits,
      String... names) {
    for (String name : names) {
      for (FieldDescriptor field : type.getFields()) {
        if (letters(naming.apply(field)).equals(letters(name)) && fits.test(field)) {
          return field;
        }
      }
    }
    return null;
  }

  /** What a snake_case name may be the plural of. English is irregular, so there are several. */
  public static List<String> singulars(String name) {
    List<String> forms = new ArrayList<>();
    IRREGULAR.forEach((plural, singular) -> addForm(forms, name, plural, singular));
    addForm(forms, name, "ies", "y");
    addForm(forms, name, "ves", "f");
    if (!name.endsWith("ss")) {
      addForm(forms, name, "s", "");
    }
    addForm(forms, name, "es", "");
    return forms;
  }

  /** Whether a snake_case name is a phrase, or ends with it as whole words. */
  public static boolean endsWith(String name, String phrase) {
    return name.equals(phrase) || name.endsWith("_" + phrase);
  }

  /** Whether a snake_case name has a phrase in it, as whole words. */
  public static boolean contains(String name, String phrase) {
    return ("_" + name + "_").contains("_" + phrase + "_");
  }

  private static String letters(String name) {
    return name.replace("_", "").toLowerCase(Locale.ROOT);
  }

  private static void addForm(List<String> forms, String name, String ending, String replacement) {
    if (name.endsWith(ending)) {
      forms.add(name.substring(0, name.length() - ending.length()) + replacement);
    }
  }
}

package dev.understudy.testkit;

import static java.util.stream.Collectors.joining;

import dev.understudy.Internal;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Writes out what users may rely on: all that is public, and not internal by package or by mark.
 */
final class ApiListing {
  private static final Pattern OUR_TYPE = Pattern.compile("dev\\.understudy\\.[\\w.$]+\\w");

  private ApiListing() {}

  static String of(Library library) throws IOException {
    Path sources = library.folder().resolve("src/main/java");
    List<String> names;
    try (Stream<Path> files = Files.walk(sources)) {
      names =
          files
              .map(file -> sources.relativize(file).toString().replace(File.separatorChar, '.'))
              .filter(
                  name ->
                      name.endsWith(".java") && !name.contains("-") && !name.contains(".internal."))
              .map(name -> name.substring(0, name.length() - ".java".length()))
              .sorted()
              .toList();
    }
    List<String> types = new ArrayList<>();
    for (String name : names) {
      add(load(name), types);
    }
    return String.join("\n", types);
  }

  /** The types that a listing names although they are not API. */
  static List<String> leaks(String listing) {
    return OUR_TYPE
        .matcher(listing)
        .results()
        .map(MatchResult::group)
        .distinct()
        .filter(name -> !isApi(load(name)))
        .toList();
  }

  private static Class<?> load(String name) {
    try {
      return Class.forName(name, false, ApiListing.class.getClassLoader());
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException(name + " is not on the test kit's class path", e);
    }
  }

  private static void add(Class<?> type, List<String> types) {
    if (!isApi(type)) {
      return;
    }
    String members =
        Stream.<Member[]>of(
                type.getDeclaredFields(), type.getDeclaredConstructors(), type.getDeclaredMethods())
            .flatMap(
                kind ->
                    Stream.of(kind)
                        .filter(member -> isApi(member) && !goesWithoutSaying(member))
                        .sorted(
                            Comparator.comparing(Member::getName).thenComparing(ApiListing::line)))
            .map(member -> "  " + line(member) + "\n")
            .collect(joining());
    types.add(heading(type) + "\n" + members);
    Stream.of(type.getDeclaredClasses())
        .sorted(Comparator.comparing(Class::getName))
        .forEach(nested -> add(nested, types));
  }

  private static String heading(Class<?> type) {
    String parents =
        Stream.concat(
                Stream.ofNullable(type.getGenericSuperclass()),
                Stream.of(type.getGenericInterfaces()))
            .filter(parent -> parent != Object.class)
            .map(Type::getTypeName)
            .collect(joining(", "));
    // Only some JDKs say "sealed" themselves.
    String declaration = type.toGenericString().replaceFirst("(non-)?sealed ", "");
    return brief(
        (type.isSealed() ? "sealed " : "")
            + declaration
            + (parents.isEmpty() ? "" : " : " + parents));
  }

  private static String line(Member member) {
    String text =
        member instanceof Field field
            ? field.toGenericString()
            : ((Executable) member).toGenericString();
    String owner = member.getDeclaringClass().getName();
    return brief(
        text.replace(" " + owner + "." + member.getName(), " " + member.getName())
            .replace("synchronized ", "")
            .replace(",", ", ")
            .replace(",  ", ", "));
  }

  private static String brief(String text) {
    return text.replaceAll("\\bpublic |\\bjava\\.(lang|util)\\.(?=[A-Z])", "");
  }

  private static boolean isApi(Class<?> type) {
    return isVisible(type.getModifiers())
        && !type.getName().contains(".internal.")
        && !type.isAnnotationPresent(Internal.class)
        && !type.getPackage().isAnnotationPresent(Internal.class)
        && (type.getEnclosingClass() == null || isApi(type.getEnclosingClass()));
  }

  private static boolean isApi(Member member) {
    return isVisible(member.getModifiers())
        && !member.isSynthetic()
        && !((AnnotatedElement) member).isAnnotationPresent(Internal.class);
  }

  /** What every object or every enum has. */
  private static boolean goesWithoutSaying(Member member) {
    return member instanceof Method
        && (member.getName().matches("equals|hashCode|toString")
            || (member.getDeclaringClass().isEnum() && member.getName().matches("values|valueOf")));
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }
}

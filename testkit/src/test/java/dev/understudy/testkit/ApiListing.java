package dev.understudy.testkit;

import static java.util.stream.Collectors.joining;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Writes out what users can compile against: every public type outside internal packages. */
final class ApiListing {
  private ApiListing() {}

  static String of(Library library) throws IOException, ClassNotFoundException {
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
      add(Class.forName(name, false, ApiListing.class.getClassLoader()), types);
    }
    return String.join("\n", types);
  }

  private static void add(Class<?> type, List<String> types) {
    if (!isVisible(type.getModifiers())) {
      return;
    }
    String members =
        Stream.<Member[]>of(
                type.getDeclaredFields(), type.getDeclaredConstructors(), type.getDeclaredMethods())
            .flatMap(
                kind ->
                    Stream.of(kind)
                        .filter(member -> isVisible(member.getModifiers()) && !member.isSynthetic())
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

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }
}

package dev.understudy.server.released;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.server.Cli;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** No line of a release's Java API, or of its script API, ever leaves. */
class ReleasedApiTest {
  private static final Pattern COMMENT = Pattern.compile("(?s:/\\*.*?\\*/)|(?m:^\\s*//.*)");
  private static final Pattern TYPE_NAME = Pattern.compile("\\w+(\\.[\\w$]+)+");

  @TempDir Path folder;

  /** A library's listing is kept under its folder's name, as {@code api/handlers/stubs.txt}. */
  @ParameterizedTest
  @MethodSource(Release.ALL)
  void librariesKeepTheirApi(Release release) throws IOException {
    Path root = Tools.projectRoot();
    Path listings = release.file("api");
    if (release.isBeingPinned()) {
      Release.delete(listings);
      try (Stream<Path> found =
          Files.find(root, 3, (file, attributes) -> file.endsWith("api.txt"))) {
        for (Path listing : found.toList()) {
          Path pinned = listings.resolve(root.relativize(listing.getParent()) + ".txt");
          Files.createDirectories(pinned.getParent());
          Files.copy(listing, pinned);
        }
      }
    }
    assertThat(Release.filesIn(listings)).isNotEmpty();
    for (Path listing : Release.filesIn(listings)) {
      Path now = root.resolve(listing.toString().replaceFirst("\\.txt$", "")).resolve("api.txt");
      String present = Files.exists(now) ? Files.readString(now) : "";
      assertThat(lostJava(Files.readString(listings.resolve(listing)), present))
          .as("released in %s, and gone from %s", release, now)
          .isEmpty();
    }
  }

  @ParameterizedTest
  @MethodSource(Release.ALL)
  void scriptsKeepTheirTypes(Release release) throws IOException {
    Path released = release.file("understudy.d.ts");
    Path now = release.isBeingPinned() ? released : folder.resolve("understudy.d.ts");
    Cli.run("describe", release.file("protos"), "--declarations", now).successfulOutput();
    // What a script is handed may gain members. A stream of requests has, under a name of its own.
    String present = Files.readString(now);
    assertThat(present).contains("interface Requests<T> extends AsyncIterable<T>");
    assertThat(
            lostTypeScript(
                Files.readString(released),
                present.replace("Method<Requests<", "Method<AsyncIterable<")))
        .as("released in %s, and gone from the declarations", release)
        .isEmpty();
  }

  @Test
  void aJavaListingMayOnlyGrow() {
    String released = "class a.A : a.P<K, V>\n  void run()\n\nclass a.B\n  int size()\n";
    assertThat(lostJava(released, released.replace("  void", "  int more()\n  void") + "class a.C"))
        .isEmpty();
    assertThat(lostJava(released, released.replace("V>", "V>, a.Q"))).isEmpty();

    assertThat(lostJava(released, released.replace("run()", "run(int)")))
        .containsExactly("a.A > void run()");
    assertThat(lostJava(released, "class a.A : a.P<K, V>\nclass a.B\n  int size()\n  void run()"))
        .containsExactly("a.A > void run()");
    assertThat(lostJava(released, released.replace(" : a.P<K, V>", "")))
        .containsExactly("a.A : a.P<K, V>");
    assertThat(lostJava(released, released.replace("class a.B", "final class a.B")))
        .containsExactly("class a.B");
  }

  @Test
  void declarationsMayOnlyGrow() {
    String released = "interface A {\n  /** Runs. */\n  run(): void;\n}\ninterface B {\n}\n";
    assertThat(lostTypeScript(released, released.replace("/** Runs. */", "more: 1;"))).isEmpty();
    assertThat(lostTypeScript(released, "interface A {\n}\ninterface B {\n  run(): void;\n}\n"))
        .containsExactly("interface A { > run(): void;");
  }

  private static Set<String> lostJava(String released, String now) {
    return lost(javaFacts(released), javaFacts(now));
  }

  private static Set<String> lostTypeScript(String released, String now) {
    return lost(typeScriptFacts(released), typeScriptFacts(now));
  }

  private static Set<String> lost(Set<String> released, Set<String> now) {
    released.removeAll(now);
    return released;
  }

  /** Each type's declaration, and under its name each of its parents and members. */
  private static Set<String> javaFacts(String listing) {
    Set<String> facts = new LinkedHashSet<>();
    String type = "";
    for (String line : listing.lines().filter(text -> !text.isBlank()).toList()) {
      if (line.startsWith(" ")) {
        facts.add(type + " > " + line.strip());
      } else {
        String[] halves = line.split(" : ", 2);
        type = TYPE_NAME.matcher(halves[0]).results().findFirst().orElseThrow().group();
        facts.add(halves[0]);
        for (String parent : halves.length == 1 ? List.<String>of() : parents(halves[1])) {
          facts.add(type + " : " + parent);
        }
      }
    }
    return facts;
  }

  /** Splits at the commas outside angle brackets. */
  private static List<String> parents(String list) {
    List<String> parents = new ArrayList<>();
    int depth = 0;
    int start = 0;
    for (int i = 0; i <= list.length(); i++) {
      char c = i < list.length() ? list.charAt(i) : ',';
      depth += c == '<' ? 1 : c == '>' ? -1 : 0;
      if (c == ',' && depth == 0) {
        parents.add(list.substring(start, i).strip());
        start = i + 1;
      }
    }
    return parents;
  }

  /** Each line of code, after the lines that it is indented under. */
  private static Set<String> typeScriptFacts(String declarations) {
    Set<String> facts = new LinkedHashSet<>();
    Deque<String> path = new ArrayDeque<>();
    String code = COMMENT.matcher(declarations).replaceAll("");
    for (String line : code.lines().filter(text -> !text.isBlank()).toList()) {
      while (!path.isEmpty() && indent(path.getLast()) >= indent(line)) {
        path.removeLast();
      }
      path.addLast(line);
      facts.add(path.stream().map(String::strip).collect(joining(" > ")));
    }
    return facts;
  }

  private static int indent(String line) {
    return line.length() - line.stripLeading().length();
  }
}

package dev.understudy.schema;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;

/** Makes small seeded changes to the valid cases, most of which break them in some new way. */
final class Mutator {
  private static final Pattern WORD = Pattern.compile("\"(?:\\\\.|[^\"\\\\\n])*+\"|\\w+|\\n|\\S");
  private static final List<String> ODD_WORDS =
      List.of(
          "{",
          "}",
          "<",
          ">",
          "[",
          "]",
          "(",
          ")",
          ";",
          ",",
          ".",
          "=",
          "-",
          ":",
          "/",
          "\\",
          "\"",
          "/*",
          "//",
          "0",
          "1",
          "-1",
          "0x7fffffff",
          "536870912",
          "1e9",
          "\"\"",
          "max",
          "to",
          "map",
          "group",
          "option",
          "optional",
          "repeated",
          "required",
          "stream",
          "reserved",
          "extend",
          "oneof",
          "message",
          "enum",
          "export",
          "default",
          "true",
          "nan",
          "bytes",
          "é",
          "\u0001");

  private final Random random;
  private final List<Map<String, String>> seeds = new ArrayList<>();

  Mutator(long seed) {
    random = new Random(seed);
    for (RuleCase rule : RuleCase.all()) {
      // The valid ones three times over, as they reach the later stages.
      seeds.addAll(Collections.nCopies(rule.problems().isEmpty() ? 3 : 1, rule.files()));
    }
  }

  Map<String, String> next() {
    Map<String, String> files = new LinkedHashMap<>(pick(seeds));
    String[] headerAndBody = files.get("main.proto").split("\n", 2);
    List<String> words = words(headerAndBody[1]);
    for (int changes = 1 + random.nextInt(2); changes > 0; changes--) {
      change(words);
    }
    String header =
        random.nextInt(8) == 0 ? pick(seeds).get("main.proto").split("\n", 2)[0] : headerAndBody[0];
    files.put("main.proto", header + "\n" + String.join(" ", words) + "\n");
    return files;
  }

  private void change(List<String> words) {
    words.add("");
    int at = random.nextInt(words.size());
    switch (random.nextInt(7)) {
      case 0 -> words.remove(at);
      case 1 -> words.add(at, pick(ODD_WORDS));
      case 2 -> words.set(at, pick(ODD_WORDS));
      case 3 -> Collections.swap(words, at, random.nextInt(words.size()));
      case 4 -> words.addAll(afterStatement(words, at), statementOfAnother());
      default -> words.set(at, alike(words.get(at), random.nextBoolean() ? words : anotherBody()));
    }
  }

  /** A word of the same sort, so that the text still parses. */
  private String alike(String word, List<String> others) {
    List<String> alike = others.stream().filter(other -> sort(other) == sort(word)).toList();
    return alike.isEmpty() ? word : pick(alike);
  }

  private static int sort(String word) {
    return word.isEmpty() ? -1 : Character.getType(word.charAt(0));
  }

  private List<String> statementOfAnother() {
    List<String> other = anotherBody();
    int start = afterStatement(other, random.nextInt(other.size() + 1));
    return other.subList(start, afterStatement(other, start));
  }

  private static int afterStatement(List<String> words, int from) {
    for (int i = from; i < words.size(); i++) {
      if (words.get(i).equals(";") || words.get(i).equals("{")) {
        return i + 1;
      }
    }
    return words.size();
  }

  private List<String> anotherBody() {
    return words(pick(seeds).get("main.proto").split("\n", 2)[1]);
  }

  private static List<String> words(String text) {
    return new ArrayList<>(WORD.matcher(text).results().map(found -> found.group()).toList());
  }

  private <T> T pick(List<T> items) {
    return items.get(random.nextInt(items.size()));
  }
}

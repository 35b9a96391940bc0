package dev.understudy.schema;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * One case of the tables in {@code rules/}: {@code HEADER | TEXT}, then an indented line for each
 * problem expected. The header names the syntax, and becomes line 1 of {@code main.proto}; "↵"
 * starts a new line; after {@code ||} comes {@code dep.proto} in the same form.
 */
record RuleCase(String line, List<String> problems) {
  /** What the header word "custom" declares: an option {@code (o)} with fields of every sort. */
  private static final String CUSTOM =
      """
      import "google/protobuf/any.proto"; extend google.protobuf.FileOptions { optional O o = 5000; }
      enum E { A = 1; B = 2; } extend O { optional int32 x = 100; }
      message O { optional int32 i = 1; optional uint64 u = 2; optional float f = 3;
      optional double d = 4; optional bool b = 5; optional string s = 6; optional E e = 7;
      repeated int32 r = 8; repeated sint32 p = 9 [packed = true]; optional O o = 10;
      repeated O os = 11; optional group G = 12 { required int32 a = 1; } optional sint64 z = 13;
      optional sfixed32 x32 = 14; map<string, int32> m = 15; optional google.protobuf.Any any = 16;
      oneof side { int32 left = 17; int32 right = 18; } extensions 100; reserved "gone"; }
      """
          .replace('\n', ' ');

  static List<RuleCase> all() {
    List<RuleCase> cases = new ArrayList<>();
    for (String table : List.of("syntax", "declarations", "options", "editions")) {
      for (String line :
          Fixtures.read(Fixtures.resource("rules/" + table + ".txt")).lines().toList()) {
        if (line.startsWith(" ")) {
          cases.get(cases.size() - 1).problems().add(line.strip());
        } else if (!line.isEmpty() && !line.startsWith("#")) {
          cases.add(new RuleCase(line, new ArrayList<>()));
        }
      }
    }
    return cases;
  }

  static List<RuleCase> valid() {
    return all().stream().filter(rule -> rule.problems().isEmpty()).toList();
  }

  /** The text of each file by its name, {@code main.proto} last. */
  Map<String, String> files() {
    String[] parts = line.split(" \\|\\| ", -1);
    Map<String, String> files = new LinkedHashMap<>();
    if (parts.length > 1) {
      files.put("dep.proto", expand(parts[1]));
    }
    files.put("main.proto", expand(parts[0]));
    return files;
  }

  private static String expand(String part) {
    int bar = part.indexOf('|');
    StringBuilder text = new StringBuilder();
    for (String word : part.substring(0, bar).strip().split(" ", -1)) {
      String options = " import \"google/protobuf/descriptor.proto\"; ";
      text.append(
          switch (word) {
            case "none" -> "";
            case "options" -> options;
            case "custom" -> options + CUSTOM;
            case "proto2", "proto3" -> "syntax = \"" + word + "\";";
            default -> "edition = \"" + word + "\";";
          });
    }
    return text + "\n" + part.substring(bar + 1).strip().replace('↵', '\n') + "\n";
  }

  @Override
  public String toString() {
    return line;
  }
}

package dev.understudy.server.released;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.understudy.server.ServerProcess;
import dev.understudy.server.admin.Admin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * A file of {@linkplain Steps steps}, each after {@code >}, with the release's answer indented
 * below it as JSON. A later answer may have more keys, and {@code "*"} stands for any value. A line
 * such as {@code ? peer message} names the keys that pinning writes as {@code "*"} from there on.
 *
 * @param pinning whether playing writes the answers
 */
record Transcript(Path file, boolean pinning) {
  private static final String ANY = "*";
  private static final int LONGEST_LINE = 160;

  /** Plays every step, and fails with all the answers that differ. */
  void play(ServerProcess server) throws IOException, InterruptedException {
    List<String> lines = Files.readAllLines(file);
    assertThat(lines).as("the steps of %s", file).anyMatch(line -> line.startsWith("> "));
    List<String> differences = new ArrayList<>();
    StringBuilder pinned = new StringBuilder();
    List<String> varying = List.of();
    try (Steps steps = new Steps(server)) {
      int next = 0;
      while (next < lines.size()) {
        String line = lines.get(next++);
        pinned.append(line).append('\n');
        if (line.startsWith("?")) {
          varying = List.of(line.substring(1).strip().split(" ", -1));
        } else if (line.startsWith("> ")) {
          String place = file.getFileName() + ":" + next + " " + line + "\n  answer";
          StringBuilder released = new StringBuilder();
          while (next < lines.size() && lines.get(next).startsWith(" ")) {
            released.append(lines.get(next++));
          }
          JsonNode answer = Admin.parse(steps.take(line.substring(2)).toString());
          if (pinning) {
            blank(answer, varying);
            pinned.append(print(answer).indent(2));
          } else {
            differences.addAll(differences(place, Admin.parse(released.toString()), answer));
          }
        }
      }
    }
    if (pinning) {
      Files.writeString(file, pinned);
    }
    assertThat(differences).as("answers that differ from %s", file).isEmpty();
  }

  /** The same steps, never writing their answers. */
  Transcript checking() {
    return new Transcript(file, false);
  }

  static List<String> differences(String place, JsonNode released, JsonNode now) {
    List<String> found = new ArrayList<>();
    if (released.isObject() && now.isObject()) {
      for (var entry : released.properties()) {
        String key = entry.getKey();
        found.addAll(differences(place + "." + key, entry.getValue(), now.path(key)));
      }
    } else if (released.isArray() && now.isArray() && released.size() == now.size()) {
      for (int i = 0; i < released.size(); i++) {
        found.addAll(differences(place + "[" + i + "]", released.get(i), now.get(i)));
      }
    } else if (now.isMissingNode()) {
      found.add(place + " was " + released + ", and is gone");
    } else if (!released.equals(now) && !ANY.equals(released.textValue())) {
      found.add(place + " was " + released + ", and is " + now);
    }
    return found;
  }

  private static void blank(JsonNode node, List<String> keys) {
    if (node instanceof ObjectNode object) {
      keys.stream().filter(object::has).forEach(key -> object.put(key, ANY));
    }
    node.forEach(child -> blank(child, keys));
  }

  private static String print(JsonNode answer) throws IOException {
    return answer.toString().length() <= LONGEST_LINE
        ? answer.toString()
        : new ObjectMapper()
            .writer(new DefaultPrettyPrinter().withObjectIndenter(new DefaultIndenter("  ", "\n")))
            .writeValueAsString(answer);
  }
}

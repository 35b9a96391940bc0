package dev.understudy.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** In a cycle, whether a module finds its imports ready depends on which was loaded first. */
class RuntimeImportsTest {
  private static final Pattern IMPORT = Pattern.compile("\\b(?:from|import) \"\\./([^\"]+)\"");

  private final Set<String> checked = new HashSet<>();

  @Test
  void theRuntimeHasNoImportCycle() {
    check("main.js", List.of());

    assertThat(checked).contains("stage.js", "call.js", "abort.js", "timers.js", "topic.js");
  }

  private void check(String module, List<String> importers) {
    assertThat(importers).as("the imports that lead to %s", module).doesNotContain(module);
    if (checked.add(module)) {
      List<String> path = new ArrayList<>(importers);
      path.add(module);
      IMPORT
          .matcher(BundledFiles.text("runtime/" + module))
          .results()
          .forEach(found -> check(found.group(1), path));
    }
  }
}

package dev.understudy.testing;

import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Drives headless Chromium, through a Node script that imports {@code browser.mjs}. */
public final class Browser {
  private Browser() {}

  /**
   * Runs a script of {@link Tools#nodeFolder}, or skips the test if a tool is missing.
   *
   * @return its standard output; the test fails, showing both outputs, if the script does
   */
  public static String run(String script, Object... arguments) {
    Tools.npmPackage("playwright-core");
    List<String> words = new ArrayList<>(List.of(Tools.program("node").toString(), script));
    Arrays.stream(arguments).map(String::valueOf).forEach(words::add);
    ProcessBuilder node = new ProcessBuilder(words).directory(Tools.nodeFolder().toFile());
    node.environment().put("CHROMIUM", Tools.program("chromium").toString());
    return Command.run(node, "").successfulOutput();
  }
}

package dev.understudy.bench.load;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Runs a program that ends by itself, and reads figures from what it prints. */
final class Tool {
  private Tool() {}

  static String run(Object... words) throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(Arrays.stream(words).map(String::valueOf).toList())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException(words[0] + " failed:\n" + output);
    }
    return output;
  }

  /** The first group of a pattern. */
  static double number(String output, String pattern) throws IOException {
    Matcher found = Pattern.compile(pattern).matcher(output);
    if (!found.find()) {
      throw new IOException("no " + pattern + " in:\n" + output);
    }
    return Double.parseDouble(found.group(1));
  }

  static double median(double... values) {
    return Arrays.stream(values).sorted().skip(values.length / 2).findFirst().orElseThrow();
  }
}

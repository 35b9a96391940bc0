package dev.understudy.server.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.StringJoiner;

/** Writes Prometheus's text format. */
final class Exposition {
  static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

  private final StringBuilder text = new StringBuilder();
  private String family = "";

  /** Begins a metric, to which the samples that follow belong. */
  void family(String name, String type, String help) {
    family = name;
    text.append("# HELP ").append(name).append(' ').append(help).append('\n');
    text.append("# TYPE ").append(name).append(' ').append(type).append('\n');
  }

  /** Adds a sample, whose labels are given as name, value, name, value. */
  void sample(String suffix, Object value, String... labels) {
    StringJoiner pairs = new StringJoiner(",", "{", "}").setEmptyValue("");
    for (int i = 0; i < labels.length; i += 2) {
      String escaped =
          labels[i + 1].replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
      pairs.add(labels[i] + "=\"" + escaped + "\"");
    }
    text.append(family).append(suffix).append(pairs).append(' ').append(value).append('\n');
  }

  byte[] toBytes() {
    return text.toString().getBytes(UTF_8);
  }
}

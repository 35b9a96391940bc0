package dev.understudy.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.xml.XmlEscapers;
import dev.understudy.contract.ContractCheck;
import dev.understudy.contract.ContractCheck.Finding;
import dev.understudy.contract.ContractCheck.State;
import dev.understudy.contract.Contracts;
import dev.understudy.contract.ObservedCall;
import dev.understudy.input.Words;
import dev.understudy.server.command.Terminal;
import java.io.IOException;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The findings of one run of {@code contract}, for a person and as JUnit's XML. */
final class ContractReport {
  private static final String NOTHING = "no stub was checked";

  private static final class Line {
    final ContractCheck check;
    final Finding finding;
    final long nanos;
    boolean isUpdated;
    String remark = "";

    Line(ContractCheck check, Finding finding, long nanos) {
      this.check = check;
      this.finding = finding;
      this.nanos = nanos;
    }

    boolean fails() {
      return finding.state() == State.FAILED && !isUpdated;
    }
  }

  private final Terminal terminal;
  private final List<Line> lines = new ArrayList<>();
  private @Nullable String error;

  ContractReport(Terminal terminal) {
    this.terminal = terminal;
  }

  void run(ContractCheck check, int total) {
    long start = System.nanoTime();
    Finding finding = check.run().get();
    lines.add(new Line(check, finding, System.nanoTime() - start));
    String word =
        switch (finding.state()) {
          case PASSED -> "ok  ";
          case FAILED -> "FAIL";
          case SKIPPED -> "skip";
        };
    terminal
        .err()
        .println(
            Words.printable(
                "["
                    + lines.size()
                    + "/"
                    + total
                    + "] "
                    + word
                    + " "
                    + check.title()
                    + (finding.state() == State.SKIPPED ? ": " + finding.text() : "")));
  }

  void unreachable(String message) {
    error = message;
  }

  /** Under a schema that has drifted, replies may be misread, and so must not be written down. */
  void update(Contracts.Updater updater) throws IOException {
    boolean misreads = lines.get(0).fails();
    for (Line line : lines) {
      ObservedCall call = line.finding.call();
      if (line.fails() && line.check.isOfAStub()) {
        String refusal =
            misreads
                ? "the schemas differ; bring yours up to date first"
                : call == null
                    ? "the answer was not read to its end"
                    : updater.update(line.check.place(), call);
        line.isUpdated = refusal == null;
        line.remark = refusal == null ? "" : "\nnot updated: " + refusal;
      }
    }
  }

  /** Says whether the contract holds. */
  boolean print(List<String> methods) {
    PrintStream out = terminal.out();
    lines.stream()
        .filter(line -> line.finding.state() == State.FAILED)
        .forEach(
            line ->
                out.print(
                    (line.isUpdated ? "UPDATED " : "FAILED ")
                        + Words.printable(line.check.title())
                        + "\n"
                        + (line.finding.text() + line.remark).indent(2)
                        + "\n"));
    List<Line> stubs = lines.stream().filter(line -> line.check.isOfAStub()).toList();
    Set<String> checked =
        stubs.stream()
            .filter(line -> line.finding.state() != State.SKIPPED)
            .map(line -> line.check.method())
            .collect(Collectors.toCollection(TreeSet::new));
    out.println("Checked: " + (checked.isEmpty() ? "no method" : String.join(", ", checked)));
    List<String> others =
        methods.stream().filter(method -> !checked.contains(method)).sorted().toList();
    if (!others.isEmpty()) {
      out.println("Not checked: " + Words.list(others, 200));
    }
    if (lines.get(0).finding.state() == State.SKIPPED) {
      out.println("The schemas were not compared: " + lines.get(0).finding.text());
    }
    stubs.stream()
        .filter(line -> line.finding.state() == State.SKIPPED)
        .collect(
            Collectors.groupingBy(line -> line.finding.text(), TreeMap::new, Collectors.counting()))
        .forEach((why, count) -> out.println("Skipped " + Words.count(count, "stub") + ": " + why));
    long updated = stubs.stream().filter(line -> line.isUpdated).count();
    out.println(
        count(stubs, State.PASSED)
            + " passed, "
            + lines.stream().filter(Line::fails).count()
            + " failed, "
            + (updated > 0 ? updated + " updated, " : "")
            + count(stubs, State.SKIPPED)
            + " skipped"
            + (checked.isEmpty() ? "; " + NOTHING : ""));
    error = checked.isEmpty() ? NOTHING : null;
    return error == null && lines.stream().noneMatch(Line::fails);
  }

  private static long count(List<Line> lines, State state) {
    return lines.stream().filter(line -> line.finding.state() == state).count();
  }

  byte[] toXml() {
    int errors = error == null ? 0 : 1;
    StringBuilder xml = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    xml.append(
        String.format(
            Locale.ROOT,
            "<testsuite name=\"understudy contract\" tests=\"%d\" failures=\"%d\" errors=\"%d\" skipped=\"%d\">%n",
            lines.size() + errors,
            lines.stream().filter(Line::fails).count(),
            errors,
            count(lines, State.SKIPPED)));
    for (Line line : lines) {
      String text = line.finding.text() + line.remark;
      xml.append(
          String.format(
              Locale.ROOT,
              "  <testcase classname=\"%s\" name=\"%s\" time=\"%.3f\">%s</testcase>%n",
              escape(line.check.isOfAStub() ? line.check.method() : "schema"),
              escape(line.check.title()),
              line.nanos / 1e9,
              line.fails()
                  ? "<failure message=\""
                      + escape(Words.shorten(text, 500))
                      + "\">"
                      + escape(text)
                      + "</failure>"
                  : line.finding.state() == State.SKIPPED
                      ? "<skipped message=\"" + escape(text) + "\"/>"
                      : ""));
    }
    if (error != null) {
      xml.append("  <testcase classname=\"contract\" name=\"the run\"><error message=\"")
          .append(escape(error))
          .append("\"/></testcase>\n");
    }
    return xml.append("</testsuite>\n").toString().getBytes(UTF_8);
  }

  /** What XML cannot hold at all becomes U+FFFD. */
  private static String escape(String text) {
    return XmlEscapers.xmlAttributeEscaper().escape(text);
  }
}

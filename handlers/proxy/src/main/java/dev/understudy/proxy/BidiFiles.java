package dev.understudy.proxy;

import dev.understudy.schema.Schema;
import dev.understudy.stubs.reading.RecordingText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Records bidirectional calls. A method's calls share one file, because those that begin alike must
 * share their first stubs.
 */
final class BidiFiles {
  private static final int MAX_CALLS = 1000;

  private final RecordingFolder folder;
  private final Map<String, Contents> files = new HashMap<>();

  /**
   * What a file holds.
   *
   * @param fresh the request sequences that were recorded since the file was first read
   */
  private record Contents(String digest, List<PrintedCall> calls, Set<List<String>> fresh) {}

  private final RecordingRules rules;

  BidiFiles(RecordingFolder folder, RecordingRules rules) {
    this.folder = folder;
    this.rules = rules;
  }

  void add(CallCapture call) throws IOException {
    String method = Schema.nameOf(call.method);
    PrintedCall printed = CallPrinter.print(call, rules);
    CallPrinter.checkLoads(call, BidiStubWriter.write(method, List.of(printed)));
    RecordingFolder.Slot slot = folder.find(call.method, "");
    Contents before = contents(method, slot.text());
    List<String> requests = printed.requestIdentities();
    List<PrintedCall> calls = new ArrayList<>(before.calls());
    if (!before.fresh().contains(requests)) {
      calls.removeIf(stale -> stale.requestIdentities().equals(requests));
    }
    if (calls.size() >= MAX_CALLS) {
      throw new IllegalArgumentException("the limit is 1,000 calls of a bidirectional method");
    }
    calls.add(printed);
    String text = BidiStubWriter.write(method, calls);
    if (!text.equals(slot.text())) {
      RecordingFolder.write(slot, text);
    }
    before.fresh().add(requests);
    files.put(method, new Contents(RecordingText.digest(text), calls, before.fresh()));
  }

  private Contents contents(String method, @Nullable String text) {
    Contents known = files.get(method);
    if (text != null && known != null && known.digest().equals(RecordingText.digest(text))) {
      return known;
    }
    return new Contents(
        "", text == null ? List.of() : BidiStubReader.read(method, text), new HashSet<>());
  }
}

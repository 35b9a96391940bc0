package dev.understudy.proxy;

import dev.understudy.schema.Schema;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Files bidirectional calls. A method's calls share one file, because those that begin alike must
 * share their first stubs.
 */
final class DialogueFiles {
  private static final int MAX_CALLS = 1000;

  private final Shelf shelf;
  private final Map<String, Contents> files = new HashMap<>();

  /**
   * What a file holds.
   *
   * @param fresh the request sequences that were recorded since the file was first read
   */
  private record Contents(String digest, List<Take> takes, Set<List<String>> fresh) {}

  DialogueFiles(Shelf shelf) {
    this.shelf = shelf;
  }

  void add(Tape tape) throws IOException {
    String method = Schema.nameOf(tape.method);
    Take take = Transcriber.transcribe(tape);
    Transcriber.checkLoads(tape, Dialogues.write(method, List.of(take)));
    Shelf.Slot slot = shelf.find(tape.method, "");
    Contents before = contents(method, slot.text());
    List<String> requests = take.requestIdentities();
    List<Take> takes = new ArrayList<>(before.takes());
    if (!before.fresh().contains(requests)) {
      takes.removeIf(stale -> stale.requestIdentities().equals(requests));
    }
    if (takes.size() >= MAX_CALLS) {
      throw new IllegalArgumentException("the limit is 1,000 calls of a bidirectional method");
    }
    takes.add(take);
    String text = Dialogues.write(method, takes);
    if (!text.equals(slot.text())) {
      shelf.write(slot, text);
    }
    before.fresh().add(requests);
    files.put(method, new Contents(Shelf.digest(text), takes, before.fresh()));
  }

  private Contents contents(String method, @Nullable String text) {
    Contents known = files.get(method);
    if (text != null && known != null && known.digest().equals(Shelf.digest(text))) {
      return known;
    }
    return new Contents(
        "", text == null ? List.of() : DialogueReader.read(method, text), new HashSet<>());
  }
}

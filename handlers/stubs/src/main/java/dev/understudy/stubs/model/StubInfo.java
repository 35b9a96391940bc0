package dev.understudy.stubs.model;

import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.input.Position;
import dev.understudy.input.SourceText;
import java.util.Comparator;

/**
 * A stub as listings show it.
 *
 * @param id the stub's own {@code id}; else its file and line, or a made-up name if it was added
 * @param method the {@linkplain Methods#name name} of its target
 * @param scope the scope that it was added to; empty for shared stubs and those from files
 * @param added whether it was added at run time rather than read from a file
 * @param json the stub as written, on one line
 */
public record StubInfo(
    String id,
    String method,
    Position position,
    String scope,
    boolean added,
    long priority,
    String json) {
  /** Sorts stably into the order that they are tried. */
  public static final Comparator<StubInfo> BY_PRIORITY =
      Comparator.comparingLong(StubInfo::priority).reversed();

  /** Whether it is for a method, given as {@code pkg.Service/Method}. */
  public boolean covers(String name) {
    return Methods.covers(method, name);
  }

  public Node.Mapping body() {
    return (Node.Mapping) Documents.parseOne(new SourceText("stub.json", json));
  }
}

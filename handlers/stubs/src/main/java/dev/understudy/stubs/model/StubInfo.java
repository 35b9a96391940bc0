package dev.understudy.stubs.model;

import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.input.Position;
import dev.understudy.input.SourceText;

/**
 * A stub as listings show it.
 *
 * @param id the stub's own {@code id}; else its file and line, or a made-up name if it was added
 * @param method {@code pkg.Service/Method}
 * @param scope the scope that it was added to; empty for shared stubs and those from files
 * @param added whether it was added at run time rather than read from a file
 * @param json the stub as written, on one line
 */
public record StubInfo(
    String id, String method, Position position, String scope, boolean added, String json) {
  public Node.Mapping body() {
    return (Node.Mapping) Documents.parseOne(new SourceText("stub.json", json));
  }
}

package dev.understudy.testkit;

import static dev.understudy.testkit.AdminClient.path;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.input.Position;
import dev.understudy.input.SourceText;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.stubs.control.CallSnapshot;
import dev.understudy.stubs.control.Control;
import dev.understudy.stubs.reading.PortableDocuments;
import dev.understudy.stubs.reading.StubReader;
import dev.understudy.stubs.verify.Verdict;
import io.grpc.Status;
import java.io.UncheckedIOException;
import java.net.http.HttpResponse;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Controls a server through its admin API. */
final class RemoteControl implements Control {
  private final AdminClient admin;

  // Guarded by this.
  private @Nullable Schema schema;
  private String schemaTag = "\"\"";

  RemoteControl(AdminClient admin) {
    this.admin = admin;
  }

  /** Asks each time, as the server may have reloaded, but fetches only what has changed. */
  @Override
  public synchronized Schema schema() {
    HttpResponse<byte[]> response =
        admin.exchange(admin.request("/descriptors").header("if-none-match", schemaTag), 304);
    if (schema == null || response.statusCode() != 304) {
      try {
        FileDescriptorSet set = FileDescriptorSet.parseFrom(response.body());
        schema = new SchemaLoader().descriptorSet(admin.root.toString(), set).load();
      } catch (InvalidProtocolBufferException e) {
        throw new UncheckedIOException(admin.root + " sent a schema that cannot be read", e);
      }
      schemaTag = response.headers().firstValue("etag").orElse("\"\"");
    }
    return schema;
  }

  @Override
  public List<String> addStubs(String scope, List<Node> documents) {
    // Here each part still has the line of Java that made it, for errors to name.
    documents.forEach(document -> StubReader.check(schema(), document));
    return texts(post("/stubs", scope, documents).path("ids"));
  }

  @Override
  public List<String> addStubs(String scope, SourceText text) {
    return Documents.parse(text).isEmpty()
        ? List.of()
        : texts(
            admin
                .send("POST", path("/stubs", "scope", scope, "source", text.name()), text.text())
                .path("ids"));
  }

  @Override
  public List<String> addedStubs(String scope) {
    return RemoteCalls.items(admin.get(path("/stubs", "scope", scope)).path("stubs"))
        .filter(stub -> stub.path("added").asBoolean() && stub.path("scope").asText().equals(scope))
        .map(stub -> stub.path("id").asText())
        .toList();
  }

  @Override
  public List<String> stubWarnings(String scope) {
    return texts(admin.get(path("/stubs", "scope", scope)).path("warnings"));
  }

  @Override
  public boolean removeStub(String scope, String id) {
    return admin.succeeds(
        "DELETE", path("/stubs/" + AdminClient.encode(id), "scope", scope), "", 404, 409);
  }

  @Override
  public Verdict verify(String scope, Node claim) {
    JsonNode verdict = post("/verify", scope, List.of(claim));
    return new Verdict(
        verdict.path("passed").asBoolean(),
        verdict.path("settled").asBoolean(),
        verdict.path("message").asText(),
        texts(verdict.path("warnings")));
  }

  @Override
  public CallSnapshot.Listing calls(String scope, @Nullable String method) {
    JsonNode reply =
        admin.get(path("/calls", "scope", scope, "method", method, "messages", "wire"));
    RemoteCalls reader = new RemoteCalls(schema());
    return new CallSnapshot.Listing(
        RemoteCalls.items(reply.path("calls")).map(reader::read).toList(),
        reply.path("dropped").asLong(),
        reply.path("lost").asBoolean());
  }

  @Override
  public List<Held> streams(@Nullable String scope, @Nullable String method) {
    String path = path("/streams", "scope", scope, "allScopes", scope == null, "method", method);
    return RemoteCalls.items(admin.get(path).path("streams"))
        .map(
            stream ->
                new Held(
                    stream.path("id").asLong(),
                    stream.path("method").asText(),
                    stream.path("scope").asText()))
        .toList();
  }

  @Override
  public boolean push(long stream, DynamicMessage reply) {
    String wire = Base64.getEncoder().encodeToString(reply.toByteArray());
    return admin.succeeds("POST", "/streams/" + stream, "{\"@wire\": \"" + wire + "\"}", 404);
  }

  @Override
  public boolean closeStream(long stream, Status status) {
    String path =
        path("/streams/" + stream, "code", status.getCode(), "message", status.getDescription());
    return admin.succeeds("DELETE", path, "", 404);
  }

  @Override
  public void reset(@Nullable String scope, boolean keepStubs) {
    admin.send(
        "POST",
        path("/reset", "scope", scope, "allScopes", scope == null, "keepStubs", keepStubs),
        "");
  }

  @Override
  public void beginOutage(String scope) {
    admin.send("PUT", path("/outage", "scope", scope), "");
  }

  @Override
  public void endOutage() {
    admin.send("DELETE", "/outage", "");
  }

  private static List<String> texts(JsonNode list) {
    return RemoteCalls.items(list).map(JsonNode::asText).toList();
  }

  private JsonNode post(String route, String scope, List<Node> documents) {
    Position at = documents.get(0).position();
    return admin.send(
        "POST",
        path(route, "scope", scope, "source", at.file(), "line", at.line()),
        documents.stream().map(PortableDocuments::toYaml).collect(joining("---\n")));
  }
}

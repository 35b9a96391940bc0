package dev.understudy.testkit;

import static dev.understudy.testkit.AdminClient.path;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.net.HostAndPort;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.understudy.client.Target;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.input.Position;
import dev.understudy.input.SourceText;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.stubs.PortableDocuments;
import dev.understudy.stubs.StubLibrary;
import dev.understudy.stubs.verify.Verdict;
import io.grpc.ClientInterceptor;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import java.io.UncheckedIOException;
import java.net.http.HttpResponse;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A server in another process, through its admin API. */
final class Remote implements Backend {
  private final AdminClient admin;
  private final Target grpc;

  // Guarded by this.
  private @Nullable Schema schema;
  private String schemaTag = "\"\"";

  Remote(String url, ConnectOptions options) {
    admin = new AdminClient(url, options);
    JsonNode health = admin.get("/health");
    if (!health.has("grpcPort")) {
      throw new IllegalStateException(
          admin.root + " does not answer as Understudy does; check the URL");
    }
    String scheme = health.path("tls").asBoolean() ? "grpcs://" : "grpc://";
    grpc =
        options.grpc != null
            ? options.grpc
            : Target.parse(scheme + admin.root.getHost() + ":" + health.path("grpcPort").asInt());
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
  public String target() {
    return grpc.toString();
  }

  @Override
  public int port() {
    return HostAndPort.fromString(target()).getPort();
  }

  @Override
  public ManagedChannel openChannel(List<ClientInterceptor> interceptors) {
    return grpc.openChannel(interceptors);
  }

  @Override
  public String addStub(String scope, Node document) {
    // Here each part still has the line of Java that made it, for errors to name.
    StubLibrary.check(schema(), document);
    return post("/stubs", scope, document).at("/ids/0").asText();
  }

  @Override
  public void addStubs(String scope, SourceText text) {
    if (!Documents.parse(text).isEmpty()) {
      admin.send("POST", path("/stubs", "scope", scope, "source", text.name()), text.text());
    }
  }

  @Override
  public List<String> stubIds(String scope) {
    return RemoteCalls.items(admin.get(path("/stubs", "scope", scope)).path("stubs"))
        .filter(stub -> stub.path("added").asBoolean() && stub.path("scope").asText().equals(scope))
        .map(stub -> stub.path("id").asText())
        .toList();
  }

  @Override
  public void removeStub(String scope, String id) {
    admin.send("DELETE", path("/stubs/" + AdminClient.encode(id), "scope", scope), "", 404, 409);
  }

  @Override
  public void clearStubs(String scope) {
    admin.send("DELETE", path("/stubs", "scope", scope), "");
  }

  @Override
  public void clearHistory(String scope) {
    admin.send("POST", path("/reset", "scope", scope, "keepStubs", true), "");
  }

  @Override
  public Verdict verify(String scope, Node document) {
    JsonNode verdict = post("/verify", scope, document);
    return new Verdict(
        verdict.path("passed").asBoolean(),
        verdict.path("settled").asBoolean(),
        verdict.path("message").asText());
  }

  @Override
  public Calls calls(String scope, @Nullable String method) {
    JsonNode reply =
        admin.get(path("/calls", "scope", scope, "method", method, "messages", "wire"));
    RemoteCalls reader = new RemoteCalls(schema());
    return new Calls(
        RemoteCalls.items(reply.path("calls")).map(reader::read).toList(),
        reply.path("dropped").asLong());
  }

  @Override
  public List<Long> heldStreams(String scope, String method) {
    return RemoteCalls.items(
            admin.get(path("/streams", "scope", scope, "method", method)).path("streams"))
        .map(stream -> stream.path("id").asLong())
        .toList();
  }

  @Override
  public void push(String scope, long stream, DynamicMessage reply) {
    String wire = Base64.getEncoder().encodeToString(reply.toByteArray());
    admin.send("POST", "/streams/" + stream, "{\"@wire\": \"" + wire + "\"}");
  }

  @Override
  public void closeStream(String scope, long stream, Status status) {
    String path =
        path("/streams/" + stream, "code", status.getCode(), "message", status.getDescription());
    admin.send("DELETE", path, "", 404);
  }

  /** The server goes on, with what was added to its shared scope. */
  @Override
  public void close() {}

  private JsonNode post(String route, String scope, Node document) {
    Position at = document.position();
    return admin.send(
        "POST",
        path(route, "scope", scope, "source", at.file(), "line", at.line()),
        PortableDocuments.toYaml(document));
  }
}

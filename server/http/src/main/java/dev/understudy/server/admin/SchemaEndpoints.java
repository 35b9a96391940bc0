package dev.understudy.server.admin;

import com.google.common.hash.Hashing;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.schema.Exported;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.model.StubInfo;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** {@code /schemas}. Schemas have no scopes. */
final class SchemaEndpoints {
  private static final int MAX_FILES = 1000;
  private static final long MAX_CHARACTERS = 32 << 20;
  private static final Pattern FILE_NAME =
      Pattern.compile("(?:[\\w-][\\w.-]*+/){0,20}[\\w-][\\w.-]{0,200}\\.proto");

  private record Descriptors(Schema schema, ByteString bytes, String tag) {}

  private final Administered server;
  private @Nullable Descriptors latest;

  SchemaEndpoints(Administered server) {
    this.server = server;
  }

  List<Endpoint> all() {
    return List.of(
        Endpoint.of("GET /schemas", this::list),
        Endpoint.of("POST /schemas", query -> add(files(query))),
        Endpoint.of("DELETE /schemas", this::clear),
        Endpoint.of("PUT /schemas/{name}", this::put),
        Endpoint.of("DELETE /schemas/{name}", this::remove),
        Endpoint.of("GET /descriptors", this::descriptors));
  }

  private Reply list(Query query) {
    server.control().refresh();
    return Reply.ok(Json.object("files", server.running().schemas().texts()));
  }

  private Reply put(Query query) {
    String name = query.variable(0);
    checkName(name);
    return add(Map.of(name, query.text(name).text()));
  }

  private static Map<String, String> files(Query query) {
    Node document = query.document();
    if (!(document instanceof Node.Mapping body)
        || body.entries().size() != 1
        || !(body.get("files") instanceof Node.Mapping files)) {
      throw new InvalidInputException(
          document.position(),
          "send texts by name, as {\"files\": {\"shop.proto\": \"...\"}}, or PUT one to /schemas/NAME");
    }
    Map<String, String> texts = new LinkedHashMap<>();
    for (Node.Entry file : files.entries()) {
      texts.put(file.key().text(), Nodes.asText(file.value(), file.key().text()));
    }
    return texts;
  }

  private Reply add(Map<String, String> files) {
    files.keySet().forEach(SchemaEndpoints::checkName);
    server
        .control()
        .changeSchemas(
            texts -> {
              texts.putAll(files);
              if (texts.size() > MAX_FILES
                  || texts.values().stream().mapToLong(String::length).sum() > MAX_CHARACTERS) {
                throw new Refusal(
                    507,
                    "added schemas are limited to %d files and %d MiB; remove some"
                        .formatted(MAX_FILES, MAX_CHARACTERS >> 20));
              }
            });
    Map<String, @Nullable Object> json =
        Json.object(
            "services",
            server.schema().services().stream()
                .filter(service -> files.containsKey(service.getFile().getName()))
                .map(ServiceDescriptor::getFullName)
                .toList());
    List<String> setAside =
        server.stubs().listAll().stream()
            .filter(stub -> server.stubs().whySetAside(stub) != null)
            .map(StubInfo::id)
            .toList();
    if (!setAside.isEmpty()) {
      json.put("setAside", setAside);
    }
    return Reply.ok(json);
  }

  private static void checkName(String name) {
    if (!FILE_NAME.matcher(name).matches()) {
      throw new Refusal(
          400,
          "\""
              + name
              + "\" is not an import name; use one such as shop/v1/orders.proto"
              + (name.endsWith(".proto")
                  ? ""
                  : ". Only .proto text can be added; give a descriptor set as a PATH"));
    }
  }

  private Reply remove(Query query) {
    String name = query.variable(0);
    server
        .control()
        .changeSchemas(
            texts -> {
              if (texts.remove(name) == null) {
                throw new Refusal(404, "no schema \"" + name + "\" was added");
              }
            });
    return Reply.done();
  }

  private Reply clear(Query query) {
    server.control().changeSchemas(Map::clear);
    return Reply.done();
  }

  private Reply descriptors(Query query) {
    server.control().refresh();
    Descriptors current = encode(server.schema());
    return response -> {
      response.header("etag", current.tag());
      if (current.tag().equals(query.request().header("if-none-match"))) {
        response.send(304);
      } else {
        response.send(200, "application/x-protobuf", current.bytes().toByteArray());
      }
    };
  }

  private synchronized Descriptors encode(Schema schema) {
    if (latest == null || !latest.schema().equals(schema)) {
      byte[] bytes = Exported.set(schema).toByteArray();
      latest =
          new Descriptors(
              schema,
              ByteString.copyFrom(bytes),
              "\"" + Hashing.murmur3_128().hashBytes(bytes) + "\"");
    }
    return latest;
  }
}

package dev.understudy.server.admin;

import static java.util.Objects.requireNonNullElse;

import com.google.common.primitives.Longs;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Call;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.engine.Engine;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.schema.Schema;
import dev.understudy.server.http.Request;
import dev.understudy.server.http.Response;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A request that has found its endpoint.
 *
 * @param variables the values in its path
 */
record Query(Request request, List<String> variables, ByteString body, List<String> scopeHeaders) {

  String variable(int index) {
    return variables.get(index);
  }

  /** The first variable, as the number of a call. */
  long id() {
    Long id = Longs.tryParse(variable(0));
    if (id == null) {
      throw new Refusal(404, "\"" + variable(0) + "\" is not the number of a call");
    }
    return id;
  }

  @Nullable String parameter(String name) {
    return request.parameter(name);
  }

  /** A parameter that is one of some words, of which the first is the default. */
  String choice(String name, String... words) {
    String value = requireNonNullElse(parameter(name), words[0]);
    if (!List.of(words).contains(value)) {
      throw new Refusal(400, name + " is \"" + value + "\"; use " + String.join(" or ", words));
    }
    return value;
  }

  boolean flag(String name) {
    return choice(name, "false", "true").equals("true");
  }

  int number(String name, int fallback) {
    String value = parameter(name);
    return value == null
        ? fallback
        : (int)
            Nodes.asLong(
                new Node.Scalar(Position.of(""), value, Node.Kind.PLAIN),
                name,
                0,
                Integer.MAX_VALUE);
  }

  String scope() {
    String given = parameter(Endpoint.SCOPE);
    String scope =
        given != null
            ? given
            : scopeHeaders.stream()
                .map(request::header)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(Call.SHARED_SCOPE);
    if (scope.length() > Engine.MAX_SCOPE_LENGTH || !Response.isHeaderValue(scope)) {
      throw new Refusal(
          400,
          "a scope's name is at most " + Engine.MAX_SCOPE_LENGTH + " printable ASCII characters");
    }
    return scope;
  }

  /** Null for all. */
  @Nullable String scopeOrAll() {
    return flag(Endpoint.ALL_SCOPES) ? null : scope();
  }

  /** The full name of the method that the {@code method} parameter means, or null. */
  @Nullable String method(Schema schema) {
    String name = parameter("method");
    return name == null ? null : Schema.nameOf(resolve(schema, name, 400));
  }

  static MethodDescriptor resolve(Schema schema, String method, int statusIfUnknown) {
    try {
      return schema.method(method);
    } catch (IllegalArgumentException e) {
      throw new Refusal(statusIfUnknown, String.valueOf(e.getMessage()));
    }
  }

  /** The name only labels problems and stubs. It is never opened. */
  SourceText text() {
    String name = requireNonNullElse(parameter("source"), "body");
    if (name.length() > 500 || name.chars().anyMatch(Character::isISOControl)) {
      throw new Refusal(400, "source is a label of at most 500 printable characters");
    }
    return text(name);
  }

  SourceText text(String name) {
    return SourceText.decode(name, body.toByteArray(), new Problems());
  }

  /** The body, as JSON or YAML whatever its content type: curl calls anything a form. */
  Node document() {
    return placed(Documents.parseOne(text()));
  }

  List<Node> documents() {
    return Documents.parse(text()).stream().map(this::placed).toList();
  }

  /** A document that a program made stands, as a whole, at the line that made it. */
  private Node placed(Node node) {
    int line = number("line", -1);
    return line < 0 ? node : Nodes.placedAt(new Position(node.position().file(), line, 0), node);
  }
}

package dev.understudy.imports.wiremock;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Enums;
import com.google.common.collect.ImmutableMap;
import dev.understudy.call.Payload;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.imports.common.AnswerParts;
import dev.understudy.imports.common.CelText;
import dev.understudy.imports.common.Sections;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Words;
import dev.understudy.stubs.internal.match.Effort;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.model.StubAnswer;
import dev.understudy.stubs.reading.Dialect;
import io.grpc.Status;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A mapping's response, as the gRPC extension turns it into an answer. */
final class WireResponse {
  private static final String STATUS_NAME = "grpc-status-name";
  private static final String STATUS_REASON = "grpc-status-reason";
  private static final String NOT_ALLOWED = "You are not authorized to access this resource";

  /** Clients' tests compare these messages, so they are WireMock's. */
  private static final Map<Long, Status> BY_HTTP_STATUS =
      Map.of(
          400L,
          Status.INTERNAL.withDescription("Bad Request"),
          401L,
          Status.UNAUTHENTICATED.withDescription(NOT_ALLOWED),
          403L,
          Status.PERMISSION_DENIED.withDescription(NOT_ALLOWED),
          404L,
          Status.UNIMPLEMENTED.withDescription("No matching stub mapping found for gRPC request"),
          429L,
          Status.UNAVAILABLE.withDescription("Too many requests"),
          502L,
          Status.UNAVAILABLE.withDescription("Bad Gateway"),
          503L,
          Status.UNAVAILABLE.withDescription("Service Unavailable"),
          504L,
          Status.UNAVAILABLE.withDescription("Gateway Timeout"));

  private final Node.Mapping response;
  private final Dialect.Surroundings where;
  private final boolean isTemplated;
  private final @Nullable WireDelay delay;

  // Each is text, and perhaps a template.
  private final Node.Scalar code;
  private final Node.Scalar reason;
  private final Node.@Nullable Scalar body;

  WireResponse(WireMapping mapping, Dialect.Surroundings where, boolean templatesAll) {
    this.response = mapping.response();
    this.where = where;
    for (Node transformer : Sections.list(response, "transformers")) {
      if (!Nodes.asText(transformer, "a transformer").equals("response-template")) {
        throw new InvalidInputException(
            transformer.position(),
            "the transformer "
                + Nodes.describe(transformer)
                + " is Java code, which we cannot run");
      }
    }
    isTemplated = templatesAll || !Sections.list(response, "transformers").isEmpty();
    delay = WireDelay.of(response, where);
    Map<String, Node.Scalar> headers = new HashMap<>();
    for (Node.Entry header : Sections.mapping(response, "headers").entries()) {
      String name = header.key().text().toLowerCase(Locale.ROOT);
      Nodes.asList(header.value()).stream()
          .limit(1)
          .forEach(value -> headers.put(name, text(Nodes.asText(value, name), value)));
      if (!List.of(STATUS_NAME, STATUS_REASON, "content-type").contains(name)) {
        where
            .problems()
            .warn(
                header.key().position(), "WireMock sends no response headers over gRPC, nor do we");
      }
    }
    Status byNumber =
        headers.containsKey(STATUS_NAME)
            ? null
            : BY_HTTP_STATUS.get(Sections.number(response, "status", 0, 200));
    Node fault = Sections.given(response, "fault");
    if (fault != null && byNumber == null && !headers.containsKey(STATUS_NAME)) {
      byNumber =
          Status.UNKNOWN.withDescription(
              "the stub at " + fault.position().wholeLine() + " stages a fault");
    }
    code =
        headers.getOrDefault(
            STATUS_NAME, text(byNumber == null ? "OK" : byNumber.getCode().name(), response));
    reason =
        byNumber != null
            ? text(requireNonNull(byNumber.getDescription()), response)
            : headers.getOrDefault(STATUS_REASON, text("", response));
    body = fails() ? null : body();
    for (Node.Scalar text : Stream.of(code, reason, body).filter(Objects::nonNull).toList()) {
      if (!isTemplated && text.text().matches("(?s).*\\{\\{[#a-z].*}}.*")) {
        where
            .problems()
            .warn(
                text.position(),
                "this is sent as it stands; for a template, add the transformer \"response-template\", or --global-response-templating");
      }
    }
  }

  /** Whether it is sure to. */
  boolean fails() {
    return !isTemplate(code) && code(code.text(), code) != Status.Code.OK;
  }

  private boolean isTemplate(Node.Scalar text) {
    boolean isKept =
        text.equals(body)
            && Sections.given(response, "bodyFileName") != null
            && Sections.isOn(
                Sections.mapping(response, "transformerParameters"), "disableBodyFileTemplating");
    return isTemplated && !isKept && text.text().contains("{{");
  }

  private static Node.Scalar text(String text, Node place) {
    return new Node.Scalar(place.position(), text, Node.Kind.QUOTED);
  }

  private static Status.Code code(String name, Node place) {
    Status.Code code = Enums.getIfPresent(Status.Code.class, name).orNull();
    if (code == null) {
      throw new InvalidInputException(
          place.position(),
          "no status \"" + Words.shorten(name, 60) + "\"; write a name such as NOT_FOUND");
    }
    return code;
  }

  private Node.Scalar body() {
    String key =
        Stream.of("base64Body", "jsonBody", "body", "bodyFileName")
            .filter(each -> Sections.given(response, each) != null)
            .findFirst()
            .orElseThrow(
                () ->
                    new InvalidInputException(
                        response.position(),
                        "a response that succeeds needs a body, such as \"jsonBody\": {}"));
    Node written = requireNonNull(response.get(key));
    if (key.equals("bodyFileName")
        && Nodes.asText(written, key).matches(".*(\\{\\{|__files/(.*/)?\\.\\./).*")) {
      throw new InvalidInputException(
          written.position(), "a body's file is named plainly, inside __files");
    }
    return text(
        switch (key) {
          case "jsonBody" -> Documents.toJson(written);
          case "base64Body" ->
              new String(
                  Nodes.at(written, () -> Base64.getDecoder().decode(Nodes.asText(written, key))),
                  UTF_8);
          case "body" -> Nodes.asText(written, key);
          default -> read(written);
        },
        written);
  }

  private String read(Node name) {
    try {
      return where.files().apply(name).toStringUtf8();
    } catch (InvalidInputException e) {
      throw new InvalidInputException(
          name.position(),
          e.problems()
              .get(0)
              .message()
              .replaceFirst("^\\$file \"[./]*", "the body \"")
              .replaceFirst("; a path starts.*", ""));
    }
  }

  StubAnswer answer(PretendBodies bodies) {
    Template<Status.Code> status = template(code, false, bodies, name -> code(name, code));
    Template<Payload> reply =
        body == null
            ? null
            : template(
                body,
                true,
                bodies,
                json ->
                    AnswerParts.encode(
                        WireValues.parse(json, requireNonNull(body).position()), where));
    StubAnswer.Written steps =
        new StubAnswer.Written(reply == null ? List.of() : List.of(AnswerParts.step(null, reply)));
    return new StubAnswer(
        List.of(),
        List.of(),
        delay == null ? null : call -> requireNonNull(delay).draw(where.random()),
        false,
        false,
        !isTemplate(code)
            ? steps
            : (method, call) ->
                Effort.timed(() -> status.render(call)) == Status.Code.OK
                    ? steps.steps()
                    : List.of(),
        !isTemplate(code) && !fails()
            ? StubAnswer.Plain.DONE
            : new StubAnswer.Failure(
                status, template(reason, false, bodies, text -> text), List.of()));
  }

  private <T> Template<T> template(
      Node.Scalar text, boolean isJson, PretendBodies bodies, Function<String, T> read) {
    if (!isTemplate(text)) {
      return new Template.Constant<>(read.apply(text.text()));
    }
    HandlebarsText template =
        new HandlebarsText(
            text, isJson, Sections.mapping(response, "transformerParameters"), where, bodies);
    return AnswerParts.failingAs(Status.UNKNOWN, call -> read.apply(template.render(call)));
  }

  /** An answer whose templates see one message of a stream. */
  static StubAnswer seeing(Bindings one, StubAnswer answer) {
    StubAnswer.Ending ending =
        answer.ending() instanceof StubAnswer.Failure failure
            ? new StubAnswer.Failure(
                call -> failure.code().render(one),
                call -> requireNonNull(failure.message()).render(one),
                List.of())
            : answer.ending();
    return new StubAnswer(
        List.of(),
        List.of(),
        null,
        false,
        false,
        (method, call) ->
            answer.steps().make(method, one).stream()
                .map(
                    step ->
                        AnswerParts.step(null, unused -> requireNonNull(step.reply()).render(one)))
                .toList(),
        ending);
  }

  /** Adds the keys of our stubs that say the same, or throws. */
  void addTo(Map<String, Object> keys) {
    if (delay != null) {
      keys.put("delay", delay.inOurs());
    }
    if (isTemplate(code)) {
      throw new InvalidInputException(
          code.position(), "its status is a template; make it a stub for each");
    }
    MustacheToCel templates =
        new MustacheToCel(where.method(), Sections.mapping(response, "transformerParameters"));
    if (body != null) {
      keys.put(
          "reply",
          isTemplate(body)
              ? templates.json(body)
              : CelText.escaped(WireValues.parse(body.text(), body.position())));
    } else {
      keys.put(
          "error",
          reason.text().isEmpty()
              ? code.text()
              : ImmutableMap.of(
                  "code",
                  code.text(),
                  "message",
                  isTemplate(reason) ? templates.text(reason) : CelText.escaped(reason)));
    }
  }
}

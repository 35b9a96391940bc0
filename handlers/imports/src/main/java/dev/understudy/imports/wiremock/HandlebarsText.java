package dev.understudy.imports.wiremock;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.github.jknack.handlebars.Context;
import com.github.jknack.handlebars.HandlebarsException;
import com.github.jknack.handlebars.context.MapValueResolver;
import com.google.common.base.Throwables;
import com.google.common.collect.Maps;
import com.google.protobuf.DynamicMessage;
import dev.understudy.document.Node;
import dev.understudy.imports.common.Imagined;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Suggestions;
import dev.understudy.stubs.internal.match.Effort;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.reading.Dialect;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A response template. It sees only maps, lists and plain values, and has no partials. Safe from
 * any thread.
 */
final class HandlebarsText {
  private static final int MAX_TAG_LENGTH = 10_000;
  private static final int MAX_DEPTH = 100;
  private static final Pattern TAG =
      Pattern.compile("\\{\\{[{~]*+([#/>*!^&=]?+[>*]?+)(.*?)}}", Pattern.DOTALL);
  private static final Pattern STRING =
      Pattern.compile("'(?:[^'\\\\]++|\\\\.)*+'|\"(?:[^\"\\\\]++|\\\\.)*+\"|\\[[^\\]]*+]");
  private static final Pattern CALLED =
      Pattern.compile("(?:^\\s*+(?:else\\s++)?+|\\(\\s*+)([\\w-]++)\\s++(?!as\\s|~?$|\\))");
  private static final List<String> OF_A_REQUEST =
      List.of(
          "body",
          "bodyAsBase64",
          "headers",
          "method",
          "url",
          "path",
          "pathSegments",
          "query",
          "cookies");

  private final com.github.jknack.handlebars.Template template;
  private final Position place;
  private final boolean isJson;
  private final Node parameters;
  private final Dialect.Surroundings where;
  private final PretendBodies bodies;

  /** Throws {@link InvalidInputException}, also for a helper that is not known. */
  HandlebarsText(
      Node.Scalar text,
      boolean isJson,
      Node parameters,
      Dialect.Surroundings where,
      PretendBodies bodies) {
    this.place = text.position();
    this.isJson = isJson;
    this.parameters = parameters;
    this.where = where;
    this.bodies = bodies;
    check(text.text());
    try {
      template = HandlebarsHelpers.ENGINE.compileInline(text.text());
    } catch (IOException | HandlebarsException e) {
      throw failure(e);
    }
    try {
      Effort.timed(
          () ->
              run(
                  new Imagined(
                      List.of(DynamicMessage.getDefaultInstance(where.method().getInputType())),
                      Map.of()),
                  new Random(0)));
    } catch (UncheckedIOException | HandlebarsException | StatusRuntimeException e) {
      // Any other failure may be only the empty request's.
      if (Throwables.getRootCause(e) instanceof HandlebarsRun.Misuse) {
        throw failure(e);
      }
    }
  }

  /** Handlebars would print nothing for what it does not know, and read a file for a partial. */
  private void check(String text) {
    if (JsonPieces.hasMark(text)) {
      throw new InvalidInputException(place, "a template cannot hold the character U+FDD0");
    }
    int depth = 0;
    // Inside these, a name may be an item's own.
    int scopes = 0;
    for (Matcher tag = TAG.matcher(text); tag.find(); ) {
      String code = tag.group(1).equals("!") ? "" : STRING.matcher(tag.group(2)).replaceAll("''");
      depth += tag.group(1).equals("#") ? 1 : tag.group(1).equals("/") ? -1 : 0;
      if (code.length() > MAX_TAG_LENGTH
          || depth + code.chars().filter(c -> c == '(').count() > MAX_DEPTH) {
        throw new InvalidInputException(
            place,
            "a template's tag is over the limit of "
                + MAX_TAG_LENGTH
                + " characters or "
                + MAX_DEPTH
                + " levels");
      }
      if (tag.group(1).matches(".*[>*=].*")) {
        throw new InvalidInputException(
            place, "a template here has no partials, decorators or other delimiters");
      }
      Stream.concat(
              CALLED.matcher(code).results().map(call -> call.group(1)),
              Stream.of(code.strip()).filter(HandlebarsHelpers.REFUSED::contains))
          .filter(name -> !HandlebarsHelpers.NAMES.contains(name))
          .findFirst()
          .ifPresent(
              name -> {
                throw new InvalidInputException(
                    place,
                    "no helper \""
                        + name
                        + "\""
                        + Suggestions.didYouMean(name, HandlebarsHelpers.NAMES));
              });
      Pattern.compile("(?<![\\w.])request\\.(\\w++)")
          .matcher(code)
          .results()
          .map(part -> part.group(1))
          .filter(part -> !OF_A_REQUEST.contains(part))
          .findFirst()
          .ifPresent(
              part -> {
                throw new InvalidInputException(
                    place,
                    "a template has no request."
                        + part
                        + Suggestions.didYouMeanOrList(part, OF_A_REQUEST));
              });
      String word = code.strip().replaceFirst("[.~].*", "");
      if (Pattern.compile("request\\.(path|url)\\.[a-zA-Z]").matcher(code).find()) {
        throw new InvalidInputException(
            place, "a path's parts go by number here, as in request.path.[1]");
      }
      boolean isBare =
          scopes == 0 && tag.group(1).matches("[#^&]?") && code.strip().matches("[\\w.-]+");
      scopes += code.matches("(?s)\\s*(each|with)\\b.*") ? (tag.group(1).equals("/") ? -1 : 1) : 0;
      if (isBare
          && !List.of("request", "parameters", "else", "this").contains(word)
          && !HandlebarsHelpers.NAMES.contains(word)
          && !text.contains("'" + word + "'")
          && !text.contains("\"" + word + "\"}}")
          && !text.contains("=\"" + word + "\"")) {
        throw new InvalidInputException(
            place,
            "no helper or variable \""
                + word
                + "\""
                + Suggestions.didYouMean(word, HandlebarsHelpers.NAMES));
      }
    }
  }

  /** Throws {@link InvalidInputException}. */
  String render(Bindings call) {
    try {
      return run(call, where.random());
    } catch (UncheckedIOException | HandlebarsException e) {
      throw failure(e);
    }
  }

  private String run(Bindings call, RandomGenerator random) {
    Map<String, Object> data = new HashMap<>();
    data.put("request", Maps.asMap(Set.copyOf(OF_A_REQUEST), part -> partOf(call, part)));
    data.put("parameters", requireNonNull(JsonPieces.plain(parameters)));
    HandlebarsRun run = new HandlebarsRun(new JsonPieces(place), random, data);
    try {
      return run.pieces.resolve(
          run.during(
              () ->
                  template.apply(
                      Context.newBuilder(data).resolver(MapValueResolver.INSTANCE).build())),
          isJson);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Object partOf(Bindings call, String part) {
    return switch (part) {
      case "body" -> new JsonPieces.JsonText(bodies.body(requireNonNull(call.request())));
      case "bodyAsBase64" ->
          Base64.getEncoder()
              .encodeToString(bodies.body(requireNonNull(call.request())).getBytes(UTF_8));
      case "headers" -> {
        Map<String, Object> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        call.metadata()
            .keySet()
            .forEach(
                name ->
                    headers.put(
                        name,
                        new HandlebarsRun.Parts(
                            List.of(requireNonNull(PretendBodies.header(call.metadata(), name))),
                            "")));
        yield headers;
      }
      case "method" -> "POST";
      case "url", "path", "pathSegments" ->
          new HandlebarsRun.Parts(
              List.of(where.method().getService().getFullName(), where.method().getName()), "/");
      default -> Map.of();
    };
  }

  private InvalidInputException failure(Exception e) {
    Throwable cause = Throwables.getRootCause(e);
    return new InvalidInputException(
        place,
        "the template fails: "
            + String.valueOf(cause.getMessage())
                .lines()
                .findFirst()
                .orElse("")
                .replaceFirst("^inline@\\w+:", ""));
  }
}

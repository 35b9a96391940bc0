package dev.understudy.imports.wiremock;

import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.imports.common.Sections;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.internal.match.Effort;
import dev.understudy.stubs.internal.match.Regexes;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Which methods a mapping is for. Nothing else tells it from one for plain HTTP. */
final class WireUrl {
  static final List<String> KEYS =
      List.of("url", "urlPath", "urlPattern", "urlPathPattern", "urlPathTemplate");

  final Node place;
  final String text;

  private final Node.Mapping request;
  private final String key;

  WireUrl(Node.Mapping request) {
    this.request = request;
    key =
        KEYS.stream().filter(each -> Sections.given(request, each) != null).findFirst().orElse("");
    place = requireNonNullElse(Sections.given(request, key), request);
    text = Sections.text(request, key, ".*");
  }

  List<MethodDescriptor> among(List<MethodDescriptor> methods, Schema schema) {
    Node verb = Sections.given(request, "method");
    boolean needsMore =
        Stream.of("queryParameters", "cookies", "formParameters")
            .flatMap(part -> Sections.mapping(request, part).entries().stream())
            .anyMatch(entry -> !Effort.timed(() -> WireValues.read(entry.value()).test(null)));
    if (needsMore || (verb != null && !Nodes.asText(verb, "method").matches("POST|ANY"))) {
      return List.of();
    }
    if (key.equals("url") || key.equals("urlPath")) {
      return Stream.ofNullable(text.startsWith("/") ? schema.findMethod(text.substring(1)) : null)
          .toList();
    }
    boolean isTemplate = key.equals("urlPathTemplate");
    Pattern pattern =
        WireValues.regex(
            place,
            isTemplate
                ? Pattern.quote(text)
                    .replaceAll("\\{\\w+}", "\\\\E([^/]+)\\\\Q")
                    .replace("**", "\\E.*\\Q")
                : text);
    List<String> names =
        Pattern.compile("\\{(\\w+)}")
            .matcher(isTemplate ? text : "")
            .results()
            .map(name -> name.group(1))
            .toList();
    return Effort.timed(
        () ->
            methods.stream()
                .filter(
                    method -> {
                      Matcher path = pattern.matcher(Regexes.counted("/" + Schema.nameOf(method)));
                      return path.matches()
                          && Sections.mapping(request, "pathParameters").entries().stream()
                              .allMatch(
                                  parameter ->
                                      WireValues.read(parameter.value())
                                          .test(
                                              names.contains(parameter.key().text())
                                                  ? path.group(
                                                      1 + names.indexOf(parameter.key().text()))
                                                  : null));
                    })
                .toList());
  }
}

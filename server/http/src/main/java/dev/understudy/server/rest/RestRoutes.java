package dev.understudy.server.rest;

import static java.util.Objects.requireNonNull;

import com.google.api.HttpRule;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.UnknownFieldSet;
import dev.understudy.input.Position;
import dev.understudy.message.MessageReader;
import dev.understudy.schema.Schema;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The {@code google.api.http} rules of a schema. Immutable. */
public final class RestRoutes {
  private static final int MAX_NOTES = 20;
  private static final int HTTP_OPTION = 72295728;

  private record Rule(String httpMethod, PathTemplate template, Binding binding) {}

  private final List<Rule> rules;

  private RestRoutes(List<Rule> rules) {
    this.rules = rules;
  }

  /**
   * Reads every method's rules.
   *
   * @param notes is told of the rules that cannot be served; the others still are
   */
  public static RestRoutes of(
      Schema schema, List<ServiceDescriptor> services, Consumer<String> notes) {
    MessageReader reader = new MessageReader(schema);
    Map<String, Rule> byShape = new LinkedHashMap<>();
    List<String> refused = new ArrayList<>();
    for (ServiceDescriptor service : services) {
      for (MethodDescriptor method : service.getMethods()) {
        for (HttpRule option : optionsOf(method)) {
          try {
            add(read(method, option, reader), byShape);
          } catch (IllegalArgumentException e) {
            refused.add(
                method.getFile().getName()
                    + ": a google.api.http rule of "
                    + Schema.nameOf(method)
                    + " is not served: "
                    + e.getMessage());
          }
        }
      }
    }
    refused.stream().limit(MAX_NOTES).forEach(notes);
    if (refused.size() > MAX_NOTES) {
      notes.accept((refused.size() - MAX_NOTES) + " more google.api.http rules are not served");
    }
    return new RestRoutes(
        byShape.values().stream()
            .sorted(
                Comparator.comparing(Rule::template, PathTemplate.BY_SPECIFICITY)
                    .thenComparing(rule -> rule.httpMethod().equals("*")))
            .toList());
  }

  /** The most specific rule for a request, or null. The path is as sent, without the query. */
  public @Nullable RestCall find(String httpMethod, String path) {
    List<String> segments = PathTemplate.split(path);
    for (Rule rule : matching(segments)) {
      if (rule.httpMethod().equals(httpMethod) || rule.httpMethod().equals("*")) {
        return new RestCall(rule.binding(), requireNonNull(rule.template().match(segments)));
      }
    }
    return null;
  }

  /** The HTTP methods that have a rule for a path, in order of name. */
  public List<String> httpMethodsOf(String path) {
    return matching(PathTemplate.split(path)).stream()
        .map(Rule::httpMethod)
        .distinct()
        .sorted()
        .toList();
  }

  /** A colon begins a verb only where some rule has that verb; elsewhere it is part of a name. */
  private List<Rule> matching(List<String> path) {
    List<Rule> all = rules.stream().filter(rule -> rule.template().match(path) != null).toList();
    List<Rule> withVerb = all.stream().filter(rule -> rule.template().hasVerb()).toList();
    return withVerb.isEmpty() ? all : withVerb;
  }

  private static void add(Rule rule, Map<String, Rule> byShape) {
    String shape = rule.httpMethod() + " " + rule.template().shape();
    Rule earlier = byShape.putIfAbsent(shape, rule);
    if (earlier != null) {
      throw new IllegalArgumentException(
          shape + " already leads to " + Schema.nameOf(earlier.binding().method()));
    }
  }

  private static Rule read(MethodDescriptor method, HttpRule option, MessageReader reader) {
    PathTemplate template =
        new PathTemplate(
            switch (option.getPatternCase()) {
              case GET -> option.getGet();
              case PUT -> option.getPut();
              case POST -> option.getPost();
              case DELETE -> option.getDelete();
              case PATCH -> option.getPatch();
              case CUSTOM -> option.getCustom().getPath();
              case PATTERN_NOT_SET -> throw new IllegalArgumentException("it has no path");
            });
    Descriptor request = method.getInputType();
    List<FieldPath> pathFields = new ArrayList<>();
    for (String name : template.fields()) {
      FieldPath field = field(request, name, reader);
      if (field.last().isRepeated()) {
        throw new IllegalArgumentException("\"" + name + "\" is repeated, so no path can set it");
      }
      pathFields.add(field);
    }
    return new Rule(
        option.hasCustom()
            ? option.getCustom().getKind().toUpperCase(Locale.ROOT)
            : option.getPatternCase().name(),
        template,
        new Binding(
            method,
            List.copyOf(pathFields),
            option.getBody().isEmpty() ? null : field(request, option.getBody(), reader),
            field(method.getOutputType(), option.getResponseBody(), reader)));
  }

  private static FieldPath field(Descriptor type, String name, MessageReader reader) {
    return name.isEmpty() || name.equals("*")
        ? FieldPath.whole(type)
        : FieldPath.parse(type, name, Position.of(""), reader);
  }

  /** Read by number, since the schema has its own copy of the option's type. */
  private static List<HttpRule> optionsOf(MethodDescriptor method) {
    try {
      List<ByteString> parts =
          UnknownFieldSet.parseFrom(method.getOptions().toByteString())
              .getField(HTTP_OPTION)
              .getLengthDelimitedList();
      if (parts.isEmpty()) {
        return List.of();
      }
      HttpRule rule = HttpRule.parseFrom(ByteString.copyFrom(parts));
      return Stream.concat(Stream.of(rule), rule.getAdditionalBindingsList().stream()).toList();
    } catch (InvalidProtocolBufferException someOtherOption) {
      return List.of();
    }
  }
}

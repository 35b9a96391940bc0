package dev.understudy.imports.wiremock;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Splitter;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.imports.common.CelText;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Words;
import dev.understudy.message.WellKnownTypes;
import dev.understudy.schema.Schema;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Writes a response template in CEL, if it only fills in values. Throws {@link
 * InvalidInputException} otherwise.
 */
final class MustacheToCel {
  private static final Pattern TAG =
      Pattern.compile("\\{\\{\\{\\s*+(.*?)\\s*}}}|\\{\\{\\s*+(.*?)\\s*}}", Pattern.DOTALL);
  private static final Pattern FIELD =
      Pattern.compile(
          "jsonPath request\\.body ['\"]\\$((?:\\.\\w++(?:\\[\\d++])?+)++)['\"](?: default=['\"]([^'\"\\\\]*+)['\"])?+");
  private static final Pattern CASE = Pattern.compile("(upper|lower) (?:\\((.*)\\)|(\\S+))");
  private static final Pattern NOW =
      Pattern.compile(
          "now(?: offset='(-?\\d+) (days|hours|minutes|seconds)')?+(?: format=(?:'([^'\\\\]++)'|\"([^\"]++)\"))?+");
  private static final Pattern RANDOM =
      Pattern.compile("randomInt lower=(-?\\d{1,18}) upper=(-?\\d{1,18})");

  /** Stands for a tag while the JSON around it is parsed. */
  private static final Pattern MARK = Pattern.compile("\uFDD0(\\d+)\uFDD1");

  private final MethodDescriptor method;
  private final Node parameters;

  MustacheToCel(MethodDescriptor method, Node parameters) {
    this.method = method;
    this.parameters = parameters;
  }

  Node json(Node.Scalar template) {
    JsonPieces pieces = new JsonPieces(template.position());
    List<String> tags = new ArrayList<>();
    String marked =
        TAG.matcher(template.text())
            .replaceAll(
                tag -> {
                  tags.add(expression(requireNonNullElse(tag.group(1), tag.group(2)), template));
                  return pieces.mark("\uFDD0" + (tags.size() - 1) + "\uFDD1", false);
                });
    return Nodes.mapScalars(
        WireValues.parse(pieces.resolve(marked, true), template.position()),
        text ->
            text.kind() == Node.Kind.QUOTED
                ? new Node.Scalar(
                    text.position(),
                    fill(MARK, text.text(), mark -> tags.get(Integer.parseInt(mark.group(1)))),
                    text.kind())
                : text);
  }

  String text(Node.Scalar template) {
    return fill(
        TAG,
        template.text(),
        tag -> expression(requireNonNullElse(tag.group(1), tag.group(2)), template));
  }

  private static String fill(Pattern places, String text, Function<Matcher, String> cel) {
    StringBuilder filled = new StringBuilder();
    int from = 0;
    for (Matcher place = places.matcher(text); place.find(); from = place.end()) {
      filled
          .append(CelText.literal(text.substring(from, place.start())))
          .append("${")
          .append(CelText.bare(cel.apply(place)))
          .append('}');
    }
    return filled.append(text.substring(from).replace("${", "$${")).toString();
  }

  private String expression(String written, Node place) {
    String tag = written.replaceAll("\\s+(?=([^']*'[^']*')*[^']*$)", " ");
    Matcher field = FIELD.matcher(tag);
    Matcher casing = CASE.matcher(tag);
    Matcher now = NOW.matcher(tag);
    Matcher random = RANDOM.matcher(tag);
    String cel = null;
    if (field.matches() && !method.isClientStreaming()) {
      cel = field(field.group(1), requireNonNullElse(field.group(2), ""));
    } else if (casing.matches()) {
      cel =
          "string("
              + expression(requireNonNullElse(casing.group(2), casing.group(3)), place)
              + ")."
              + casing.group(1)
              + "Ascii()";
    } else if (now.matches()) {
      String time =
          now.group(1) == null
              ? "now()"
              : "(now() + duration('" + now.group(1) + now.group(2).charAt(0) + "'))";
      String format =
          now.group(3) != null
              ? now.group(3)
              : requireNonNullElse(now.group(4), "yyyy-MM-dd'T'HH:mm:ssXXX");
      cel =
          format.equals("unix")
              ? "int(" + time + ")"
              : format.equals("epoch")
                  ? "int(%1$s) * 1000 + %1$s.getMilliseconds()".formatted(time)
                  : // Only these letters mean the same in WireMock's patterns and in ours.
                  format.replaceAll("'[^']*'", "").matches("(?:[yMdHhmsaEX\\W]|SSS(?!S))*")
                      ? time + ".format(" + CelText.quote(format) + ")"
                      : null;
    } else if (random.matches()) {
      cel = "random(" + random.group(1) + ", " + (Long.parseLong(random.group(2)) - 1) + ")";
    } else if (tag.matches("randomValue type=['\"]UUID['\"]")) {
      cel = "uuid()";
    } else if (tag.matches("request\\.headers\\.\\[?[\\w-]+(?<!-bin)]?")) {
      cel =
          "metadata[?"
              + CelText.quote(tag.replaceAll(".*\\.\\[?|]", "").toLowerCase(Locale.ROOT))
              + "].orValue('')";
    } else if (tag.matches("request\\.(url|path)")) {
      cel = CelText.quote("/" + Schema.nameOf(method));
    } else if (tag.matches("parameters\\.\\w+")
        && Nodes.get(parameters, tag.substring("parameters.".length()))
            instanceof Node.Scalar value) {
      cel = CelText.quote(value.text());
    }
    if (cel == null) {
      throw new InvalidInputException(
          place.position(), "{{" + Words.shorten(written, 80) + "}} has no CEL form");
    }
    return cel;
  }

  /** WireMock sees no field that has its default. Null for what is more than one plain value. */
  private @Nullable String field(String path, String usual) {
    Descriptor type = method.getInputType();
    StringBuilder access = new StringBuilder("request");
    List<String> tests = new ArrayList<>();
    FieldDescriptor field = null;
    for (String step : Splitter.on('.').omitEmptyStrings().split(path)) {
      String name = step.replaceFirst("\\[.*", "");
      field =
          type == null || WellKnownTypes.hasJsonForm(type)
              ? null
              : WirePatterns.fieldOf(type, name);
      if (field == null || field.isMapField() || field.isRepeated() == step.equals(name)) {
        return null;
      }
      access.append('.').append(field.getName());
      if (field.isRepeated()) {
        tests.add("size(" + access + ") > " + step.replaceAll(".*\\[|]", ""));
      }
      access.append(step.substring(name.length()));
      type =
          field.getJavaType() == FieldDescriptor.JavaType.MESSAGE ? field.getMessageType() : null;
    }
    if (field == null || type != null) {
      return null;
    }
    boolean isText = field.getJavaType() == FieldDescriptor.JavaType.STRING;
    if (!field.isRepeated() && (!isText || !usual.isEmpty() || field.hasPresence())) {
      tests.add("has(" + access + ")");
    }
    String text =
        isText
            ? access.toString()
            : (field.getJavaType() == FieldDescriptor.JavaType.BYTE_STRING
                    ? "base64.encode("
                    : "string(")
                + access
                + ")";
    return tests.isEmpty()
        ? text
        : "(" + String.join(" && ", tests) + " ? " + text + " : " + CelText.quote(usual) + ")";
  }
}

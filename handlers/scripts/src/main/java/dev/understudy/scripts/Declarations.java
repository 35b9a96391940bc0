package dev.understudy.scripts;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.GenericDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.document.Documents;
import dev.understudy.message.WellKnownTypes;
import dev.understudy.schema.Schema;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes a schema's part of the TypeScript declarations. Types are looked up by their full names,
 * as in {@code Messages["shop.Order"]}, so no name in a schema can clash with one of TypeScript's.
 */
final class Declarations {
  /** A type as a script receives it, and as it may write it. */
  private record Forms(String read, String written) {}

  private static final Forms TEXT = new Forms("string", "string");
  private static final Map<String, Forms> JSON_FORMS =
      Map.of(
          "Timestamp", new Forms("string", "string | Date"),
          "Duration", TEXT,
          "FieldMask", TEXT,
          "Any", new Forms("AnyMessage", "AnyMessage"),
          "Struct", new Forms("Record<string, Json>", "Record<string, unknown>"),
          "ListValue", new Forms("Json[]", "unknown[]"),
          "Value", new Forms("Json", "unknown"));

  /** TypeScript holds that every object has these, even one that leaves such a field out. */
  private static final Set<String> INHERITED =
      Set.of(
          "constructor",
          "hasOwnProperty",
          "isPrototypeOf",
          "propertyIsEnumerable",
          "toLocaleString",
          "toString",
          "valueOf");

  private final Schema schema;
  private final Set<GenericDescriptor> seen = new HashSet<>();
  private final Queue<Descriptor> pending = new ArrayDeque<>();
  private final StringBuilder methods = new StringBuilder();
  private final StringBuilder messages = new StringBuilder();
  private final StringBuilder inputs = new StringBuilder();
  private final StringBuilder enums = new StringBuilder();

  Declarations(Schema schema) {
    this.schema = schema;
  }

  /** The fixed declarations, then the methods and every type that they lead to. */
  String text() {
    schema.servableServices().forEach(service -> service.getMethods().forEach(this::method));
    schema.topics().forEach(this::method);
    while (!pending.isEmpty()) {
      message(pending.remove());
    }
    return BundledFiles.text("understudy.d.ts")
        + "\ndeclare module \"understudy\" {\n"
        + String.join(
            "\n",
            block("Methods", methods),
            block("Messages", messages),
            block("Inputs", inputs),
            block("Enums", enums))
        + "}\n";
  }

  private static String block(String name, StringBuilder members) {
    return "  export interface " + name + " {\n" + members + "  }\n";
  }

  private void method(MethodDescriptor method) {
    Forms request = forms(method.getInputType());
    Forms reply = forms(method.getOutputType());
    boolean streamsIn = method.isClientStreaming();
    boolean streamsOut = method.isServerStreaming();
    boolean mayBeLeftOut = streamsOut || method.getOutputType().getFields().isEmpty();
    String name = Schema.nameOf(method);
    methods.append(comment(method, "    "));
    methods.append(
        String.format(
            "    \"%s\": Method<%s, %s, %s, %s>;\n",
            name,
            streamsIn ? of("Requests", request.read()) : request.read(),
            (streamsOut ? of("Stream", reply.written()) : reply.written())
                + (mayBeLeftOut ? " | void" : ""),
            streamsIn ? of("Stream", request.written()) : request.written(),
            of(streamsOut ? "AsyncIterable" : "Promise", reply.read())));
    String bare = method.getName();
    Stream.of(
            "/" + name,
            method.getFullName(),
            method.getService().getName() + "/" + bare,
            bare,
            Character.toLowerCase(bare.charAt(0)) + bare.substring(1))
        .distinct()
        .filter(alias -> !alias.equals(name) && means(alias, method))
        .forEach(alias -> methods.append("    \"" + alias + "\": Methods[\"" + name + "\"];\n"));
  }

  private boolean means(String alias, MethodDescriptor method) {
    try {
      return schema.method(alias).equals(method);
    } catch (IllegalArgumentException ambiguous) {
      return false;
    }
  }

  private void message(Descriptor type) {
    String head = comment(type, "    ") + "    \"" + type.getFullName() + "\": {\n";
    messages.append(head);
    inputs.append(head);
    Set<String> taken = new HashSet<>();
    type.getFields().forEach(field -> taken.add(field.getName()));
    for (FieldDescriptor field : type.getFields()) {
      field(field, field.getName());
      if (taken.add(field.getJsonName())) {
        field(field, field.getJsonName());
      }
    }
    for (FieldDescriptor extension : schema.extensionsOf(type)) {
      field(extension, "[" + extension.getFullName() + "]");
    }
    messages.append("    };\n");
    inputs.append("    };\n");
  }

  private void field(FieldDescriptor field, String name) {
    String key = name.matches("[A-Za-z_]\\w*") ? name : Documents.valueToJson(name);
    String head = comment(field, "      ") + "      " + key;
    boolean mayBeUnset = field.isExtension() || (field.hasPresence() && !field.isRequired());
    Forms forms = forms(field);
    messages.append(head + (mayBeUnset ? "?: " : ": ") + forms.read() + ";\n");
    inputs.append(
        head + "?: " + forms.written() + (INHERITED.contains(name) ? " | Function" : "") + ";\n");
  }

  private Forms forms(FieldDescriptor field) {
    if (field.isMapField()) {
      Forms value = element(field.getMessageType().findFieldByNumber(2));
      return new Forms(
          of("Record", "string, " + value.read()),
          of("Record", "string, " + value.written())
              + " | "
              + of("Map", "Key | boolean, " + value.written()));
    }
    Forms element = element(field);
    return field.isRepeated()
        ? new Forms(of("Array", element.read()), of("List", element.written()))
        : element;
  }

  private Forms element(FieldDescriptor field) {
    return switch (field.getJavaType()) {
      case STRING -> TEXT;
      case BOOLEAN -> new Forms("boolean", "boolean");
      case INT, FLOAT, DOUBLE -> new Forms("number", "number");
      case LONG -> new Forms("number | bigint", "number | bigint | string");
      case BYTE_STRING -> new Forms("Uint8Array", "Uint8Array | ArrayBuffer | string");
      case ENUM -> forms(field.getEnumType());
      case MESSAGE -> forms(field.getMessageType());
    };
  }

  private Forms forms(EnumDescriptor type) {
    if (type.getFullName().equals("google.protobuf.NullValue")) {
      return new Forms("null", "null");
    }
    if (seen.add(type)) {
      String names =
          type.getValues().stream()
              .map(value -> "\"" + value.getName() + "\"")
              .collect(Collectors.joining(" | "));
      enums.append(comment(type, "    ") + "    \"" + type.getFullName() + "\": " + names + ";\n");
    }
    // A value that the schema has no name for arrives as its number.
    String form = "Enums[\"" + type.getFullName() + "\"] | number";
    return new Forms(form, form);
  }

  private Forms forms(Descriptor type) {
    if (WellKnownTypes.hasJsonForm(type)) {
      Forms special = JSON_FORMS.get(type.getName());
      return special != null ? special : element(type.getFields().get(0));
    }
    if (seen.add(type)) {
      pending.add(type);
    }
    String key = "[\"" + type.getFullName() + "\"]";
    return new Forms("Messages" + key, "Inputs" + key);
  }

  private String comment(GenericDescriptor declaration, String indent) {
    String text = schema.comment(declaration).replace("*/", "*\\/").replaceAll("\\s+", " ");
    return text.isEmpty() ? "" : indent + "/** " + text + " */\n";
  }

  private static String of(String generic, String arguments) {
    return generic + "<" + arguments + ">";
  }
}

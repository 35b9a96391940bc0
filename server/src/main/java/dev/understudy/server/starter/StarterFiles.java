package dev.understudy.server.starter;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InputFiles;
import dev.understudy.input.Position;
import dev.understudy.message.Samples;
import dev.understudy.schema.Schema;
import dev.understudy.scripts.Scripts;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Stubs and a script that answer every method of a schema, for the user to edit. */
public final class StarterFiles {
  private static final String DECLARATIONS = "understudy.d.ts";
  private static final String SCRIPT = "handlers.js";

  private final Schema schema;

  /** The files for a schema. */
  public StarterFiles(Schema schema) {
    this.schema = schema;
  }

  /** Each file's text by its name: a stub file for each service, a script, and its types. */
  public Map<String, String> byName() {
    Map<String, String> files = new LinkedHashMap<>();
    for (ServiceDescriptor service : schema.services()) {
      if (service.getMethods().isEmpty()) {
        continue;
      }
      // By full name, so that a service added later cannot take an earlier one's file.
      String name = service.getFullName() + ".yaml";
      for (int n = 2; isTaken(name, files.keySet()); n++) {
        name = "stubs-" + n + "." + service.getFullName() + ".yaml";
      }
      files.put(name, stubs(service));
    }
    files.put(SCRIPT, script());
    files.put(DECLARATIONS, Scripts.declarations(schema));
    return files;
  }

  /** Some file systems ignore case, and a name such as {@code buf.X.yaml} would never be loaded. */
  private static boolean isTaken(String name, Set<String> names) {
    return InputFiles.isPassedOver(Path.of(name))
        || names.stream().anyMatch(name::equalsIgnoreCase);
  }

  private String stubs(ServiceDescriptor service) {
    StringBuilder text =
        new StringBuilder(
            """
            # The first stub that matches a call answers it. To match only some calls, put
            # `when: {field: value}` beside a reply. Calls that match none go to handlers.js.
            """);
    for (MethodDescriptor method : service.getMethods()) {
      Map<String, Object> reply =
          Map.of("reply", Samples.filled(method.getOutputType(), Samples.MAX_DEPTH));
      boolean plays = method.isServerStreaming() && !method.isClientStreaming();
      Object stub = plays ? Map.of("stream", List.of(reply)) : reply;
      text.append("\n# ").append(signature(method)).append('\n');
      text.append(Documents.toYaml(node(Map.of(Schema.nameOf(method), List.of(stub)))));
    }
    return text.toString();
  }

  private String script() {
    String handlers =
        schema.services().stream()
            .flatMap(service -> service.getMethods().stream())
            .map(StarterFiles::handler)
            .collect(Collectors.joining("\n"));
    return """
        // @ts-check
        /// <reference path="./%s" />
        // Stubs answer first: remove or narrow a method's stub, and its function here takes over.
        // To fail a call: throw new RpcError("NOT_FOUND", "no such thing").
        import { RpcError } from "understudy";

        /** @type {import("understudy").Handlers} */
        export default {
        %s};
        """
        .formatted(DECLARATIONS, handlers);
  }

  private static String handler(MethodDescriptor method) {
    String reply = literal(Samples.filled(method.getOutputType(), 1));
    String name = Schema.nameOf(method);
    String lines;
    if (!method.isClientStreaming()) {
      lines = (method.isServerStreaming() ? "yield " : "return ") + reply + ";";
    } else if (method.isServerStreaming()) {
      lines = "for await (const request of requests) {\n      yield " + reply + ";\n    }";
    } else {
      lines =
          "for await (const request of requests) console.log(request);\n    return " + reply + ";";
    }
    return String.format(
        "  async %s\"%s\"(%s, call) {\n    %s\n  },\n",
        method.isServerStreaming() ? "*" : "",
        name,
        method.isClientStreaming() ? "requests" : "request",
        lines);
  }

  private static String literal(Object sample) {
    if (sample instanceof List<?> list) {
      return list.stream().map(StarterFiles::literal).collect(Collectors.joining(", ", "[", "]"));
    }
    if (sample instanceof Map<?, ?> map && !map.isEmpty()) {
      return map.entrySet().stream()
          .map(entry -> key(entry.getKey().toString()) + ": " + literal(entry.getValue()))
          .collect(Collectors.joining(", ", "{ ", " }"));
    }
    return Documents.toJson(node(sample));
  }

  private static String key(String name) {
    return name.matches("[A-Za-z]\\w*") ? name : "[" + literal(name) + "]";
  }

  private static String signature(MethodDescriptor method) {
    return (method.isClientStreaming() ? "Takes a stream of " : "Takes ")
        + method.getInputType().getFullName()
        + method.getInputType().getFields().stream()
            .map(FieldDescriptor::getName)
            .collect(Collectors.joining(", ", " {", "}"));
  }

  private static Node node(Object value) {
    return Nodes.from(value, Position.of(""));
  }
}

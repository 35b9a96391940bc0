package dev.understudy.scripts;

import com.google.common.collect.ImmutableMap;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.document.Documents;
import dev.understudy.message.Samples;
import dev.understudy.schema.Schema;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A script that answers every method of a schema, for the user to edit. */
final class StarterScript {
  private static final String DECLARATIONS = "understudy.d.ts";

  private StarterScript() {}

  /** The script and its types: texts by name. */
  static Map<String, String> of(Schema schema) {
    return ImmutableMap.of(
        "handlers.js", script(schema), DECLARATIONS, Scripts.declarations(schema));
  }

  private static String script(Schema schema) {
    String handlers =
        Schema.methodsOf(schema.services()).stream()
            .map(method -> handler(method, schema))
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

  private static String handler(MethodDescriptor method, Schema schema) {
    String reply = literal(Samples.reply(method, schema, 1));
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
      return list.stream().map(StarterScript::literal).collect(Collectors.joining(", ", "[", "]"));
    }
    if (sample instanceof Map<?, ?> map && !map.isEmpty()) {
      return map.entrySet().stream()
          .map(entry -> key(entry.getKey().toString()) + ": " + literal(entry.getValue()))
          .collect(Collectors.joining(", ", "{ ", " }"));
    }
    return Documents.valueToJson(sample);
  }

  private static String key(String name) {
    return name.matches("[A-Za-z]\\w*") ? name : "[" + literal(name) + "]";
  }
}

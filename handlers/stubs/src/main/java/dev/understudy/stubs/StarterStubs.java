package dev.understudy.stubs;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.document.Documents;
import dev.understudy.document.Nodes;
import dev.understudy.input.InputFiles;
import dev.understudy.message.Samples;
import dev.understudy.schema.Schema;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Stubs that answer every method of a schema, for the user to edit. */
final class StarterStubs {
  private StarterStubs() {}

  /** A file for each service: texts by name. */
  static Map<String, String> of(Schema schema) {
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
      files.put(name, stubs(service, schema));
    }
    return files;
  }

  /** Some file systems ignore case, and a name such as {@code buf.X.yaml} would never be loaded. */
  private static boolean isTaken(String name, Set<String> names) {
    return InputFiles.isPassedOver(Path.of(name))
        || names.stream().anyMatch(name::equalsIgnoreCase);
  }

  private static String stubs(ServiceDescriptor service, Schema schema) {
    StringBuilder text =
        new StringBuilder(
            """
            # The first stub that matches a call answers it. To match only some calls, put
            # `when: {field: value}` beside a reply. Calls that match none go to handlers.js.
            """);
    for (MethodDescriptor method : service.getMethods()) {
      Map<String, Object> reply = Map.of("reply", Samples.reply(method, schema, Samples.MAX_DEPTH));
      boolean plays = method.isServerStreaming() && !method.isClientStreaming();
      Object stub = plays ? Map.of("stream", List.of(reply)) : reply;
      text.append("\n# ").append(signature(method)).append('\n');
      text.append(Documents.toYaml(Nodes.from(Map.of(Schema.nameOf(method), List.of(stub)))));
    }
    return text.toString();
  }

  private static String signature(MethodDescriptor method) {
    return (method.isClientStreaming() ? "Takes a stream of " : "Takes ")
        + method.getInputType().getFullName()
        + method.getInputType().getFields().stream()
            .map(FieldDescriptor::getName)
            .collect(Collectors.joining(", ", " {", "}"));
  }
}

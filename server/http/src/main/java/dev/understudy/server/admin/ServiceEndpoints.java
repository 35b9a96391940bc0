package dev.understudy.server.admin;

import static java.util.stream.Collectors.joining;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.GenericDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.message.MessagePrinter;
import dev.understudy.message.Samples;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import dev.understudy.schema.Topics;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** {@code /services} and {@code /methods}. */
record ServiceEndpoints(Administered server) {
  private static final int MAX_TYPES = 200;

  List<Endpoint> all() {
    return List.of(
        Endpoint.of("GET /services", this::services),
        Endpoint.of("GET /methods/{method}", this::method));
  }

  private Reply services(Query query) {
    server.control().refresh();
    Routes routes = server.engine().routes();
    return Reply.ok(
        Json.object(
            "services",
            routes.services().stream().map(service -> describe(service, routes)).toList()));
  }

  private Reply method(Query query) {
    server.control().refresh();
    Routes routes = server.engine().routes();
    Schema schema = routes.schema();
    MethodDescriptor method = Query.resolve(schema, query.variable(0), 404);
    Map<String, @Nullable Object> json = describe(method, routes);
    MessagePrinter printer = new MessagePrinter(schema);
    json.put("sampleRequest", Samples.blank(method.getInputType(), printer));
    json.put("sampleResponse", Samples.blank(method.getOutputType(), printer));
    json.put("types", types(method, schema));
    return Reply.ok(json);
  }

  private static Object describe(ServiceDescriptor service, Routes routes) {
    Map<String, @Nullable Object> json = Json.object("name", service.getFullName());
    json.put("file", service.getFile().getName());
    json.put("comment", routes.schema().comment(service));
    json.put(
        "methods", service.getMethods().stream().map(method -> describe(method, routes)).toList());
    return json;
  }

  private static Map<String, @Nullable Object> describe(MethodDescriptor method, Routes routes) {
    Map<String, @Nullable Object> json =
        Json.object(
            "name",
            Topics.isTopic(method) ? Topics.nameOf(method) : method.getName(),
            "method",
            Schema.nameOf(method));
    json.put("comment", routes.schema().comment(method));
    json.put("requestType", method.getInputType().getFullName());
    json.put("responseType", method.getOutputType().getFullName());
    json.put("clientStreaming", method.isClientStreaming());
    json.put("serverStreaming", method.isServerStreaming());
    json.put("answeredBy", routes.describe(method));
    return json;
  }

  /** The messages and enums that a method uses, nearest first. */
  private static Map<String, Object> types(MethodDescriptor method, Schema schema) {
    Map<String, Object> types = new LinkedHashMap<>();
    Deque<GenericDescriptor> next =
        new ArrayDeque<>(List.of(method.getInputType(), method.getOutputType()));
    while (!next.isEmpty() && types.size() < MAX_TYPES) {
      GenericDescriptor type = next.removeFirst();
      if (types.containsKey(type.getFullName())) {
        continue;
      }
      Map<String, @Nullable Object> json = Json.object("comment", schema.comment(type));
      if (type instanceof Descriptor message) {
        json.put(
            "fields",
            message.getFields().stream().map(field -> field(field, schema, next::add)).toList());
      } else if (type instanceof EnumDescriptor constants) {
        json.put("values", constants.getValues().stream().map(GenericDescriptor::getName).toList());
      }
      types.put(type.getFullName(), json);
    }
    return types;
  }

  private static Object field(
      FieldDescriptor field, Schema schema, Consumer<GenericDescriptor> uses) {
    OneofDescriptor oneof = field.getRealContainingOneof();
    Map<String, @Nullable Object> json =
        Json.object("name", field.getName(), "number", field.getNumber());
    json.put("type", typeName(field, uses));
    json.put("repeated", field.isRepeated() && !field.isMapField());
    json.put("oneof", oneof == null ? null : oneof.getName());
    json.put("comment", schema.comment(field));
    return json;
  }

  private static String typeName(FieldDescriptor field, Consumer<GenericDescriptor> uses) {
    if (field.isMapField()) {
      return field.getMessageType().getFields().stream()
          .map(part -> typeName(part, uses))
          .collect(joining(", ", "map<", ">"));
    }
    GenericDescriptor type =
        switch (field.getJavaType()) {
          case MESSAGE -> field.getMessageType();
          case ENUM -> field.getEnumType();
          default -> null;
        };
    if (type == null) {
      return field.getType().name().toLowerCase(Locale.ROOT);
    }
    uses.accept(type);
    return type.getFullName();
  }
}

package dev.understudy.stubs;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.understudy.testing.RandomMessages;
import io.grpc.CallOptions;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.stub.ClientCalls;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** In any schema, a field that an expression copies comes through unchanged, however it is read. */
class CopyTest {
  private static final List<String> KEYS =
      List.of(
          "int32 int64 uint32 uint64 sint32 sint64 fixed32 fixed64 sfixed32 sfixed64 bool string"
              .split(" "));

  private static final List<String> TYPES =
      Stream.of(
              KEYS.stream(),
              Stream.of("float", "double", "bytes", "Shade", "Shade", "Book"),
              Stream.of(
                      "Any Any Any Timestamp Duration FieldMask Empty Struct Value Value ListValue NullValue BoolValue BytesValue StringValue FloatValue DoubleValue Int32Value Int64Value UInt32Value UInt64Value"
                          .split(" "))
                  .map(name -> "google.protobuf." + name))
          .flatMap(Function.identity())
          .toList();

  /** Each reads the field F of the request. */
  private static final List<String> ACCESSES =
      List.of(
          "request.F",
          "(request.F)",
          "request.J",
          "dyn(request).F",
          "request.?F",
          "requests[0].F",
          "index == 0 ? request.F : request.F",
          "[request.F][0]",
          "{'k': request.F}.k",
          "{'k': request}['k'].F",
          "{string(index): request.F}['0']",
          "cel.bind(r, request, r.F)",
          "cel.bind(v, request.F, v)",
          "requests.map(r, r.F)[0]",
          "request.?F.orValue(request.F)",
          "optional.of(request).value().F",
          "M{F: request.F}.F",
          "[request].filter(r, true).sortBy(r, 1).distinct()[0].F",
          "[[request]].flatten().first().value().F");

  private static final List<String> LIST_ACCESSES =
      List.of(
          "request.F.map(x, x)",
          "request.F.filter(x, true) + []",
          "request.F.reverse().reverse()",
          "lists.range(size(request.F)).map(i, request.F[i])",
          "request.F.slice(0, size(request.F))",
          "request.F.sortBy(x, 0)");

  private record Field(String name, String declaration, boolean isList) {}

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11})
  void byEveryFormOfAccess(int seed) {
    Random random = new Random(seed);
    boolean proto2 = seed % 3 == 0;
    List<Field> fields =
        IntStream.rangeClosed(1, 14).mapToObj(number -> field(number, proto2, random)).toList();
    try (Stage stage = new Stage(proto(fields, proto2))) {
      Descriptor type = stage.schema.message("M");
      RandomMessages messages = new RandomMessages(seed, true, stage.schema.files());
      List<DynamicMessage> requests =
          Stream.generate(() -> decode(stage, messages.next(type).toByteArray()))
              .limit(25)
              .toList();

      List<String> replies = new ArrayList<>(List.of("\"${request}\""));
      ACCESSES.forEach(access -> replies.add(reply(fields, field -> access)));
      LIST_ACCESSES.forEach(
          access -> replies.add(reply(fields, field -> field.isList() ? access : "request.F")));
      replies.add(
          fields.stream()
              .map(field -> spell("'F': request.F", field))
              .collect(joining(", ", "\"${{", "}}\"")));
      for (String reply : replies) {
        stage.serve("Say: {reply: " + reply + "}");
        for (DynamicMessage request : requests) {
          assertThat(call(stage, request)).as(reply).isEqualTo(request);
        }
      }
    }
  }

  /** Brackets make CEL read what is otherwise read without it. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3})
  void readingWithoutCelAgreesWithCel(int seed) {
    Random random = new Random(seed);
    String proto =
        proto(List.of(), true)
            .replace(
                "message M {",
                """
        message M { optional string text = 1 [default = "x"]; optional bool flag = 2; optional Shade shade = 3; optional int32 small = 4 [default = 5];
          optional int64 large = 5; optional M child = 6; optional string bare = 7; optional uint32 unsigned = 8;
        """);
    List<String> sources = List.of("text", "flag", "shade", "small", "large", "bare");
    try (Stage stage = new Stage(proto)) {
      RandomMessages messages = new RandomMessages(seed, true, stage.schema.files());
      for (int i = 0; i < 25; i++) {
        String source = sources.get(random.nextInt(sources.size()));
        List<String> targets = new ArrayList<>(List.of("text", "bare"));
        targets.addAll(
            source.equals("flag")
                ? List.of("flag")
                : source.matches("small|large")
                    ? List.of("small", "large", "unsigned")
                    : List.of());
        String stub =
            "Say: {reply: {%s: '${READ}', child: {bare: '<${READ}>'}}}"
                .formatted(targets.get(random.nextInt(targets.size())));
        String read = "request." + "child.".repeat(random.nextInt(2)) + source;
        List<DynamicMessage> requests =
            Stream.generate(() -> messages.next(stage.schema.message("M"))).limit(10).toList();

        assertThat(outcomes(stage, stub.replace("READ", read), requests))
            .as(read + " in " + stub)
            .isEqualTo(outcomes(stage, stub.replace("READ", "(" + read + ")"), requests));
      }
    }
  }

  private static List<String> outcomes(Stage stage, String stub, List<DynamicMessage> requests) {
    stage.serve(stub);
    return requests.stream()
        .map(
            request -> {
              try {
                return call(stage, request).toString();
              } catch (StatusRuntimeException e) {
                return e.getMessage();
              }
            })
        .toList();
  }

  private static Field field(int number, boolean proto2, Random random) {
    String type = TYPES.get(random.nextInt(TYPES.size()));
    String name = "field_x" + number;
    String rest = " " + name + " = " + number + ";";
    return switch (random.nextInt(5)) {
      case 0 -> new Field(name, "repeated " + type + rest, true);
      case 1 ->
          new Field(
              name,
              "map<" + KEYS.get(random.nextInt(KEYS.size())) + ", " + type + ">" + rest,
              false);
      case 2 -> new Field(name, "oneof choice" + number + " { " + type + rest + " }", false);
      default ->
          new Field(name, (proto2 || random.nextBoolean() ? "optional " : "") + type + rest, false);
    };
  }

  private static String proto(List<Field> fields, boolean proto2) {
    return """
        syntax = "%s";
        package values;
        %s
        service Echo { rpc Say(M) returns (M); }
        enum Shade { PALE = 0; DARK = 2; LOW = -1; }
        message Book { optional uint32 pages = 1; repeated Shade shades = 2; optional google.protobuf.Any note = 3; }
        message M { %s }
        """
        .formatted(
            proto2 ? "proto2" : "proto3",
            Stream.of("any", "duration", "empty", "field_mask", "struct", "timestamp", "wrappers")
                .map(file -> "import 'google/protobuf/" + file + ".proto';")
                .collect(joining()),
            fields.stream().map(Field::declaration).collect(joining("\n")));
  }

  private static String reply(List<Field> fields, Function<Field, String> access) {
    return fields.stream()
        .map(field -> spell("F: \"${" + access.apply(field) + "}\"", field))
        .collect(joining(", ", "{", "}"));
  }

  private static String spell(String text, Field field) {
    return text.replace("F", field.name()).replace("J", field.name().replace("_x", "X"));
  }

  private static DynamicMessage call(Stage stage, DynamicMessage request) {
    var marshaller = ProtoUtils.marshaller(request.getDefaultInstanceForType());
    var method =
        io.grpc.MethodDescriptor.newBuilder(marshaller, marshaller)
            .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
            .setFullMethodName("values.Echo/Say")
            .build();
    return ClientCalls.blockingUnaryCall(
        stage.client.channel(), method, CallOptions.DEFAULT, request);
  }

  private static DynamicMessage decode(Stage stage, byte[] bytes) {
    try {
      return DynamicMessage.parseFrom(stage.schema.message("M"), bytes);
    } catch (InvalidProtocolBufferException e) {
      throw new AssertionError(e);
    }
  }
}

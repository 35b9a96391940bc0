package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A value of any type must come through an expression unchanged, wherever it is held. */
class EchoTest {
  private static final String PROTO =
      """
      syntax = "proto3";
      import "google/protobuf/duration.proto";
      import "google/protobuf/field_mask.proto";
      import "google/protobuf/struct.proto";
      import "google/protobuf/timestamp.proto";
      import "google/protobuf/wrappers.proto";
      service Echo { rpc Say(M) returns (M); }
      enum E { ZERO = 0; LOW = -1; }
      message Inner { uint32 n = 1; }
      message M {
        TYPE one = 1;
        repeated TYPE many = 2;
        map<string, TYPE> by_name = 3;
        map<KEY, TYPE> by_key = 4;
        repeated M children = 5;
      }
      """;

  private static final String STUB =
      """
      Say:
        if: request.one == request.many[0] && request.one in request.many && request.by_name.a == request.one
        reply:
          one: ${request.by_name['a']}
          many: ${request.many}
          by_name: ${request.by_name}
          by_key: ${request.by_key}
          children: "${request.children.map(child, {'one': child.one})}"
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      int32 | -2147483648 | int32 | -1
      sint64 | '-9223372036854775808' | sfixed64 | -9223372036854775808
      uint32 | 4294967295 | uint32 | 4294967295
      fixed32 | 4294967295 | fixed32 | 2147483648
      uint64 | '18446744073709551615' | uint64 | 18446744073709551615
      fixed64 | '9223372036854775808' | fixed64 | 9223372036854775808
      float | 0.1 | uint32 | 4294967295
      double | 'Infinity' | bool | true
      string | 'null' | uint64 | 1
      bytes | 'AP8A' | uint32 | 1
      E | 'LOW' | uint32 | 1
      Inner | {'n':4294967295} | uint32 | 1
      google.protobuf.UInt32Value | 4294967295 | string | 007
      google.protobuf.UInt64Value | '18446744073709551615' | string | null
      google.protobuf.FloatValue | 0.1 | uint32 | 1
      google.protobuf.BytesValue | 'AP8A' | int64 | 1
      google.protobuf.Timestamp | '0001-01-01T00:00:00.000000001Z' | uint32 | 1
      google.protobuf.Duration | '-0.000000001s' | uint32 | 1
      google.protobuf.FieldMask | 'a.bC' | int32 | 1
      google.protobuf.Value | {'a':[1.5,null]} | uint32 | 1
      """)
  void comesThroughUnchanged(String type, String value, String keyType, String key) {
    String message =
        "{'one':V,'many':[V],'by_name':{'a':V},'by_key':{'K':V},'children':[{'one':V}]}"
            .replace("K", key)
            .replace("V", value);

    try (Stage stage = new Stage(PROTO.replace("TYPE", type).replace("KEY", keyType))) {
      assertThat(stage.serve(STUB).call("Say", message).reply()).isEqualTo(message);
    }
  }
}

package dev.understudy.stubs;

/** A schema with a field of every kind, and a method of every kind. */
final class Lab {
  static final String PROTO =
      """
      syntax = "proto3";
      package lab;
      import "google/protobuf/any.proto";
      import "google/protobuf/duration.proto";
      import "google/protobuf/empty.proto";
      import "google/protobuf/struct.proto";
      import "google/protobuf/timestamp.proto";
      import "google/protobuf/wrappers.proto";

      service Lab {
        rpc One(Thing) returns (Thing);
        rpc Down(Thing) returns (stream Thing);
        rpc Up(stream Thing) returns (Thing);
        rpc Both(stream Thing) returns (stream Thing);
        rpc Now(google.protobuf.Empty) returns (google.protobuf.Timestamp);
        rpc Shout(google.protobuf.StringValue) returns (google.protobuf.StringValue);
      }
      enum Color { NONE = 0; RED = 1; BLUE = 2; }
      message Part { string name = 1; bytes data = 2; int32 size = 3; }
      message Thing {
        int64 id = 1;
        uint64 big = 2;
        int32 count = 3;
        optional int32 level = 4;
        float ratio = 5;
        double weight = 6;
        bool flag = 7;
        string text = 8;
        string display_name = 9;
        bytes blob = 10;
        Color color = 11;
        Part part = 12;
        repeated Part parts = 13;
        repeated int32 numbers = 14;
        map<string, string> labels = 15;
        map<int64, Part> by_id = 16;
        oneof choice { string word = 17; int32 number = 18; }
        google.protobuf.Int64Value limit = 19;
        google.protobuf.BoolValue maybe = 20;
        google.protobuf.Timestamp at = 21;
        google.protobuf.Duration wait = 22;
        google.protobuf.Struct extra = 23;
        google.protobuf.Any any = 24;
        Thing child = 25;
        uint32 small = 26;
        map<bool, string> by_flag = 27;
      }
      """;

  /** Not imported by the service's file. */
  static final String ELSEWHERE =
      """
      syntax = "proto3";
      package other;
      message Note { string body = 1; int32 rank = 2; }
      """;

  private Lab() {}

  static Stage stage() {
    return new Stage(PROTO, ELSEWHERE);
  }
}

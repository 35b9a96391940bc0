package dev.understudy.server.admin;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.schema.SchemaLoader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The files that the admin API's tests serve. */
public final class Shop {
  private static final String PROTO =
      """
        syntax = "proto3";
        package shop;
        import "google/protobuf/timestamp.proto";

        // Takes orders.
        service Orders {
          // Finds one.
          rpc Get(GetRequest) returns (Order);
          rpc Cancel(GetRequest) returns (Order);
          rpc Watch(GetRequest) returns (stream Order);
        }
        message GetRequest {
          // Which one.
          int64 id = 1;
          string customer = 2;
        }
        message Order {
          int64 id = 1;
          string note = 2;
          repeated Order parts = 3;
          map<string, State> states = 4;
          google.protobuf.Timestamp placed = 5;
        }
        enum State {
          NEW = 0;
          SHIPPED = 1;
        }
        """;

  private Shop() {}

  /** A method whose types those of the added schemas share. */
  public static MethodDescriptor get() {
    return new SchemaLoader().text("shop.proto", PROTO).load().method("Get");
  }

  public static Path writeTo(Path folder) throws IOException {
    Files.writeString(folder.resolve("shop.proto"), PROTO);
    Files.writeString(folder.resolve("shop.yaml"), "Cancel: {id: filed, reply: {note: filed}}\n");
    return folder;
  }
}

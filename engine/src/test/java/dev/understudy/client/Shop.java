package dev.understudy.client;

import dev.understudy.call.Answerer;
import dev.understudy.call.Call;
import dev.understudy.call.Handler;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import dev.understudy.engine.Engine;
import dev.understudy.grpc.GrpcServer;
import dev.understudy.journal.RecordedCall;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import io.grpc.Status;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Consumer;

/** A real server with one method of each kind, for tests of the client and of Java handlers. */
public final class Shop implements AutoCloseable {
  public static final Schema SCHEMA =
      new SchemaLoader()
          .text(
              "shop.proto",
              """
              syntax = "proto3";
              package shop;
              import "google/protobuf/empty.proto";
              import "google/protobuf/wrappers.proto";
              message Item { int32 id = 1; string display_name = 2; }
              service Items {
                rpc Get(Item) returns (Item);
                rpc Watch(Item) returns (stream Item);
                rpc Upload(stream Item) returns (Item);
                rpc Chat(stream Item) returns (stream Item);
                rpc Delete(Item) returns (google.protobuf.Empty);
                rpc Shout(google.protobuf.StringValue) returns (google.protobuf.StringValue);
                rpc Count(Item) returns (Item);
              }
              service Shelves { rpc Count(Item) returns (Item); }
              """)
          .load();

  public record Item(int id, String displayName) {}

  public final Engine engine = new Engine(Routes.builder(SCHEMA).build());
  private final GrpcServer server;

  public Shop() {
    try {
      server = GrpcServer.builder(engine).start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public int port() {
    return server.address().getPort();
  }

  public void route(Consumer<Routes.Builder> setUp) {
    Routes.Builder routes = Routes.builder(SCHEMA);
    setUp.accept(routes);
    engine.replaceRoutes(routes.build());
  }

  void answer(String method, Handler handler) {
    route(routes -> routes.handler(method, new Answerer("test", method), handler));
  }

  public List<RecordedCall> calls() {
    return engine.journal().read(null, null).calls();
  }

  public RecordedCall lastCall() {
    return calls().get(calls().size() - 1);
  }

  /** Sends each request back, and ends when the client does. */
  public static void echo(Call call) {
    call.receive(
        new Receiver() {
          @Override
          public void onMessage(Payload request) {
            call.send(request);
            call.receive(this);
          }

          @Override
          public void onEnd() {
            call.close(Status.OK);
          }
        });
  }

  /** Sends the request back for as long as the client keeps up. */
  public static void flood(Call call) {
    call.receive(request -> flood(call, request));
  }

  private static void flood(Call call, Payload reply) {
    while (call.isReady()) {
      call.send(reply);
    }
    call.whenReady(() -> flood(call, reply));
  }

  @Override
  public void close() {
    engine.close();
    server.close();
  }
}

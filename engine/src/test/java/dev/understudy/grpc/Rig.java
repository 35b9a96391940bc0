package dev.understudy.grpc;

import static org.awaitility.Awaitility.await;

import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Message;
import dev.understudy.call.Answerer;
import dev.understudy.call.Call;
import dev.understudy.call.Handler;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import dev.understudy.engine.Engine;
import dev.understudy.journal.Journal;
import dev.understudy.journal.RecordedCall;
import dev.understudy.message.Messages;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.state.StateStore;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** A real server, and a plain client for it, whose handlers each test supplies. */
final class Rig implements AutoCloseable {
  static final String PROTO =
      """
      syntax = "proto3";
      package rig;
      // Has a method of each kind.
      service Rig {
        rpc One(Note) returns (Note);
        rpc Down(Note) returns (stream Note);
        rpc Up(stream Note) returns (Note);
        rpc Both(stream Note) returns (stream Note);
      }
      message Note { string text = 1; Note next = 2; }
      enum Mood { CALM = 0; }
      """;
  static final Schema SCHEMA = new SchemaLoader().text("rig.proto", PROTO).load();

  /** Sends each request back as it comes, and reads on only while the client keeps up. */
  static final Handler ECHO = Rig::echo;

  final Engine engine;
  final GrpcServer server;
  final TestClient client;

  Rig() {
    this(new Journal(), builder -> builder);
  }

  Rig(Journal journal, UnaryOperator<GrpcServer.Builder> settings) {
    engine = new Engine(Routes.builder(SCHEMA).build(), journal, StateStore.inMemory());
    try {
      server = settings.apply(GrpcServer.builder(engine)).start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    client = TestClient.connect(port(), files());
  }

  static List<FileDescriptor> files() {
    return Stream.concat(
            SCHEMA.files().stream(),
            SCHEMA.builtInServices().stream().map(service -> service.getFile()))
        .toList();
  }

  static Message note(String text) {
    return new Messages(SCHEMA).from(Map.of("text", text), SCHEMA.findMessage("rig.Note"));
  }

  static String text(Payload note) {
    return (String) note.message().getField(note.type().findFieldByName("text"));
  }

  /** Routes in which one handler answers all four methods. */
  static Routes.Builder routes(Handler handler) {
    Routes.Builder routes = Routes.builder(SCHEMA);
    Stream.of("One", "Down", "Up", "Both")
        .forEach(method -> routes.handler(method, new Answerer("test", method), handler));
    return routes;
  }

  int port() {
    return server.address().getPort();
  }

  TestClient serve(Handler handler) {
    return serve(routes(handler));
  }

  TestClient serve(Routes.Builder routes) {
    engine.replaceRoutes(routes.build());
    engine.journal().clearAll();
    return client;
  }

  List<RecordedCall> calls() {
    return engine.journal().read(null, null).calls();
  }

  RecordedCall onlyCall() {
    await().until(() -> calls().size() == 1);
    return calls().get(0);
  }

  @Override
  public void close() {
    client.close();
    engine.close();
    server.close();
  }

  private static void echo(Call call) {
    call.receive(
        new Receiver() {
          @Override
          public void onMessage(Payload request) {
            call.send(request);
            if (call.method().isServerStreaming()) {
              call.whenReady(() -> call.receive(this));
            } else {
              call.close(Status.OK);
            }
          }

          @Override
          public void onEnd() {
            call.close(Status.OK);
          }
        });
  }
}

package dev.understudy.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.call.Call;
import dev.understudy.client.Client;
import io.grpc.Status;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Events together with the other features. */
class EventsTest {
  @TempDir Path folder;

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private UnderstudyBuilder books() throws IOException {
    return Understudy.builder()
        .protos(
            write(
                "books.proto",
                """
        syntax = "proto3";
        import "google/api/field_behavior.proto";
        message Book { string id = 1; string title = 2; string pin = 3 [(google.api.field_behavior) = INPUT_ONLY]; }
        message BookId { string id = 1; }
        service Books {
          rpc CreateBook(Book) returns (Book);
          rpc UpdateBook(Book) returns (Book);
          rpc DeleteBook(BookId) returns (BookId);
          rpc Lend(Book) returns (Book);
        }
        """))
        .topics("{book.new: Book, book.changed: Book, book.gone: Book}");
  }

  @Test
  void theKitPublishesAndVerifies() throws IOException {
    try (Understudy server = books().fake().start()) {
      server.stub("*").error(Status.ABORTED);
      server.publish("book.new", "é", "{title: a}", Map.of("source", "test"));
      server.publish("book.new", Map.of("title", "b"));
      server.verify("topic/book.new").times(2);
      server.verify("topic/book.new").when("{title: a}").times(1);
      assertThatThrownBy(() -> server.publish("book.nwe", "{}"))
          .hasMessageContaining("did you mean \"book.new\"");
    }
  }

  @Test
  void aResourcePublishesItsChanges() throws IOException {
    try (Understudy server =
        books()
            .crud("{Book: {publish: {create: book.new, update: book.changed, delete: book.gone}}}")
            .start()) {
      server.client().call("CreateBook", "{id: x, title: a, pin: secret}").join().orThrow();
      server.client().call("UpdateBook", "{id: x, title: b}").join().orThrow();
      assertThat(server.client().call("UpdateBook", "{id: y}").join().status().isOk()).isFalse();
      server.client().call("DeleteBook", "{id: x}").join().orThrow();
      server.verify("topic/book.new").whenExactly("{id: x, title: a}").times(1);
      server.verify("topic/book.changed").times(1);
      server.verify("topic/book.gone").when("{id: x, title: b}").times(1);
    }
  }

  /** Publishes from Java. */
  public static final class Lender {
    public CompletableFuture<Map<String, String>> lend(Map<String, Object> book, Call call) {
      return call.publish("book.gone", book).thenApply(done -> Map.of());
    }
  }

  @Test
  void aJavaHandlerPublishes() throws IOException {
    try (Understudy server = books().handler(new Lender()).start()) {
      server.client().call("Lend", "{id: x}").join().orThrow();
      server.verify("topic/book.gone").when("{id: x}").times(1);
    }
  }

  @Test
  void theAdminApiAndAClientByReflectionPublish() throws Exception {
    try (Understudy server = books().http().start();
        Client client = Client.connect(server.target())) {
      client.call("topic/book.new", "{id: x}").join().orThrow();
      HttpResponse<String> answer =
          HttpClient.newHttpClient()
              .send(
                  HttpRequest.newBuilder(
                          URI.create(server.httpUrl() + "/__admin/api/topics/book.new"))
                      .header("content-type", "application/json")
                      .POST(
                          HttpRequest.BodyPublishers.ofString(
                              "{\"key\": \"k\", \"value\": {\"id\": \"x\"}}"))
                      .build(),
                  HttpResponse.BodyHandlers.ofString());
      assertThat(answer.statusCode()).as(answer.body()).isEqualTo(204);
      server.verify("topic/book.new").when("{id: x}").times(2);
    }
  }
}

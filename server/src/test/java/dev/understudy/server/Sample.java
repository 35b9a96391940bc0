package dev.understudy.server;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A small schema and its stubs, for tests of the command line. */
final class Sample {
  static final String PROTO =
      """
      syntax = "proto3";
      package books;
      import "google/protobuf/timestamp.proto";
      service Books {
        rpc Get(Query) returns (Book);
        rpc Follow(Query) returns (stream Book);
      }
      message Query { int64 id = 1; }
      message Book { string title = 1; google.protobuf.Timestamp added = 2; }
      """;

  private Sample() {}

  static String replying(String title) {
    return "Get: {reply: {title: " + title + "}}\n";
  }

  static Path write(Path folder, String name, String text) {
    try {
      Path file = folder.resolve(name);
      Files.createDirectories(file.getParent());
      return Files.writeString(file, text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

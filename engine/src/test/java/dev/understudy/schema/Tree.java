package dev.understudy.schema;

import static dev.understudy.schema.Fixtures.proto3;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import dev.understudy.input.Problems;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** A folder of files for a test to load. */
record Tree(Path root) {
  /** Writes a proto3 file. */
  Path proto(String name, String body) {
    return file(name, proto3(body));
  }

  Path file(String name, String text) {
    return Fixtures.write(root.resolve(name), text);
  }

  /** Writes a zip without entries for folders, from names and texts in turn. */
  Path zip(String name, String... namesAndTexts) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (int i = 0; i < namesAndTexts.length; i += 2) {
        zip.putNextEntry(new ZipEntry(namesAndTexts[i]));
        zip.write(namesAndTexts[i + 1].getBytes(UTF_8));
      }
    }
    return Fixtures.write(root.resolve(name), bytes.toByteArray());
  }

  Path descriptorSet(String name, List<FileDescriptorProto> files) {
    return Fixtures.write(
        root.resolve(name), FileDescriptorSet.newBuilder().addAllFile(files).build().toByteArray());
  }

  SchemaLoader loader(String... paths) {
    SchemaLoader loader = new SchemaLoader();
    for (String path : paths) {
      loader.path(root.resolve(path));
    }
    return loader;
  }

  Schema load(String... paths) {
    return loader(paths).load();
  }

  /** The problems of loading, with paths from the root. */
  List<String> problems(String... paths) {
    return Fixtures.problems(loader(paths)).stream().map(this::shorten).toList();
  }

  /** The notes of a load that succeeds, with paths from the root. */
  List<String> notes(String... paths) {
    Problems notes = new Problems();
    loader(paths).load(notes);
    return notes.notes().stream().map(note -> shorten(note.toString())).toList();
  }

  String shorten(String text) {
    return text.replace(root + File.separator, "").replace(root.toString(), ".");
  }
}

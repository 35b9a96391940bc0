package dev.understudy.proxy;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.document.Documents;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.stubs.reading.RecordingText;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The folder of recordings. The first line of each holds a checksum of the rest, which is how a
 * file that may be replaced is told from one that a user wrote or edited.
 */
final class RecordingFolder {

  /** Leaves room for the heading, within what the server can load. */
  static final int MAX_BYTES = Documents.MAX_BYTES - 1024;

  private final Path folder;

  /** A place to write to, and the recording that is there now, if any. */
  record Slot(Path file, @Nullable String text) {}

  RecordingFolder(Path folder) {
    this.folder = folder;
    try {
      if (Files.isDirectory(folder)
          ? Files.isWritable(folder)
          : Files.isWritable(Files.createDirectories(folder))) {
        return;
      }
    } catch (IOException e) {
      throw unusable(Files.exists(folder) ? "it is not a folder" : "it cannot be created");
    }
    throw unusable("it is read-only");
  }

  /** The first name that is free or ours. Each sorts after the last, so a user's file wins. */
  Slot find(MethodDescriptor method, String suffix) throws IOException {
    Path service = folder.resolve(method.getService().getFullName());
    for (int copy = 1; ; copy++) {
      Path file =
          service.resolve(method.getName() + suffix + (copy == 1 ? "" : "_" + copy) + ".yaml");
      boolean free = !Files.exists(file, LinkOption.NOFOLLOW_LINKS);
      String text = free ? null : readIfOurs(file);
      if (free || text != null) {
        return new Slot(file, text);
      }
    }
  }

  /** Writes under a hidden name first, so that no reader ever sees half a file. */
  static void write(Slot slot, String text) throws IOException {
    byte[] bytes = RecordingText.headed(text).getBytes(StandardCharsets.UTF_8);
    if (bytes.length > MAX_BYTES) {
      throw tooLarge();
    }
    Path draft = slot.file().resolveSibling("." + UUID.randomUUID() + ".tmp");
    Files.createDirectories(requireNonNull(draft.getParent()));
    try {
      Files.write(draft, bytes, StandardOpenOption.CREATE_NEW);
      if (slot.text() == null) {
        Files.move(draft, slot.file());
      } else if (slot.text().equals(readIfOurs(slot.file()))) {
        Files.move(draft, slot.file(), StandardCopyOption.ATOMIC_MOVE);
      } else {
        throw new IllegalArgumentException(slot.file() + " was edited meanwhile");
      }
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  static IllegalArgumentException tooLarge() {
    return new IllegalArgumentException("its file would be over the limit of 64 MiB");
  }

  static @Nullable String readIfOurs(Path file) throws IOException {
    if (!Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
        || Files.size(file) > Documents.MAX_BYTES) {
      return null;
    }
    // Git may have changed the line ends, which is no edit.
    String all = new String(Files.readAllBytes(file), StandardCharsets.UTF_8).replace("\r\n", "\n");
    return RecordingText.stubsIn(all);
  }

  private InvalidInputException unusable(String why) {
    return new InvalidInputException(
        Position.of(folder.toString()), "recordings cannot be written here, as " + why);
  }
}

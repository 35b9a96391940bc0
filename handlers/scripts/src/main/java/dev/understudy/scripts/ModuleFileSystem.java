package dev.understudy.scripts;

import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.AccessMode;
import java.nio.file.DirectoryStream;
import java.nio.file.LinkOption;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.util.Map;
import java.util.Set;

/**
 * All that GraalJS sees of the disk: the runtime's own modules, and what {@link Modules} admits.
 */
final class ModuleFileSystem implements org.graalvm.polyglot.io.FileSystem {
  /** A folder that stands for the resource folder {@code runtime}. It is not on any disk. */
  static final Path RUNTIME = Path.of("/understudy-runtime").toAbsolutePath();

  private static final Path PUBLIC_MODULE = RUNTIME.resolve("understudy.js");

  private final Modules modules;
  private boolean sealed;

  ModuleFileSystem(Modules modules) {
    this.modules = modules;
  }

  /** From now on, the only module of the runtime that can be imported is the public one. */
  void seal() {
    sealed = true;
  }

  @Override
  public Path parsePath(String path) {
    return path.equals("understudy") ? PUBLIC_MODULE : Path.of(path);
  }

  @Override
  public Path parsePath(URI uri) {
    if (!"file".equals(uri.getScheme())) {
      throw new UnsupportedOperationException("scripts import files alone");
    }
    return Path.of(uri);
  }

  @Override
  public void checkAccess(Path path, Set<? extends AccessMode> modes, LinkOption... options)
      throws IOException {
    toRealPath(path);
  }

  @Override
  public Path toAbsolutePath(Path path) {
    return path.toAbsolutePath();
  }

  @Override
  public Path toRealPath(Path path, LinkOption... options) throws IOException {
    if (isRuntime(path)) {
      return path.normalize();
    }
    if (path.toAbsolutePath().normalize().startsWith(RUNTIME)) {
      // After an IOException, GraalJS would still find the module among those already loaded.
      throw new SecurityException("the runtime's modules are private");
    }
    return modules.admit(path);
  }

  @Override
  public String getMimeType(Path path) {
    return Modules.isJson(path) ? "application/json" : "application/javascript+module";
  }

  @Override
  public SeekableByteChannel newByteChannel(
      Path path, Set<? extends OpenOption> options, FileAttribute<?>... attributes)
      throws IOException {
    String text =
        isRuntime(path) ? BundledFiles.text("runtime/" + path.getFileName()) : modules.read(path);
    return new TextChannel(text);
  }

  @Override
  public Map<String, Object> readAttributes(Path path, String attributes, LinkOption... options)
      throws IOException {
    throw denied(path);
  }

  @Override
  public DirectoryStream<Path> newDirectoryStream(
      Path folder, DirectoryStream.Filter<? super Path> filter) throws IOException {
    throw denied(folder);
  }

  @Override
  public void createDirectory(Path folder, FileAttribute<?>... attributes) throws IOException {
    throw denied(folder);
  }

  @Override
  public void delete(Path path) throws IOException {
    throw denied(path);
  }

  private boolean isRuntime(Path path) {
    Path normal = path.normalize();
    return sealed ? normal.equals(PUBLIC_MODULE) : normal.startsWith(RUNTIME);
  }

  private static IOException denied(Path path) {
    return new AccessDeniedException(path.toString());
  }

  private static final class TextChannel implements SeekableByteChannel {
    private final ByteBuffer bytes;

    TextChannel(String text) {
      bytes = ByteBuffer.wrap(text.getBytes(StandardCharsets.UTF_8));
    }

    @Override
    public int read(ByteBuffer target) {
      if (!bytes.hasRemaining()) {
        return -1;
      }
      int count = Math.min(bytes.remaining(), target.remaining());
      target.put(bytes.slice().limit(count));
      bytes.position(bytes.position() + count);
      return count;
    }

    @Override
    public long position() {
      return bytes.position();
    }

    @Override
    public SeekableByteChannel position(long position) {
      bytes.position((int) Math.min(position, bytes.limit()));
      return this;
    }

    @Override
    public long size() {
      return bytes.limit();
    }

    @Override
    public int write(ByteBuffer source) {
      throw new NonWritableChannelException();
    }

    @Override
    public SeekableByteChannel truncate(long size) {
      throw new NonWritableChannelException();
    }

    @Override
    public boolean isOpen() {
      return true;
    }

    @Override
    public void close() {}
  }
}

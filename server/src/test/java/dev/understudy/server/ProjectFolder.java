package dev.understudy.server;

import dev.understudy.testing.Command;
import java.io.File;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/** For tests that write a project's files, and run commands in its root. */
abstract class ProjectFolder {
  @TempDir Path root;

  Path write(String name, String text) {
    return Sample.write(root, name, text);
  }

  Path proto(String name, String text) {
    return write(name, "syntax = 'proto3';\n" + text);
  }

  /** With the root's own path taken out of what it prints. */
  Command run(String command, Object... flags) {
    Command ran = Cli.run(Stream.concat(Stream.of(command, root), Stream.of(flags)).toArray());
    return new Command(ran.exitCode(), ran.out(), ran.err().replace(root + File.separator, ""));
  }

  Command check(Object... flags) {
    return run("check", flags);
  }

  ServerProcess serve(Object... flags) {
    return ServerProcess.serve(
        root, Stream.concat(Stream.of(".", "--quiet"), Stream.of(flags)).toArray());
  }
}

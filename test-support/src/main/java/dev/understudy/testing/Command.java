package dev.understudy.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;

/** The outcome of a program that ran to its end. */
public record Command(int exitCode, String out, String err) {
  /** Runs a program in a folder, with nothing on standard input. */
  public static Command run(Path folder, Object... words) {
    ProcessBuilder builder = new ProcessBuilder(Arrays.stream(words).map(String::valueOf).toList());
    return run(builder.directory(folder.toFile()), "");
  }

  /** Runs a program with the given standard input. A test's timeout ends it. */
  public static Command run(ProcessBuilder builder, String input) {
    try {
      Path in = Files.writeString(Files.createTempFile("command", ".in"), input);
      Path out = Files.createTempFile("command", ".out");
      Path err = Files.createTempFile("command", ".err");
      builder.redirectInput(in.toFile()).redirectOutput(out.toFile()).redirectError(err.toFile());
      Process process = builder.start();
      try {
        if (!process.waitFor(10, TimeUnit.MINUTES)) {
          throw new AssertionError(builder.command() + " did not end: " + Files.readString(err));
        }
        return new Command(process.exitValue(), Files.readString(out), Files.readString(err));
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new AssertionError(builder.command() + " did not end: " + Files.readString(err), e);
      } finally {
        process.destroyForcibly();
        Files.delete(in);
        Files.delete(out);
        Files.delete(err);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Standard output, or a failure that shows both outputs if the exit code is not 0. */
  public String successfulOutput() {
    if (exitCode != 0) {
      throw new AssertionError("exit code " + exitCode + "\n" + out + "\n" + err);
    }
    return out;
  }
}

package dev.understudy.bench.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.testkit.Understudy;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.grpcmock.GrpcMock;

/** The CPU time of a fresh JVM that starts one server. */
public final class FirstStart {
  private static final List<String> CONTENDERS = List.of("Understudy", "grpcmock");
  private static final int LAUNCHES = 7;

  private FirstStart() {}

  /** Starts the contender that is named, and prints the milliseconds. */
  public static void main(String[] arguments) {
    if (arguments[0].equals("grpcmock")) {
      GrpcMock.grpcMock(0).build().start();
    } else {
      Understudy unused = Understudy.builder().protos(arguments[1]).start();
    }
    System.out.print(ProcessHandle.current().info().totalCpuDuration().orElseThrow().toMillis());
    System.out.flush();
    Runtime.getRuntime().halt(0);
  }

  static void compare(String protos) throws IOException {
    long[][] millis = new long[CONTENDERS.size()][LAUNCHES];
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    for (int launch = 0; launch < LAUNCHES; launch++) {
      for (int i = 0; i < millis.length; i++) {
        Process process =
            new ProcessBuilder(
                    java,
                    "-cp",
                    System.getProperty("java.class.path"),
                    FirstStart.class.getName(),
                    CONTENDERS.get(i),
                    protos)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        try (InputStream out = process.getInputStream()) {
          millis[i][launch] = Long.parseLong(new String(out.readAllBytes(), UTF_8));
        }
      }
    }
    System.out.println(
        "Median CPU time of " + LAUNCHES + " fresh JVMs that start one server, in milliseconds:");
    for (int i = 0; i < millis.length; i++) {
      Arrays.sort(millis[i]);
      System.out.printf(Locale.ROOT, "%-10s  %d%n", CONTENDERS.get(i), millis[i][LAUNCHES / 2]);
    }
  }
}

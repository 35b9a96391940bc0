package dev.understudy.bench.schema;

import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** How the time and memory of loading grow with the number of files, once the JVM is warm. */
final class Scaling {
  private static final int RUNS = 5;

  private Scaling() {}

  static void report(Path scratch) throws IOException {
    Path small = generate(scratch.resolve("small"), 1_000);
    Path large = generate(scratch.resolve("large"), 10_000);
    seconds(large);
    double smallTime = seconds(small);
    double largeTime = seconds(large);
    double smallHeap = mebibytes(small);
    double largeHeap = mebibytes(large);
    System.out.printf(
        "scaling: 1,000 files %.2f s, %.0f MiB; 10,000 files %.2f s, %.0f MiB;"
            + " %.1f times the time, %.1f times the memory%n",
        smallTime, smallHeap, largeTime, largeHeap, largeTime / smallTime, largeHeap / smallHeap);
  }

  private static double seconds(Path folder) {
    double[] runs = new double[RUNS];
    for (int i = 0; i < RUNS; i++) {
      usedHeap();
      long start = System.nanoTime();
      new SchemaLoader().path(folder).load();
      runs[i] = (System.nanoTime() - start) / 1e9;
    }
    Arrays.sort(runs);
    return runs[RUNS / 2];
  }

  /** The heap that the loaded schema keeps. */
  private static double mebibytes(Path folder) {
    long before = usedHeap();
    Schema schema = new SchemaLoader().path(folder).load();
    try {
      return (usedHeap() - before) / (double) (1 << 20);
    } finally {
      Reference.reachabilityFence(schema);
    }
  }

  private static long usedHeap() {
    System.gc();
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }

  /**
   * Packages of ten files, each with five messages and a service, importing the package's first.
   */
  private static Path generate(Path folder, int files) throws IOException {
    for (int i = 0; i < files; i++) {
      int first = i - i % 10;
      StringBuilder text = new StringBuilder("syntax = \"proto3\";\npackage p" + first + ";\n");
      text.append("import \"google/api/annotations.proto\";\n");
      if (i != first) {
        text.append("import \"p%d/f%<d.proto\";\n".formatted(first));
      }
      for (int m = 0; m < 5; m++) {
        text.append(
            """
            // A message with a comment.
            message M%d_%d {
              string display_name = 1;
              repeated M%d_0 parts = 2;
              map<string, int64> counts = 3;
            }
            """
                .formatted(i, m, first));
      }
      text.append(
          "service S%d { rpc Get(M%<d_0) returns (M%<d_1) { option (google.api.http).get = \"/%<d\"; } }"
              .formatted(i));
      Path file = folder.resolve("p%d/f%d.proto".formatted(first, i));
      Files.createDirectories(file.getParent());
      Files.writeString(file, text);
    }
    return folder;
  }
}

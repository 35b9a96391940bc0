package dev.understudy.server;

import dev.understudy.core.Feature;
import dev.understudy.core.Load;
import dev.understudy.core.Setup;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A feature that goes wrong as no real one should, once a file of the right name appears. */
public final class Saboteur implements Feature {
  private static final List<long[]> HOARD = new ArrayList<>();

  /** Puts this feature in a server that {@link ServerProcess#serving} describes. */
  static ProcessBuilder addTo(ProcessBuilder server, Path scratch) {
    Sample.write(scratch, "META-INF/services/" + Feature.class.getName(), Saboteur.class.getName());
    int classPath = server.command().indexOf("-cp") + 1;
    server.command().set(classPath, server.command().get(classPath) + File.pathSeparator + scratch);
    return server;
  }

  @Override
  public int order() {
    return 1;
  }

  @Override
  public Part create(Setup setup) {
    return new Part() {
      @Override
      public void addTo(Load load) {
        if (Files.exists(Path.of("throw"))) {
          throw new AssertionError("sabotage");
        }
        if (Files.exists(Path.of("hoard"))) {
          new Thread(Saboteur::hoard).start();
        }
      }
    };
  }

  /** It outlives each failure, as much library code does. */
  private static void hoard() {
    while (HOARD.size() < Integer.MAX_VALUE) {
      try {
        HOARD.add(new long[1000]);
      } catch (OutOfMemoryError full) {
        Thread.onSpinWait();
      }
    }
  }
}

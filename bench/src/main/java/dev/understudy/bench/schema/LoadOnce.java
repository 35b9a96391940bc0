package dev.understudy.bench.schema;

import dev.understudy.schema.SchemaLoader;
import java.nio.file.Path;

/** Loads one path and exits, so that a cold start can be timed from outside. */
public final class LoadOnce {
  private LoadOnce() {}

  /** Takes the path. */
  public static void main(String[] args) {
    System.out.println(new SchemaLoader().path(Path.of(args[0])).load().files().size() + " files");
  }
}

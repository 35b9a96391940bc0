package dev.understudy.bench.fakes;

import dev.understudy.bench.schema.Googleapis;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;

/** What {@code bench/fakes} runs. Its arguments are the googleapis folder, and perhaps a seed. */
public final class FakesBench {
  private FakesBench() {}

  /** Prints each fault and the counts, and exits with 1 if there was a fault. */
  public static void main(String[] args) throws IOException {
    Schema schema = load(Path.of(args[0]), name -> true);
    Sweep sweep = new Sweep(schema);
    sweep.run(args.length > 1 ? Long.parseLong(args[1]) : 1);
    sweep.faults.forEach(System.out::println);
    List<Integer> sizes = sweep.replySizes.stream().sorted().toList();
    System.out.printf(
        "%d of %d methods in %d services gave valid replies: %s%n",
        sweep.valid(), sweep.methods(), schema.services().size(), sweep.validByKind);
    System.out.printf(
        "%d replies; median %d bytes, largest %d%n",
        sizes.size(), sizes.get(sizes.size() / 2), sizes.get(sizes.size() - 1));
    System.out.printf("%d methods were bound to CRUD%n", sweep.boundToCrud);
    System.exit(sweep.faults.isEmpty() ? 0 : 1);
  }

  /** The files with some import names, and all that they import. */
  static Schema load(Path googleapis, Predicate<String> wanted) {
    SchemaLoader loader = new SchemaLoader().importRoot(googleapis);
    Googleapis.namesIn(googleapis).stream()
        .filter(wanted)
        .forEach(name -> loader.path(googleapis.resolve(name)));
    return loader.load();
  }
}

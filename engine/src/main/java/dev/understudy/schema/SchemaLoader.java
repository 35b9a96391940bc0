package dev.understudy.schema;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.FileDescriptor;
import dev.understudy.Internal;
import dev.understudy.input.Exclusion;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.schema.internal.source.Sources;
import dev.understudy.schema.internal.tree.FileDecl;
import io.grpc.Channel;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Loads a {@link Schema} from any mix of sources, with no protoc.
 *
 * <pre>{@code
 * Schema schema = new SchemaLoader().path(Path.of("protos")).load();
 * }</pre>
 *
 * <p>Nothing is read until {@code load}, and each {@code load} reads everything afresh. Once
 * configured, a loader may be loaded from several threads.
 */
public final class SchemaLoader {
  private final List<BiConsumer<Sources, Problems>> steps = new ArrayList<>();

  private final Map<String, String> inheritedGaps = new HashMap<>();
  private List<Exclusion> exclusions = List.of();
  private boolean lenient;

  /**
   * A loader with no sources yet.
   *
   * @throws IllegalStateException if protobuf-javalite hides protobuf-java on the class path
   */
  public SchemaLoader() {
    ProtobufRuntime.check();
  }

  /**
   * Adds a {@code .proto} file, a descriptor set, a jar or zip of those, or a folder to search for
   * all three. Stubs and scripts are ignored, so one list of paths can serve every loader.
   */
  public SchemaLoader path(Path path) {
    requireNonNull(path, "path");
    return add((sources, problems) -> sources.addPath(path));
  }

  /**
   * Adds a folder or jar that import paths start from, like protoc's {@code -I}. Only the files
   * that are imported are loaded from it. Imports that no root has are still looked for nearby.
   */
  public SchemaLoader importRoot(Path root) {
    return importRoot("", root);
  }

  /** The same for the imports that begin with a prefix, like protoc's {@code -I PREFIX=DIR}. */
  public SchemaLoader importRoot(String prefix, Path root) {
    requireNonNull(root, "root");
    String plain = prefix.replaceFirst("/+$", "");
    return add((sources, problems) -> sources.addImportRoot(plain, root));
  }

  /**
   * Loads all that can be served, as the command line does, where protoc would refuse everything:
   * with an import missing, or with files that clash. {@link #load()} logs what it left out.
   */
  public SchemaLoader lenient() {
    lenient = true;
    return this;
  }

  /** Leaves files out of the search of each folder. */
  @Internal
  public SchemaLoader exclude(List<Exclusion> globs) {
    exclusions = globs;
    return this;
  }

  /**
   * Adds source text, which other files can import by {@code fileName}. The text can import the
   * other sources, the bundled files and what the import roots hold, but no other file on disk.
   */
  public SchemaLoader text(String fileName, String source) {
    requireNonNull(source, "source");
    if (fileName.isBlank()) {
      throw new IllegalArgumentException("the file name is empty; give one such as shop.proto");
    }
    return add((sources, problems) -> sources.addText(fileName, source));
  }

  /** Adds a file or folder on the class path, also inside jars, as {@link #path} would. */
  public SchemaLoader classpath(String resource, ClassLoader loader) {
    requireNonNull(loader, "loader");
    String name = resource.startsWith("/") ? resource.substring(1) : resource;
    return add((sources, problems) -> sources.addResource(name, loader));
  }

  /**
   * Adds a built file, such as a generated class's, and its imports. The schema holds these very
   * descriptors, unless another source replaces one that they import.
   */
  public SchemaLoader descriptor(FileDescriptor file) {
    List<FileDescriptor> files = new SymbolIndex(List.of(file)).files();
    return add((sources, problems) -> sources.addDescriptors(files, Set.of(file.getName())));
  }

  /** Adds the files of a descriptor set, which problems will call {@code label}. */
  @Internal
  public SchemaLoader descriptorSet(String label, FileDescriptorSet set) {
    return add((sources, problems) -> sources.addProtos(label, set.getFileList(), Set.of()));
  }

  /**
   * Adds all of an existing schema, without parsing it again. A {@linkplain #text text} with the
   * name and package of one of its files replaces that file.
   */
  public SchemaLoader schema(Schema schema) {
    Set<String> serving =
        schema.services().stream().map(service -> service.getFile().getName()).collect(toSet());
    inheritedGaps.putAll(schema.gaps());
    return add((sources, problems) -> sources.addSchema(schema.files(), serving));
  }

  /**
   * Adds the schema of the server at {@code grpc://HOST:PORT}, or with TLS {@code
   * grpcs://HOST:PORT}, read by reflection.
   *
   * @throws IllegalArgumentException if the address has another form
   */
  public SchemaLoader reflection(URI server) {
    String scheme = String.valueOf(server.getScheme()).toLowerCase(Locale.ROOT);
    if (!(scheme.equals("grpc") || scheme.equals("grpcs")) || server.getRawAuthority() == null) {
      throw new InvalidInputException(
          Position.of(server.toString()), "this is not an address; write grpc://HOST:PORT");
    }
    return add((sources, problems) -> ReflectionReader.read(server, sources, problems));
  }

  /** Adds the schema of the server behind a channel, which stays the caller's to close. */
  public SchemaLoader reflection(Channel channel) {
    String label = channel.authority();
    return add((sources, problems) -> ReflectionReader.read(channel, label, sources, problems));
  }

  private SchemaLoader add(BiConsumer<Sources, Problems> step) {
    steps.add(step);
    return this;
  }

  /**
   * Reads, links and checks everything.
   *
   * @throws InvalidInputException with every problem found
   */
  public Schema load() {
    Problems remarks = new Problems();
    Schema schema = load(remarks);
    if (lenient) {
      System.Logger log = System.getLogger(SchemaLoader.class.getName());
      remarks.notes().forEach(note -> log.log(System.Logger.Level.INFO, note::toString));
      remarks
          .warnings()
          .forEach(warning -> log.log(System.Logger.Level.WARNING, warning::toString));
    }
    return schema;
  }

  /**
   * The same as {@link #load()}, and records notes, such as on files that were passed over. Errors
   * are thrown, not recorded; {@link Problems#attempt} records them.
   */
  @Internal
  public Schema load(Problems notes) {
    return load(notes, path -> {});
  }

  /**
   * The same as {@link #load(Problems)}, and tells {@code dependencies}, on this thread, each
   * absolute path whose change could change the outcome: given files and folders, imports, {@code
   * buf.yaml} files, and places where one of those was looked for in vain. It does so whether or
   * not the load succeeds, and may repeat a path. A given folder stands for its whole tree.
   */
  @Internal
  public Schema load(Problems notes, Consumer<Path> dependencies) {
    Problems problems = new Problems();
    Sources.Found found;
    try (Sources sources = new Sources(lenient, exclusions, problems, dependencies)) {
      for (BiConsumer<Sources, Problems> step : steps) {
        step.accept(sources, problems);
      }
      found = sources.complete();
      found.files().forEach(file -> file.strayOptions = lenient ? new ArrayList<>(0) : null);
      // With the archives still open, since a problem shows its line.
      Compilation.compile(found.files(), problems);
    }
    notes.addRemarksOf(problems);
    problems.throwIfAny();
    Map<String, String> gaps = new LinkedHashMap<>();
    found.files().forEach(file -> gaps.putAll(file.gaps));
    Omissions.warnOf(found.files(), notes);
    inheritedGaps.forEach(gaps::putIfAbsent);
    Set<FileDescriptor> unserved = Set.copyOf(descriptors(found.unserved()));
    return new Schema(descriptors(found.files()), unserved::contains, gaps);
  }

  private static List<FileDescriptor> descriptors(Collection<FileDecl> files) {
    return files.stream().map(file -> requireNonNull(file.descriptor)).toList();
  }
}

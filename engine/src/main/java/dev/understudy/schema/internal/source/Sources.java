package dev.understudy.schema.internal.source;

import static java.util.stream.Collectors.toSet;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.understudy.input.Exclusion;
import dev.understudy.input.InputFiles;
import dev.understudy.input.PassedOver;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.schema.internal.descriptor.Lifter;
import dev.understudy.schema.internal.parse.Parser;
import dev.understudy.schema.internal.tree.FileDecl;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Gathers the files of one load. Add what the user gave, then call {@link #complete}. */
public final class Sources implements AutoCloseable {
  /** The size of the largest descriptor set, and of all the schema files in one archive. */
  static final int MAX_BUNDLE_BYTES = 256 << 20;

  /**
   * Everything to compile, with unique import names and imports tied to their files.
   *
   * @param unserved the files whose services are not the user's
   */
  public record Found(List<FileDecl> files, Set<FileDecl> unserved) {}

  private final boolean lenient;
  private final List<Exclusion> exclusions;
  private final Problems problems;
  private final Disk disk;
  private final Catalog catalog;
  private final BufConfigs buf;
  private final List<Path> importRoots = new ArrayList<>();
  private final List<Roots.Prefixed> prefixedRoots = new ArrayList<>();
  private final Set<ClassLoader> classLoaders = new LinkedHashSet<>();

  /** The listener hears of each path on disk that is read or looked for. */
  public Sources(
      boolean lenient, List<Exclusion> exclusions, Problems problems, Consumer<Path> listener) {
    this.lenient = lenient;
    this.exclusions = exclusions;
    this.problems = problems;
    disk = new Disk(listener);
    catalog = new Catalog(disk, problems);
    buf = new BufConfigs(disk, problems);
  }

  /**
   * Adds a folder, or an archive, in which imports that begin with a prefix are looked for first.
   */
  public void addImportRoot(String prefix, Path root) {
    disk.dependsOn(Disk.absolute(root));
    try {
      boolean oneFile =
          !prefix.isEmpty()
              && InputFiles.kindOf(root) == InputFiles.Kind.PROTO
              && Files.exists(root);
      Path folder =
          Files.isDirectory(root) || oneFile ? Disk.absolute(root) : disk.archives.open(root);
      if (prefix.isEmpty()) {
        importRoots.add(folder);
      } else {
        prefixedRoots.add(new Roots.Prefixed(prefix, folder));
      }
    } catch (IOException e) {
      problems.add(
          Position.of(root.toString()), "this import root is not a folder or jar; check the path");
    }
  }

  /** Adds the protos, descriptor sets and archives that a path holds. */
  public void addPath(Path path) {
    disk.dependsOn(Disk.absolute(path));
    add(path, InputFiles.under(path, List.of(), exclusions, used -> {}, problems), true);
  }

  private void add(Path path, List<InputFiles.Entry> entries, boolean opensArchives) {
    Path folder = Files.isDirectory(path) ? Disk.absolute(path) : null;

    for (InputFiles.Entry entry : entries) {
      Path file = Disk.absolute(entry.path());
      if (entry.kind() == InputFiles.Kind.PROTO
          && (folder == null || !buf.excludes(file, folder))) {
        disk.found(file);
        catalog.addGiven(entry.path(), folder, entry.built());
      } else if (entry.kind() == InputFiles.Kind.DESCRIPTOR_SET) {
        addDescriptorSet(entry);
      } else if (entry.kind() == InputFiles.Kind.ARCHIVE && opensArchives) {
        addArchive(entry);
      }
    }
  }

  private void addDescriptorSet(InputFiles.Entry entry) {
    disk.dependsOn(Disk.absolute(entry.path()));
    String label = disk.label(entry.path());
    try (InputStream in = Files.newInputStream(entry.path())) {
      if (Files.size(entry.path()) > MAX_BUNDLE_BYTES) {
        refuse(entry, "this is over the limit of " + (MAX_BUNDLE_BYTES >> 20) + " MiB; split it");
        return;
      }
      List<FileDescriptorProto> files =
          FileDescriptorSet.parseFrom(in.readNBytes(MAX_BUNDLE_BYTES)).getFileList();
      if (files.isEmpty() || files.stream().anyMatch(file -> file.getName().isEmpty())) {
        throw new InvalidProtocolBufferException("no named files");
      }
      addProtos(label, files, Set.of());
      catalog.last(files.size()).forEach(unit -> unit.built = entry.built());
    } catch (InvalidProtocolBufferException e) {
      refuse(
          entry,
          "this is not a descriptor set; make one with protoc -o FILE, or buf build -o FILE");
    } catch (IOException e) {
      refuse(entry, "this cannot be read: " + e.getMessage());
    }
  }

  private void addArchive(InputFiles.Entry entry) {
    disk.dependsOn(Disk.absolute(entry.path()));
    try {
      Path top = disk.archives.open(entry.path());
      List<InputFiles.Entry> entries = InputFiles.under(top, problems);
      long size = 0;
      for (InputFiles.Entry inner : entries) {
        boolean isRead =
            inner.kind() == InputFiles.Kind.PROTO || inner.kind() == InputFiles.Kind.DESCRIPTOR_SET;
        size += isRead ? Math.min(Files.size(inner.path()), MAX_BUNDLE_BYTES + 1) : 0;
      }
      if (size > MAX_BUNDLE_BYTES) {
        refuse(
            entry,
            "its schema files unpack to over the limit of "
                + (MAX_BUNDLE_BYTES >> 20)
                + " MiB; split it");
      } else if (size > 0) {
        add(
            top,
            entries.stream()
                .map(
                    inner -> new InputFiles.Entry(inner.path(), inner.kind(), false, entry.built()))
                .toList(),
            false);
      } else if (entry.named()) {
        refuse(entry, "this archive holds no .proto files or descriptor sets; check the path");
      }
    } catch (IOException e) {
      refuse(entry, "this cannot be opened as a jar or zip: " + e.getMessage());
    }
  }

  /** A file that merely lies in a given folder may be something else with the same extension. */
  private void refuse(InputFiles.Entry entry, String why) {
    Position place = Position.of(disk.label(entry.path()));
    if (entry.named()) {
      problems.add(place, why);
    } else if (InputFiles.extensionOf(entry.path()).equals(".protoset")) {
      problems.warn(place, "passed over: " + why);
    } else {
      problems.passOver(PassedOver.FOREIGN, place, "passed over: " + why);
    }
  }

  /** Adds a file or folder from each place on the class path that has it. */
  public void addResource(String name, ClassLoader loader) {
    classLoaders.add(loader);
    disk.archives.resources(name, loader, problems).forEach(this::addPath);
  }

  /** Adds source text. It can import from import roots, but from nowhere else on disk. */
  public void addText(String name, String text) {
    FileDecl file =
        text.length() > Disk.MAX_PROTO_BYTES
            ? Disk.unreadable(
                name,
                "the text is over the limit of " + (Disk.MAX_PROTO_BYTES >> 20) + " MiB; split it")
            : Parser.parse(new SourceText(name, text));
    file.importName = name;
    catalog.addNamed(file, Unit.Origin.TEXT);
  }

  /** Adds built files, which must include all their imports. Those {@code wanted} are served. */
  public void addDescriptors(List<FileDescriptor> files, Set<String> wanted) {
    catalog.addDescriptors(
        files.stream().map(file -> Lifter.lift(file.getName(), file)).toList(), wanted);
  }

  /** Adds the files of a schema, which serves just those that it served. */
  public void addSchema(List<FileDescriptor> files, Set<String> served) {
    addDescriptors(files, served);
    catalog.last(files.size()).forEach(unit -> unit.served = served.contains(unit.file.importName));
  }

  /** Adds the files of a descriptor set, or of a server, which problems will call {@code label}. */
  public void addProtos(String label, List<FileDescriptorProto> files, Set<String> wanted) {
    catalog.addDescriptors(
        ParallelSteps.map(files, file -> Lifter.lift(label + "!/" + file.getName(), file)), wanted);
  }

  /** Finds all imports, drops copies, and names the files. */
  public Found complete() {
    catalog.readGiven();
    Roots roots = new Roots(importRoots, prefixedRoots, buf);
    MissingImports missing = new MissingImports(catalog, disk, roots);
    new ImportFinder(catalog, disk, roots, classLoaders, lenient).findAll(missing);
    List<Unit> units = Copies.drop(catalog.units, lenient, problems);
    if (lenient) {
      units = Rivals.leaveOut(units, problems);
      missing.note(units, problems);
    }
    Naming.nameAll(units, roots);
    return new Found(
        units.stream().map(unit -> unit.file).toList(),
        units.stream().filter(unit -> !unit.served).map(unit -> unit.file).collect(toSet()));
  }

  @Override
  public void close() {
    disk.close();
  }
}
